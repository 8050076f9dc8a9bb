"""Finding the triangle, and what comes with it, in the rows of a user's table."""
