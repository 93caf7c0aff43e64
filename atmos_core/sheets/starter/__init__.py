"""The starter edition: a workbook in which the student writes the formulas, and learns at once if they are right."""

from atmos_core.sheets.starter.checks_sheet import stored_checks
from atmos_core.sheets.starter.start import start
from atmos_core.sheets.starter.task_sheets import dry_tasks, humid_task

STARTER = (start, dry_tasks, humid_task, stored_checks)
