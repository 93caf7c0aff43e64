"""What several sheets have in common."""
