"""What a label says: an origin, an age, or the meaning of the numbers beside it."""
