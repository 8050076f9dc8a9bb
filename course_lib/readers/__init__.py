"""Users' files: bytes, then cells, then each cell's role, then a triangle."""
