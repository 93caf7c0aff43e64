"""What a pasted table covers, and what it lacks of a whole task."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from atmos_core.formula.functions import AND, COUNT, IF, IFERROR, INDEX, MAX, MID, MIN, NOT, ROUND, N
from atmos_core.formula.tree import Cell, Expr, Operand, as_expr
from atmos_core.rubric.completion import required_height, required_results, required_stretches
from atmos_core.rubric.tolerance import is_evidence
from atmos_core.sheets.marking.marks import MarkedRows
from atmos_core.sheets.marking.options import HEADINGS, NAMES, POSITION, ROUNDING_KM, working
from atmos_core.sheets.marking.sample import row_of_rank, rows_below

_WORDS = ("T", "pressure", "L", "boiling point", "dew point")
_LONGEST_LIST = 999


class Coverage(NamedTuple):
    sentences: Cell
    missing: Cell  # the bare list, which is empty for a whole task


def coverage(marks: MarkedRows) -> Coverage:
    options, h = marks.options, marks.h.whole
    counts = [working(f"{name}: values", COUNT(each.whole)) for name, each in zip(HEADINGS, marks.given, strict=True)]
    is_damp = N(options.U) > 0
    present = [*(count > 0 for count in counts[:-1]), AND(counts[-1] > 0, is_damp)]
    columns = _listed("Columns given", list(zip(present, _WORDS, strict=True)))

    lacks: list[tuple[Expr, Operand]] = []
    for name, word, count, model in zip(NAMES, _WORDS, counts, marks.model, strict=True):
        in_task_3 = IF(is_damp, name in required_results(3), name in required_results(3, is_damp=False))
        needed = IF(options.dry, name in required_results(1) + required_results(2), in_task_3)
        lacks.append((AND(needed, count < COUNT(model.whole)), word & IF(count > 0, " in some rows", "")))
    missing = _listed("Missing", [*lacks, *_bare_stretches(marks)])
    covers = " It covers " & ROUND(MIN(h), 3) & " to " & ROUND(MAX(h), 3) & " km (" & columns & ")."
    lacking = IF(missing.eq(""), "", " Missing: " & missing & ".")
    return Coverage(working("Covered", IF(COUNT(h) > 0, covers & lacking, "")), missing)


def joined(parts: Iterable[tuple[Expr, Operand]]) -> Expr:
    """Returns the words whose conditions hold."""
    first, *others = (IF(holds, words, "") for holds, words in parts)
    for each in others:
        first &= each
    return first


def _listed(label: str, parts: Sequence[tuple[Expr, Operand]]) -> Cell:
    with_commas = ((holds, ", " + words if isinstance(words, str) else as_expr(", ") & words) for holds, words in parts)
    return working(label, IFERROR(MID(joined(with_commas), len(", ") + 1, _LONGEST_LIST), ""))


def _bare_stretches(marks: MarkedRows) -> Iterator[tuple[Expr, Operand]]:
    """Yields each stretch of the task, with the condition that it has no row, or none with figures enough."""
    options, k, h = marks.options, marks.options.k, marks.h
    stretches = zip(required_stretches(k, 2), required_stretches(k, 3), strict=True)
    for number, (dry, humid) in enumerate(stretches, 1):
        low = working(f"Stretch {number}: from /km", IF(options.dry, dry.low_km, humid.low_km))
        high = working(f"Stretch {number}: to /km", IF(options.dry, dry.high_km, humid.high_km))
        beneath = working(f"Stretch {number}: rows beneath", rows_below(h, low + ROUNDING_KM))
        is_bare = working(f"Stretch {number} has no row", rows_below(h, high + ROUNDING_KM).eq(beneath))
        first_row = working(f"Stretch {number}: first row", IFERROR(row_of_rank(h, beneath + 1), 1))

        def has_figures(position: int, row: Cell = first_row) -> Expr:
            value = INDEX(marks.model[position].whole, row)
            return is_evidence(value, marks.sample.rounding(position, value))

        enough = IFERROR(IF(options.dry, has_figures(POSITION.p), has_figures(POSITION.L)), True)
        top = IF(options.dry, high, MIN(high, required_height(k, 3)))
        where = " from " & ROUND(MAX(low, 0), 2) & " to " & ROUND(top, 2) & " km"
        lacking = IF(is_bare, "rows", "a second significant figure") & where
        is_lacking = working(f"Stretch {number} is lacking", IF(is_bare, True, NOT(enough)))
        yield is_lacking, working(f"Stretch {number} lacks", lacking)
