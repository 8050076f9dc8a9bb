"""From a whole question to a technique's arguments."""
