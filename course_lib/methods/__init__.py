"""The reserving methods, one to a file."""
