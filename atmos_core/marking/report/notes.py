"""How a student's work was read: what was assumed, and what became of every number that was not marked."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from atmos_core.formula.text import column_letters
from atmos_core.marking.collect.submissions import Submission
from atmos_core.marking.collect.unmarked import UnmarkedColumn
from atmos_core.marking.judge.checking import TableCheck
from atmos_core.marking.judge.verdicts import Judged
from atmos_core.marking.select.selection import Selection
from atmos_core.marking.wording import column_of, kilometres, sheet_in

_MOST_NAMED = 12


def notes(work: Submission, selection: Selection, judged: Judged) -> Iterator[str]:
    checks = [finding.whole for task in judged.tasks.values() for finding in task.findings]
    yield from work.hand_in.notes
    yield from (f"Only the first and last rows of a table were saved in {file}." for file in work.shortened)
    yield from _assumptions(checks, judged)
    yield from _not_marked(work, selection, judged, checks)
    if work.readable:
        yield from _some("Not read", [text.removesuffix(".") for text in (*work.refusals, *work.others)], ". ")


def column_name(column: UnmarkedColumn) -> str:
    return f"“{column.heading}”" if column.heading else f"column {column_letters(column.column)}"


def _assumptions(checks: Sequence[TableCheck], judged: Judged) -> Iterator[str]:
    tables = [check.table for check in checks]
    yield from (note for table in tables for note in table.notes)
    guessed = (f"{name} in {s.unit.name}" for t in tables for name, s in t.columns.items() if not s.unit_is_stated)
    yield from _some("Units were taken from the values", guessed)
    humid = judged.tasks[3].checks if 3 in judged.tasks else []
    unstated = sorted(check.way.humidity for check in humid if check.marked and check.table.humidity is None)
    yield from _some("The humidity was taken from the values", (f"U = {U:g}" for U in unstated))


def _not_marked(work: Submission, selection: Selection, judged: Judged, checks: Sequence[TableCheck]) -> Iterator[str]:
    columns = [column for table in work.tables for column in table.unmarked]
    columns += [column for table in work.unmarked_tables for column in table.columns if column.why.is_understood]
    yield from _some("Taken as working", (column_name(each) for each in columns if each.why.is_understood))
    blocks = [
        f"{table.cells} of {sheet_in(table.file, table.sheet)}"
        for table in work.unmarked_tables
        if not table.is_understood
    ]
    blocks += [column_of(table, next(iter(table.results))) for table in judged.unrelated]
    yield from _some(
        "Not understood", [*(column_name(each) for each in columns if not each.why.is_understood), *blocks]
    )

    for reason in dict.fromkeys(each.reason for each in selection.set_aside):
        tables = (each.table for each in selection.set_aside if each.reason is reason)
        yield from _some(f"Not marked, because {reason.value}", (column_of(t, q) for t in tables for q in t.results))
    marked = {(c.table.file, c.table.sheet, c.table.columns[name].column) for c in checks for name in c.marked}
    unused = (
        column_of(table, name)
        for table in selection.answers
        for name, series in table.results.items()
        if table not in judged.unrelated and (table.file, table.sheet, series.column) not in marked
    )
    yield from _some("Taken as a step towards another result", unused)
    beyond = [
        c.table.h[np.isnan(c.model[name]) & np.isfinite(c.table.columns[name].shown)]
        for c in checks
        for name in c.model
    ]
    if heights := [float(h) for each in beyond for h in each[:1] if h > 0]:
        yield f"Some values from {kilometres(min(heights))} up were not marked, since the model has none there."


def _some(lead: str, names: Iterable[str], separator: str = ", ") -> Iterator[str]:
    """Yields one sentence, if there is anything to name."""
    distinct = list(dict.fromkeys(names))
    if len(distinct) > _MOST_NAMED:
        distinct[_MOST_NAMED - 1 :] = [f"and {len(distinct) - _MOST_NAMED + 1} more"]
    if distinct:
        yield f"{lead}: {separator.join(distinct)}."
