"""The case study in which a reader reviews a simulated insurer, and then sees its future."""
