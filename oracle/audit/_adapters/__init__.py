"""One file a library, each of which sets `ADAPTER`."""
