"""Which marks each task earns."""
