"""The `Worlds` sheet, which lays two atmospheres over each other."""
