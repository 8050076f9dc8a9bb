"""Worksheets for a class: a paper for each student, and the keys for the teacher."""
