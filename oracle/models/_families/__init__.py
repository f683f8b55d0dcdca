"""One file a family of models. The registry imports every file that is here."""
