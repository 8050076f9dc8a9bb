"""Triangles, patterns and results: what every method shares."""
