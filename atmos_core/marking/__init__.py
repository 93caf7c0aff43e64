"""Marking students' work."""
