"""Claim records, the tetrahedron, and the four papers' models."""
