"""One module or folder a topic, each with a record named LESSON. `kit/` has what they share."""
