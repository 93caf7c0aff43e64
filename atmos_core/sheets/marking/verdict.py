"""What the `Marking` sheet says of a whole table."""

from typing import NamedTuple

from atmos_core.formula.functions import (
    AND,
    CHOOSE,
    COUNT,
    COUNTA,
    COUNTIF,
    FIXED,
    IF,
    IFERROR,
    MATCH,
    MIN,
    ROUND,
    ROW,
    TRIM,
    N,
    first_of,
)
from atmos_core.formula.tree import Cell, Expr, Range
from atmos_core.inputs.catalogue import MARK_DATA
from atmos_core.sheets.marking.coverage import coverage, joined
from atmos_core.sheets.marking.marks import BEYOND, NO_ALTITUDE, RIGHT, TEXT, WRONG, MarkedRows
from atmos_core.sheets.marking.options import HEADINGS, working
from atmos_core.sheets.marking.probes import Probes
from atmos_core.sheets.marking.remarks import remarks

_TYPED_AS_PERCENT = 0.1  # a sheet reads 10% as 0.1


class VerdictCells(NamedTuple):
    verdict: Cell
    hint: Cell
    has_caveat: Expr


def judge(
    marks: MarkedRows, probes: Probes, cause: Expr, usable: Expr, changed: Expr, below_table: Range
) -> VerdictCells:
    def count(*kinds: str) -> Expr:
        first, *others = (COUNTIF(marks.result.whole, kind) for kind in kinds)
        return sum(others, first)

    right, wrong = working("Rows right", count(RIGHT)), working("Rows wrong", count(WRONG))
    text, beyond = working("Rows with text", count(TEXT, NO_ALTITUDE)), working("Rows too high", count(BEYOND))
    covered, missing = coverage(marks)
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
    remarked = remarks(marks)
    first_wrong = working("About the first wrong row", IF(wrong > 0, where & cause, remarked))
    first_text = MIN(*(IFERROR(MATCH(kind, marks.result.whole, 0), MARK_DATA.rows) for kind in (TEXT, NO_ALTITUDE)))
    has_text = " Row " & sheet_row(first_text) & " has text, an error or no altitude, where a number should be."
    about_text = working("About text", IF(text > 0, has_text, ""))
    hint = Cell(IF(usable, TRIM(first_wrong & about_text), ""), "mark_hint")
    return VerdictCells(verdict, hint, working("There is a caveat", (missing & warnings & aside & remarked).ne("")))


def _warnings(marks: MarkedRows, changed: Expr, below_table: Range) -> Expr:
    tolerance = N(marks.options.k["mark_tol_p"])
    as_percent = " The pressure tolerance is only " & ROUND(tolerance, 4) & "%: for 1%, type 1 without the % sign."
    overflow = f" The paste runs past the table's {MARK_DATA.rows:,} rows, and the rest is not marked."
    return joined(
        (
            (changed, " Inputs is not at its defaults, and the marking follows it."),
            (COUNTA(below_table) > 0, overflow),
            (AND(tolerance > 0, tolerance <= _TYPED_AS_PERCENT), as_percent),
        )
    )
