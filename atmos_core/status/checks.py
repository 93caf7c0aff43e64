"""Live checks, and `check_status`, which sums them up."""

from collections.abc import Sequence

from atmos_core.formula.functions import ABS, COUNTA, COUNTIF, IF, IFERROR, MAX, MIN, ROWS, first_of
from atmos_core.formula.tree import Cell, Column, Expr, Operand, Range

PASS, FAIL, NOT_APPLICABLE = "pass", "fail", "not applicable"
AGREEMENT = "Agreement between sheets"
_IN_PLACE = "No formula has been deleted"


class Check:
    """A row of Checks, listed under its `kind`. `within` is the allowed difference, as a fraction of `expected`."""

    def __init__(
        self, kind: str, what: str, expected: Operand, found: Expr, within: Operand = 1e-6, applies: Expr | None = None
    ) -> None:
        self.kind, self.what, self.is_count = kind, what, kind == _IN_PLACE
        self.expected, self.found, self.within = Cell(expected), Cell(found), Cell(within)
        outcome = IF(ABS(self.found - self.expected) <= self.within * ABS(self.expected), PASS, FAIL)
        self.result = Cell(IFERROR(outcome if applies is None else IF(applies, outcome, NOT_APPLICABLE), FAIL))


def formulas_in_place(sheet: str, ranges: Sequence[Range], has_readings: bool = False) -> Check:
    """Checks that no formula has been deleted, which brings no warning. Cells added among them are no fault.

    Nor is deleting a whole row of readings, which are the sheet's longest table.
    """
    count = sum(each.size for each in ranges)
    columns = [each for some in ranges for each in some.members if isinstance(each, Column)]
    if not (has_readings and columns):
        return Check(_IN_PLACE, sheet, count, MIN(COUNTA(*ranges), count), within=0)
    longest = max(columns, key=lambda each: each.rows)
    in_each_row = sum(each.rows == longest.rows for each in columns)
    left = count - in_each_row * MAX(0, longest.rows - ROWS(longest.whole))
    return Check(_IN_PLACE, sheet, left, MIN(COUNTA(*ranges), left), within=0)


def by_kind(checks: Sequence[Check]) -> dict[str, list[Check]]:
    kinds: dict[str, list[Check]] = {}
    for check in checks:
        kinds.setdefault(check.kind, []).append(check)
    return kinds


def check_status(checks: Sequence[Check], input_status: Expr) -> Cell:
    failed = {kind: COUNTIF(Range([each.result for each in some]), FAIL) for kind, some in by_kind(checks).items()}
    first, *others = failed.values()
    failures = sum(others, first)
    hint = IF(
        failed[_IN_PLACE] > 0, ". A formula has been deleted: Checks shows where.", ". The Checks sheet shows which."
    )
    status = first_of(
        (input_status.ne("OK"), "An input needs mending: see the top of this sheet."),
        (failures > 0, "Checks that fail: " & failures & hint),
        otherwise="OK",
    )
    return Cell(status, "check_status")
