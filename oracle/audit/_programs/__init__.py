"""One file a library, each of which sets `PROGRAM`: its kriging of a certified problem."""
