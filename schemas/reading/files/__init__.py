"""Stage one: from the bytes of a file or sheet to a grid of typed cells."""
