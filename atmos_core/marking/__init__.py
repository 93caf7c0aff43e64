"""Marking students' work: reading it, judging it against the model, and reporting on a class."""
