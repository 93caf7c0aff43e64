"""The `Lesson` sheet. To add a question, write it in `on_dry_air.py` or `on_water.py`, and list it in `plan.py`."""
