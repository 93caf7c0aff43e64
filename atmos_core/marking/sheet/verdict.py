"""What the `Marking` sheet says of a whole table."""

from atmos_core.formula.functions import (
    AND,
    COUNTIF,
    FIXED,
    IF,
    IFERROR,
    INDEX,
    MATCH,
    MIN,
    NOT,
    ROUND,
    ROW,
    TRIM,
    first_of,
)
from atmos_core.formula.tree import Cell, Expr, Range
from atmos_core.inputs.catalogue import MARK_DATA
from atmos_core.marking.sheet.diagnosis import Diagnosis, Probes
from atmos_core.marking.sheet.marks import (
    BEYOND,
    FAR,
    HEADING,
    HEADINGS,
    NO_ALTITUDE,
    TEXT,
    WRONG,
    WRONG_CODE,
    Marks,
    Reference,
    working,
)


def verdict_and_hint(
    usable: Expr, reference: Reference, marks: Marks, probes: Probes, diagnosis: Diagnosis
) -> tuple[Cell, Cell]:
    results = marks.result.whole

    def count(*kinds: str) -> Expr:
        first, *others = (COUNTIF(results, kind) for kind in kinds)
        return sum(others, first)

    def sheet_row(position: Expr) -> Expr:
        return ROW(marks.altitude.at(0)) + position - 1

    marked = working("Rows marked", marks.marked_so_far.at(-1))
    wrong = working("Rows wrong", count(WRONG))
    text = working("Rows with text", count(TEXT, NO_ALTITUDE))
    beyond = working("Rows too high to mark", count(BEYOND, FAR))
    no_profile = AND(NOT(reference.dry), reference.which.eq(0))
    obstacle = first_of(
        (NOT(usable), "No data can be marked until the input named above is mended."),
        (no_profile, "No data can be marked: pick a U that is one of the five on Inputs."),
        otherwise="",
    )
    blocked = working("Obstacle", obstacle)
    unmarked = " Rows not marked, as the model ends at " & FIXED(reference.highest, 2) & " km: " & beyond & "."
    aside = working("Note", IF(beyond > 0, unmarked, ""))
    nothing = IF(
        count(HEADING) + text > 0,
        "No data: there is text, but no row of numbers. Were the numbers pasted as text?",
        "No data: paste altitudes, and at least one more column, into the yellow table.",
    )
    findings = first_of(
        (marked.eq(0), working("With no rows", nothing)),
        (wrong > 0, "Incorrect. Rows that are wrong: " & wrong & " of " & marked & "."),
        (text > 0, "Incorrect. Rows with text, which cannot be marked: " & text & ". The other cells agree."),
        otherwise="Correct. Rows that agree with the model: " & marked & ".",
    )
    verdict = Cell(IF(blocked.eq(""), working("Findings", findings) & aside, blocked), "mark_verdict")

    codes = [working(f"First wrong row: {name}", code.at(0)) for name, code in zip(HEADINGS, probes.codes, strict=True)]
    names = [working(f"Column {n}", name) for n, name in enumerate(HEADINGS, 1)]
    column = INDEX(Range(names), MATCH(WRONG_CODE, Range(codes), 0))
    where = "First wrong row: " & sheet_row(probes.first_wrong) & ", at altitude "
    where = where & ROUND(INDEX(marks.altitude.whole, probes.first_wrong), 3) & " (" & column & "). "
    first_wrong = working("First wrong row", IF(wrong > 0, where, ""))
    beyond_the_end = MARK_DATA.rows + 1
    first_text = MIN(*(IFERROR(MATCH(kind, results, 0), beyond_the_end) for kind in (TEXT, NO_ALTITUDE)))
    text_row = working("First row with text", sheet_row(first_text))
    about_text = working(
        "Text", IF(text > 0, "Row " & text_row & " has text, or no altitude, where a number should be.", "")
    )
    hint = IF(blocked.eq(""), IF(wrong > 0, first_wrong & diagnosis.cause & " ", "") & about_text, "")
    return verdict, Cell(TRIM(hint), "mark_hint")
