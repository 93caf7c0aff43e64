"""Whose row is whose when a class is marked again, and what is carried over, by "Marking again" in docs/marking.md."""

from pathlib import Path

import pytest

from atmos_core.marking.collect.identity import HandIn
from atmos_core.marking.records import StudentResult, TaskResult, Verdict
from atmos_core.marking.report.advice import Advice
from atmos_core.marking.report.carrying import with_what_was_typed
from atmos_core.marking.report.earlier import EarlierReport
from atmos_core.marking.report.register import Row, Source
from atmos_core.marking.report.student_results import Marked

DOUBT = "Look at B5."


def now(name="Pupil A", work="same", doubts=()):
    """A student as they are marked this time, with 2 marks for a correct Task 1."""
    tasks = {1: TaskResult(Verdict.CORRECT, "to 32 km", marks=2)}
    result = StudentResult(name, Path("new.xlsx"), tasks, "", doubts=doubts)
    return Marked(result, HandIn("new", (), Path("new.xlsx")), {1: Advice()}, name, {}, work)


def then(name="Pupil A", work="same", typed=None, verdict="Correct"):
    """A row of the earlier report. Unless a test says otherwise, only the name is as it is now."""
    written = {"Student": name, "File": "old.xlsx", "Task 1": f"{verdict} to 32 km"}
    return Row(written, typed or {}, Source("", "old", work))


def carried(students, rows):
    return with_what_was_typed(students, EarlierReport(Path("marks.xlsx"), rows))


@pytest.mark.parametrize(
    "row", [then("pupil  a"), then(typed={"Student": "Pupil Z"}), Row({}, {"Student": "Pupil A"})], ids=str
)
def test_a_name_finds_its_row_even_if_it_was_typed_over_or_added_by_the_teacher(row):
    (student,) = carried([now()], [row])
    assert not student.is_new


def test_a_student_who_may_have_either_of_two_rows_is_given_neither():
    student, *left = carried([now()], [then(work=work, typed={"Comment": work}) for work in ("one", "other")])
    assert student.row["Comment"] == ""
    assert "not certain" in student.row["Check"]
    assert [each.row["Comment"] for each in left] == ["one", "other"]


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
