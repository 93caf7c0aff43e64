"""Which of Excel's own checks, each of which puts a green triangle in a cell, a sheet sets off on purpose."""

from collections.abc import Iterable, Iterator

from atmos_core.formula.tree import Call, Cell, Expr, Range
from atmos_core.layout.formula_ranges import formulas_only
from atmos_core.xlsx.records import Entry, ExcelCheck, Region


def checks_to_ignore(entries: Iterable[Entry]) -> dict[ExcelCheck, list[Region]]:
    """Returns where to turn off each check. A cell has one at most, since Excel heeds only the last."""
    by_check: dict[ExcelCheck, list[Entry]] = {}
    for entry in entries:
        if check := _set_off_by(entry):
            by_check.setdefault(check, []).append(entry)
    return {check: regions for check, some in by_check.items() if (regions := formulas_only(some))}


def _set_off_by(entry: Entry) -> ExcelCheck | None:
    """Returns the check to turn off. A column of results keeps the one that shows a teacher an altered formula."""
    rules = entry.content.rules
    parts = list(_telling_parts(rules))
    if any(isinstance(part, Call) and part.function == "NA" for part in parts):
        return ExcelCheck.ERROR_VALUE
    if any(map(_has_neighbours, parts)):
        return ExcelCheck.RANGE_OMITS_CELLS
    is_one_of_a_kind = isinstance(entry.content, Cell) or entry.style.role == "working"
    return ExcelCheck.ODD_FORMULA if rules and is_one_of_a_kind else None


def _has_neighbours(part: Expr) -> bool:
    """Whether it is a range that may end beside other numbers. A whole column ends at its heading."""
    if isinstance(part, Range):
        return part.name is None and (len(part.members) > 1 or isinstance(part.members[0], Cell))
    return isinstance(part, Call) and part.function == ":"


def _telling_parts(rules: Iterable[Expr]) -> Iterator[Expr]:
    """The ranges, and any NA()."""
    waiting = list(rules)
    while waiting:
        part = waiting.pop()
        if type(part) is Call and part.function not in ("NA", ":"):
            waiting += part.arguments
        elif type(part) in (Call, Range):
            yield part
