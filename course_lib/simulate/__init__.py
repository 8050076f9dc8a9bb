"""Portfolios whose future is known."""
