"""What lessons are made of: the record, settings, steps, slips, questions and sheets."""
