"""Whose row is whose when a class is marked again, and what is carried over, by "Marking again" in docs/marking.md."""

from pathlib import Path

import pytest

from atmos_core.marking.collect.identity import HandIn
from atmos_core.marking.records import StudentResult, TaskResult, Verdict
from atmos_core.marking.report.carrying import with_what_was_typed
from atmos_core.marking.report.earlier import EarlierReport
from atmos_core.marking.report.register import Row
from atmos_core.marking.report.student_results import Marked

DOUBT = "Look at B5."


def now(name="Pupil A", file="new.xlsx", handed_in_as="new", number="", work="same", doubts=()):
    """A student as they are marked this time, with 2 marks for a correct Task 1."""
    tasks = {1: TaskResult(Verdict.CORRECT, "to 32 km", marks=2)}
    result = StudentResult(name, Path(file), tasks, "", doubts=doubts)
    return Marked(result, HandIn(handed_in_as, (), Path(file), number=number), {}, "", {}, work)


def then(name="Pupil A", file="old.xlsx", handed_in_as="old", number="", work="same", typed=None, verdict="Correct"):
    """A row of the earlier report. Unless a test says otherwise, only the name is as it is now."""
    written = {"Student": name, "File": file, "Task 1": f"{verdict} to 32 km"}
    return Row(written, typed or {}, number, handed_in_as, work)


def carried(students, rows):
    return with_what_was_typed(students, EarlierReport(Path("marks.xlsx"), rows))


# Each case has the students, the earlier rows, and the position of the row that each student should be given.
PAIRINGS = {
    "by the platform's number": ([now(number="7")], [then("Pupil B", number="7")], [0]),
    "by the file": ([now(file="a.xlsx")], [then("Pupil B", file="a.xlsx")], [0]),
    "by the name it was handed in under": ([now(handed_in_as="Pupil a")], [then("B", handed_in_as="pupil A")], [0]),
    "by the student's name": ([now("pupil A")], [then("Pupil a")], [0]),
    "by the name before it was typed over": ([now()], [then(typed={"Student": "Pupil Z"})], [0]),
    "by a name that the teacher added": ([now()], [Row({}, {"Student": "Pupil A"})], [0]),
    "nothing in common": ([now()], [then("Pupil B")], [None]),
    "blanks are nothing in common": ([now(handed_in_as="")], [then("Pupil B", handed_in_as="")], [None]),
    "rows that were sorted": ([now("Pupil A"), now("Pupil B")], [then("Pupil B"), then("Pupil A")], [1, 0]),
    "the number outranks the file": (
        [now(file="a.xlsx", number="7")],
        [then("Pupil B", file="a.xlsx"), then("Pupil C", number="7")],
        [1],
    ),
    "the file outranks the name it was handed in under": (
        [now(file="a.xlsx", handed_in_as="a")],
        [then("Pupil B", handed_in_as="a"), then("Pupil C", file="a.xlsx")],
        [1],
    ),
    "that name outranks the student's": ([now(handed_in_as="a")], [then(), then("Pupil B", handed_in_as="a")], [1]),
    "a namesake with another number": ([now(number="7")], [then(number="8")], [None]),
    "the same file with another number": ([now(file="a.csv", number="7")], [then(file="a.csv", number="8")], [None]),
    "a number this time only": ([now(number="7")], [then()], [0]),
    "a number last time only": ([now()], [then(number="7")], [0]),
    "two rows that could be one student's": ([now()], [then(), then()], [None]),
    "two students who could have one row": ([now(), now()], [then()], [None, None]),
    "namesakes with their own numbers": (
        [now(number="7"), now(number="8")],
        [then(number="8"), then(number="7")],
        [1, 0],
    ),
    "the namesake who is left over": ([now(), now(file="a.xlsx")], [then(file="a.xlsx"), then()], [1, 0]),
    "a row goes to one student only": ([now("Pupil B", file="a.xlsx"), now()], [then(file="a.xlsx")], [0, None]),
}


@pytest.mark.parametrize(("students", "rows", "expected"), PAIRINGS.values(), ids=PAIRINGS)
def test_each_student_is_given_their_own_row_or_none(students, rows, expected):
    numbered = [Row(r.written, {**r.typed, "Was": n}, r.number, r.handed_in_as) for n, r in enumerate(rows)]
    found = carried(students, numbered)
    here, left = found[: len(students)], found[len(students) :]
    assert [each.row.typed.get("Was") for each in here] == expected
    assert [each.is_new for each in here] == [position is None for position in expected]
    assert [each.row.typed["Was"] for each in left] == [n for n in range(len(rows)) if n not in expected]


def test_nobody_is_new_without_an_earlier_report():
    (student,) = with_what_was_typed([now()], None)
    assert not student.is_new


def test_a_student_with_no_work_keeps_their_row_and_is_flagged():
    (left,) = carried([], [then(typed={"Marks 1": 1})])
    assert left.marked is None
    assert left.row["Marks 1"] == 1
    assert "no work" in left.row["Check"]


def test_a_row_that_the_teacher_added_is_kept_without_a_flag():
    (left,) = carried([], [Row({}, {"Student": "Pupil Z"})])
    assert left.row["Check"] == ""


COMMENT = {"Comment": "Good."}
# Each case has the earlier row, whether the work counts as changed, and how Check should begin.
CHANGES = {
    "the same work": (then(typed=COMMENT), False, DOUBT),
    "the same work, with another verdict": (then(typed=COMMENT, verdict="Incorrect"), False, DOUBT),
    "other work": (then(work="other", typed=COMMENT), True, "The work has changed"),
    "other work, with nothing typed": (then(work="other"), True, DOUBT),
    # A report from release 1.1.0 has no record of the work, so its verdicts are compared.
    "no record, and the same verdict": (then(work="", typed=COMMENT), False, DOUBT),
    "no record, and another verdict": (then(work="", typed=COMMENT, verdict="Incorrect"), True, "The verdicts differ"),
}


@pytest.mark.parametrize(("row", "has_changed", "start"), CHANGES.values(), ids=CHANGES)
def test_what_was_typed_is_kept_with_a_warning_if_the_work_has_changed(row, has_changed, start):
    (student,) = carried([now(doubts=(DOUBT,))], [row])
    assert student.row.typed == row.typed
    assert student.has_changed == has_changed
    assert student.row["Check"].startswith(start)
    assert student.row["Check"].endswith(DOUBT)


def test_a_cleared_doubt_stays_cleared_for_the_same_work():
    (student,) = carried([now(doubts=(DOUBT,))], [then(typed={"Check": ""})])
    assert student.row["Check"] == ""


def test_a_cleared_doubt_does_not_hide_one_about_new_work():
    (student,) = carried([now(doubts=(DOUBT,))], [then(work="other", typed={"Check": ""})])
    assert student.row["Check"].endswith(DOUBT)


def test_a_warning_goes_once_before_the_teachers_own_note():
    (first,) = carried([now()], [then(work="other", typed={"Check": "Ask on Monday."})])
    assert first.row["Check"].startswith("The work has changed since the last report, and it now earns 2 marks.")
    assert first.row["Check"].endswith("Ask on Monday.")
    (second,) = carried([now()], [then(work="other", typed=first.row.typed)])
    assert second.row["Check"] == first.row["Check"]


@pytest.mark.parametrize(
    ("heading", "typed", "expected"),
    [
        ("Task 1", "Correct to ", "Correct"),
        ("Task 1", "Incorrect from", "Incorrect"),
        ("Task 1", "Correct to 20 km", "Correct to 20 km"),
        ("Comment", "One to look at", "One to look at"),
    ],
)
def test_a_verdict_loses_the_word_that_a_spreadsheet_completed_it_with(heading, typed, expected):
    (student,) = carried([now()], [then(typed={heading: typed})])
    assert student.row[heading] == expected
