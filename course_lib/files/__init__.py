"""Reading users' files and the shipped data, and writing spreadsheets."""
