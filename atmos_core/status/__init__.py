"""The live verdicts on a workbook: `input_status` and `check_status`."""
