"""Marking in formulas, for the `Marking` sheet."""
