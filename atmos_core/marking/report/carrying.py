"""The register's rows, with whatever the teacher typed in an earlier report carried over to the same students."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from atmos_core.marking.collect.names import printable
from atmos_core.marking.records import TaskResult
from atmos_core.marking.report.earlier import EarlierReport
from atmos_core.marking.report.register import CHECK, FEEDBACK, FILE, MARKS, STUDENT, TASKS, VERDICTS, Row, Value
from atmos_core.marking.report.student_results import Marked
from atmos_core.marking.wording import listed

_CHANGED = "The work has changed since the last report"
_MARKED_DIFFERENTLY = "The verdicts differ from the last report's"
_STILL_HOLDS = "What you typed is kept, so see whether it still holds."
_NO_WORK = "There is no work of this student's here, so the row is the last report's."
# Each finds some of the rows that those before it could not. A file's name may change when work is handed in again.
_IDENTITIES: tuple[Callable[[Row], Value], ...] = (
    lambda row: row.number,
    lambda row: row.written.get(FILE, ""),
    lambda row: row.handed_in_as.casefold(),
    lambda row: str(row.written.get(STUDENT) or row.name).casefold(),
)


class Listed(NamedTuple):
    """A row of the register. `marked` is None for a student who is only in the earlier report."""

    row: Row
    marked: Marked | None
    is_new: bool = False
    has_changed: bool = False


def verdict_text(task: TaskResult | None) -> str:
    return "Not set" if task is None else f"{task.verdict} {task.summary}".strip()


def in_brief(verdict: Value) -> str:
    """Returns as much of a verdict as the register has room for: its word, and one altitude."""
    return re.sub(r"(?<=Incomplete) .*|(?<= km)[;,] .*", "", str(verdict))


def with_what_was_typed(students: Sequence[Marked], earlier: EarlierReport | None) -> list[Listed]:
    rows, before = list(map(_row_of, students)), earlier.rows if earlier else []
    pairs = _paired(rows, before)
    found = [
        _carried(row, before[pairs[n]], marked) if n in pairs else Listed(row, marked, is_new=earlier is not None)
        for n, (row, marked) in enumerate(zip(rows, students, strict=True))
    ]
    left = (row for n, row in enumerate(before) if n not in pairs.values())
    return found + [Listed(_with_check(row, _NO_WORK) if row.written else row, None) for row in left]


def _row_of(marked: Marked) -> Row:
    result, hand_in = marked.result, marked.hand_in
    written: dict[str, Value] = {STUDENT: result.student, FILE: printable(result.path.name)}
    written |= {VERDICTS[n]: in_brief(verdict_text(result.tasks.get(n))) for n in TASKS}
    written |= {MARKS[n]: task.marks for n, task in result.tasks.items()}
    written |= {CHECK: " ".join(result.doubts), FEEDBACK: result.feedback}
    return Row(written, {}, hand_in.number, hand_in.name, marked.work_digest)


def _paired(rows: Sequence[Row], before: Sequence[Row]) -> dict[int, int]:
    """Returns the position of each row's earlier self. Two rows are paired only if nobody else could be either."""
    pairs: dict[int, int] = {}
    for identity in _IDENTITIES:
        new = {n: identity(row) for n, row in enumerate(rows) if n not in pairs}
        old = {n: identity(row) for n, row in enumerate(before) if n not in pairs.values()}
        for n, key in new.items():
            matches = [m for m, other in old.items() if key and other == key]
            if len(matches) != 1 or list(new.values()).count(key) != 1:
                continue
            number, old_number = rows[n].number, before[matches[0]].number
            if number == old_number or not (number and old_number):  # two numbers are two students, whatever else
                pairs[n] = matches[0]
    return pairs


def _carried(row: Row, before: Row, marked: Marked) -> Listed:
    row = replace(row, typed={name: _without_a_loose_end(name, value) for name, value in before.typed.items()})
    if before.work_digest:
        has_changed, warning = before.work_digest != row.work_digest, _CHANGED
    else:
        verdicts = (name for name in VERDICTS.values() if name in before.written)
        has_changed = any(in_brief(before.written[name]) != row.written[name] for name in verdicts)
        warning = _MARKED_DIFFERENTLY
    if has_changed and before.typed.get(CHECK) == "":  # the doubts that were cleared were about other work
        row = replace(row, typed={name: value for name, value in row.typed.items() if name != CHECK})
    marks = listed([str(task.marks) for task in marked.result.tasks.values()])
    warning = f"{warning}, and it now earns {marks} marks. {_STILL_HOLDS}"
    return Listed(_with_check(row, warning) if has_changed and before.typed else row, marked, has_changed=has_changed)


def _without_a_loose_end(heading: str, typed: Value) -> Value:
    """Returns a typed verdict without the last word, such as "to", that LibreOffice may have completed it with."""
    return re.sub(r" (to|from|at) ?$", "", typed) if heading in VERDICTS.values() and isinstance(typed, str) else typed


def _with_check(row: Row, warning: str) -> Row:
    """Returns the row with a warning before whatever its Check holds, unless the teacher has cleared that cell."""
    text = str(row[CHECK])
    both = text if warning in text else f"{warning} {text}".strip()
    if CHECK not in row.typed:
        return replace(row, written={**row.written, CHECK: both})
    return replace(row, typed={**row.typed, CHECK: both}) if text else row
