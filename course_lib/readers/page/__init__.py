"""A whole exam question: every named triangle, column, row and figure on it."""
