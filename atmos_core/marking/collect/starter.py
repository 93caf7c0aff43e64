"""Reading a starter that a student has filled in. It is known by its cells, so its tabs may have any names."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from atmos_core.marking.collect.student_sheet import StudentSheet
from atmos_core.marking.collect.work import ResultsTable, UnmarkedTable, Why
from atmos_core.tables.cells import Content
from atmos_core.tables.headings import humidity_in
from atmos_core.tables.opener import OpenedFile
from atmos_core.tables.tabs import Tab

_NAME_LABEL, _HUMIDITY_LABEL, _WAY_BACK = "Your name", "Humidity, task_U", "◄ Start"
_TASK_TITLE = re.compile(r"Task ([123])(?::|$)")
_INPUT_NAMES = re.compile(r"[A-Za-z]+_\w+(?:, [A-Za-z]+_\w+)?")  # a layer's row has two: its top and its lapse rate


@dataclass(frozen=True)
class FilledStarter:
    """The parts of a starter. `own_tabs` are any that the student has added, and the one for five humidities."""

    typed_name: Content
    humidity: Content
    constants: dict[str, float]
    tasks: dict[str, int]  # by the name of the tab
    own_tabs: list[Tab]

    def is_still_empty(self, block: UnmarkedTable) -> bool:
        """True for the table of five humidities, while it has nothing but its altitudes."""
        is_ours = any(tab.name == block.sheet and tab.holds(_WAY_BACK) for tab in self.own_tabs)
        return is_ours and block.why is Why.NO_RESULTS

    def tables(self, sheet: StudentSheet) -> list[ResultsTable]:
        """Returns the table of a task's sheet. Its other numbers are layers and checks."""
        task = self.tasks[sheet.tab.name]
        # A copy of the sheet has a cell of its own, while the defined name stays with the original.
        U = humidity_in(f"U = {_beside(sheet.tab, _HUMIDITY_LABEL, within=2)}") if task == 3 else None
        U = humidity_in(f"U = {self.humidity}") if task == 3 and U is None else U
        known = (replace(table, task=task, task_is_certain=True) for table in sheet.starter_table())
        return [replace(table, humidity=U, humidity_is_certain=U is not None) for table in known]


def starter_in(opened: OpenedFile) -> FilledStarter | None:
    """Returns a starter's parts, or None for any other workbook. An .xls, or a copy, has no defined names to go by."""
    tabs = opened.tabs
    start = next((tab for tab in tabs if tab.holds(_NAME_LABEL) and tab.holds("What to find")), None)
    is_named = opened.names.keys() >= {"student_name", "score_1"}
    has_its_tabs = not opened.names and {"Start", "Task 1", "Task 2", "Checks"} <= {tab.name for tab in tabs}
    if not (start or is_named or has_its_tabs):
        return None
    tasks = {tab.name: task for tab in tabs if (task := _task_of(tab))}
    given = {start.name if start else "Start", "Checks", *tasks}
    return FilledStarter(
        opened.named("student_name") or (_beside(start, _NAME_LABEL) if start else ""),
        opened.named("task_U"),
        dict(_constants(start)) if start else {},
        tasks,
        [tab for tab in tabs if tab.name not in given and not (tab.at(0, 0) == "Checks" and tab.holds(_WAY_BACK))],
    )


def _task_of(tab: Tab) -> int | None:
    """Returns the task of a starter's sheet. A student's own sheet may have that title, but has no link back."""
    titled = _TASK_TITLE.match(str(tab.at(0, 0))) if tab.holds(_WAY_BACK) else None
    match = titled or _TASK_TITLE.fullmatch(tab.name)
    return int(match[1]) if match else None


def _beside(tab: Tab, label: str, within: int = 1) -> Content:
    """Returns the first thing to the right of a label, which may itself be merged across some columns."""
    column = next((n for n, cells in enumerate(tab.columns) if label in cells), None)
    if column is None:
        return ""
    cells = (tab.at(tab.columns[column].index(label), column + 1 + n) for n in range(within))
    return next((cell for cell in cells if cell != ""), "")


def _constants(start: Tab) -> Iterator[tuple[str, float]]:
    """Yields each input's name with the value that follows it in its row."""
    for row in range(start.height):
        cells = [cell for cell in start.row(row) if cell != ""]
        for n, cell in enumerate(cells):
            if isinstance(cell, str) and _INPUT_NAMES.fullmatch(cell):
                pairs = zip(cell.split(", "), cells[n + 1 :], strict=False)
                yield from ((name, value) for name, value in pairs if isinstance(value, float))
