"""What people touch: the Python API, the command line and the analyses."""
