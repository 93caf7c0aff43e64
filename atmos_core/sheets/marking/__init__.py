"""The `Marking` sheet: the rubric as live formulas, which mark one pasted table."""
