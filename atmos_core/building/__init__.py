"""From settings to a saved workbook: the editions, their assembly, and the steps of a build."""
