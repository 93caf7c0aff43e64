"""The `What if` sheet. To add a case, add its record to `cases.py`."""
