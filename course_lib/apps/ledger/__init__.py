"""The numbers that the sources print, and checking them."""
