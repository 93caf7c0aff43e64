"""What the `Marking` sheet says of a whole table."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

from atmos_core.formula.functions import (
    ABS,
    AND,
    CHOOSE,
    COUNT,
    COUNTA,
    COUNTIF,
    FIXED,
    IF,
    IFERROR,
    INDEX,
    MATCH,
    MAX,
    MID,
    MIN,
    NOT,
    ROUND,
    ROW,
    TRIM,
    N,
    first_of,
)
from atmos_core.formula.tree import Cell, Expr, Operand, Range, as_expr
from atmos_core.inputs.catalogue import MARK_DATA
from atmos_core.marking.sheet.diagnosis import CANNOT_TELL, Probes
from atmos_core.marking.sheet.marks import BEYOND, NO_ALTITUDE, RIGHT, ROUNDING_KM, TASK_3_KM, TEXT, WRONG, Marks
from atmos_core.marking.sheet.options import HEADINGS, working

_NAMES = ("T", "pressure", "L", "boiling point", "dew point")
_TASK_3_STRETCHES = (0, 0.5, 0.9, 1)
_SEA_LEVEL_OFF = 0.001, 0.1  # 1013 mbar is nearer than the first. Beyond the second, it is some other slip.
_TYPED_AS_PERCENT = 0.1


class Verdict(NamedTuple):
    verdict: Cell
    hint: Cell
    has_caveat: Expr


def judge(marks: Marks, probes: Probes, cause: Expr, usable: Expr, changed: Expr, below_table: Range) -> Verdict:
    def count(*kinds: str) -> Expr:
        first, *others = (COUNTIF(marks.result.whole, kind) for kind in kinds)
        return sum(others, first)

    right, wrong = working("Rows right", count(RIGHT)), working("Rows wrong", count(WRONG))
    text, beyond = working("Rows with text", count(TEXT, NO_ALTITUDE)), working("Rows too high", count(BEYOND))
    covered, missing = _coverage(marks, right + wrong)
    warnings = working("Warnings", _warnings(marks, changed, below_table))
    unmarked = " Rows not marked, as the model ends at " & FIXED(marks.profile.highest, 2) & " km: " & beyond & "."
    aside = working("Rows not marked", IF(beyond > 0, unmarked, ""))
    nothing = IF(
        text + COUNTA(marks.altitude.whole) > COUNT(marks.altitude.whole),
        "No data: there is text, but no row of numbers. Were the numbers pasted as text?",
        "No data: paste altitudes, and at least one more column, into the yellow table.",
    )
    correct = IF(missing.eq(""), "Correct.", "Correct so far, but not complete.")
    findings = first_of(
        ((COUNT(marks.h.whole) + wrong).eq(0), working("With no rows", nothing)),
        (wrong > 0, "Incorrect. Rows that are wrong: " & wrong & " of " & (right + wrong) & "." & covered),
        (text > 0, "Incorrect. Rows with text or an error: " & text & ". The other cells agree." & covered),
        (right.eq(0), "No data: the model has no value for what was pasted."),
        otherwise=correct & " Rows that agree with the model: " & right & "." & covered,
    )
    blocked = "No data can be marked until the input named above is mended."
    verdict = Cell(IF(usable, working("Findings", findings) & warnings & aside, blocked), "mark_verdict")

    def sheet_row(position: Expr) -> Expr:
        return ROW(marks.altitude.at(0)) + position - 1

    altitude = probes.altitude.at(0)
    where = "First wrong row: " & sheet_row(probes.first_wrong) & ", at altitude "
    where &= IFERROR(ROUND(altitude, 3), altitude) & " (" & CHOOSE(probes.first_column, *HEADINGS) & "). "
    sea_level = _sea_level(marks)
    says_it_all = AND(sea_level.ne(""), probes.h.at(0).eq(0), cause.eq(CANNOT_TELL))
    first_wrong = working("About the first wrong row", IF(wrong > 0, where & IF(says_it_all, "", cause), ""))
    first_text = MIN(*(IFERROR(MATCH(kind, marks.result.whole, 0), MARK_DATA.rows) for kind in (TEXT, NO_ALTITUDE)))
    has_text = " Row " & sheet_row(first_text) & " has text, an error or no altitude, where a number should be."
    about_text = working("About text", IF(text > 0, has_text, ""))
    hint = Cell(IF(usable, TRIM(first_wrong & sea_level & about_text), ""), "mark_hint")
    return Verdict(verdict, hint, working("There is a caveat", (missing & warnings & aside & sea_level).ne("")))


def _joined(parts: Iterable[tuple[Expr, Operand]]) -> Expr:
    """The words whose conditions hold."""
    first, *others = (IF(holds, words, "") for holds, words in parts)
    for each in others:
        first &= each
    return first


def _listed(label: str, parts: Sequence[tuple[Expr, Operand]]) -> Cell:
    with_commas = ((holds, ", " + words if isinstance(words, str) else as_expr(", ") & words) for holds, words in parts)
    return working(label, IFERROR(MID(_joined(with_commas), 3, 999), ""))


def _coverage(marks: Marks, rows: Expr) -> tuple[Cell, Cell]:
    """A sentence or two on what the table covers and lacks, and the bare list of what it lacks."""
    options, h = marks.options, marks.h.whole
    counts = [working(f"{name}: values", COUNT(each.whole)) for name, each in zip(HEADINGS, marks.given, strict=True)]
    humid = NOT(options.dry)
    has_dew = AND(humid, N(options.U) > 0)
    present = [*(each > 0 for each in counts[:-1]), AND(counts[-1] > 0, has_dew)]
    columns = _listed("Columns given", list(zip(present, _NAMES, strict=True)))
    lacks: list[tuple[Expr, Operand]] = [
        (AND(needed, count < rows), name & IF(count > 0, " in some rows", ""))
        for name, count, needed in zip(_NAMES, counts, (True, True, humid, humid, has_dew), strict=True)
    ]
    task_3 = MIN(TASK_3_KM, marks.profile.highest)
    levels = [
        working(f"A whole task: level {n} /km", IF(options.dry, level.h, share * task_3))
        for n, (level, share) in enumerate(zip(options.atmosphere.levels, _TASK_3_STRETCHES, strict=False))
    ]
    for base, top in pairwise(levels):
        up_to_base, up_to_top = (COUNTIF(h, "<" & (level + ROUNDING_KM)) for level in (base, top))
        lacks.append((up_to_top.eq(up_to_base), "rows from " & ROUND(base, 2) & " to " & ROUND(top, 2) & " km"))
    missing = _listed("Missing", lacks)
    covers = " It covers " & ROUND(MIN(h), 3) & " to " & ROUND(MAX(h), 3) & " km (" & columns & ")."
    lacking = IF(missing.eq(""), "", " Missing: " & missing & ".")
    return working("Covered", IF(COUNT(h) > 0, covers & lacking, "")), missing


def _warnings(marks: Marks, changed: Expr, below_table: Range) -> Expr:
    tolerance = N(marks.options.k["mark_tol_p"])
    as_percent = " The pressure tolerance is only " & ROUND(tolerance, 4) & "%: for 1%, type 1 without the % sign."
    overflow = f" The paste runs past the table's {MARK_DATA.rows:,} rows, and the rest is not marked."
    return _joined(
        (
            (changed, " Inputs is not at its defaults, and the marking follows it."),
            (COUNTA(below_table) > 0, overflow),
            (AND(tolerance > 0, tolerance <= _TYPED_AS_PERCENT), as_percent),
        )
    )


def _sea_level(marks: Marks) -> Cell:
    """100,000 Pa is within the tolerance, but is worth a word."""
    row = working("Position of sea level", IFERROR(MATCH(0, marks.h.whole, 0), ""))
    given, model = (INDEX(column.whole, row) for column in (marks.given.p, marks.model.p))
    off = ABS(N(given) - model) - marks.habits.rounding.p
    words = " The sea-level pressure is not the one given: " & ROUND(given, 2) & ", for " & ROUND(model, 3) & "."
    least, most = _SEA_LEVEL_OFF
    return working("About sea level", IFERROR(IF(AND(off > least * model, off < most * model), words, ""), ""))
