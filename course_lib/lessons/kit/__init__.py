"""What lessons are written with. Nothing here knows of any one topic."""
