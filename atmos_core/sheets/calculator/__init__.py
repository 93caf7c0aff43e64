"""The `Calculator` sheet, which gives answers for one place, and for a few that a class knows."""
