"""One module or folder a topic: its settings, working, slips, questions and sheet."""
