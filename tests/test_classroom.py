import math

import pytest
import student
from engines import Stored
from pytest import approx

from atmos_core import build_workbook


def key(workbook):
    """For each student, the given value and the answer to each question."""
    top = workbook.find("Answers", "Student")[0]
    return [[workbook.value("Answers", top + n, column) for column in range(2, 18)] for n in range(1, 41)]


def worked_out(row, g):
    h1, h2, h3, h4, p, r, P, T = row[::2]
    x = math.log(0.6) + 17.625 * T / (243.04 + T)
    return [
        student.dry(h1)[0],
        student.dry(h2)[0],
        student.dry(h3, g=g)[1],
        student.dry(h4, g=g)[1],
        288 / 6.5 * (1 - (p / 101325) ** (0.0065 * 8.314 / (0.02896 * g))),
        1000 * g * (1 + r * 2501000 / (287 * 288)) / (1003.5 + 2501000**2 * r / (461.5 * 288**2)),
        1 / (1 / 373 - 8.314 / 40700 * math.log(P / 1013.25)) - 273,
        243.04 * x / (17.625 - x),
    ]


@pytest.mark.parametrize("g", [9.81, 5])
def test_the_key_is_right_and_no_two_students_share_a_value(live, g):
    rows = key(live.edit(g_acc=g))
    for row in rows:
        assert row[1::2] == approx(worked_out(row, g))
    assert all(len(set(given)) == 40 for given in list(zip(*rows, strict=True))[::2])


@pytest.mark.parametrize("number", [1, 17, 40])
def test_the_worksheet_matches_the_key_and_marks_answers(built, live, number):
    row = key(built)[number - 1]
    right = student.four_figures([[answer] for answer in worked_out(row, 9.81)])
    live.edit(student_number=number, work_answers=right)
    assert [live.value("Worksheet", r, 5) for [(_, r, _)] in built.cells_of("work_answers")] == row[::2]
    assert live.column("Worksheet", "Mark") == ["Correct"] * 8
    live.edit(student_number=number, work_answers=[*([1.01 * x + 0.2] for [x] in right[:6]), ["hot"], [None]])
    assert live.column("Worksheet", "Mark") == ["Try again"] * 6 + ["Number only", ""]


def test_the_student_edition_has_no_trace_of_marking_or_answers(built, tmp_path):
    edition = Stored(build_workbook(tmp_path / "student.xlsx", student=True))
    assert edition.sheets == [sheet for sheet in built.sheets if sheet not in ("Marking", "Answers")]
    assert not any(word in part for part in edition.parts.values() for word in ("Marking", "Answers", "mark_"))
    assert edition["input_status"] == edition["check_status"] == "OK"
