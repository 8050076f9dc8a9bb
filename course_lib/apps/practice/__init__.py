"""Exam practice: seeded questions, their marking, the score and the form."""
