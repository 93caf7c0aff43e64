"""Which values are right, and the verdict on each task."""
