"""A module for each sheet, which declares what is on it. `editions.py` says which sheets go together."""
