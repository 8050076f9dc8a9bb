"""The chapters' widgets, one to a file."""
