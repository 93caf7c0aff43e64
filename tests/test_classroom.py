from engines import Stored

from atmos_core import build_workbook


def test_the_student_edition_has_no_trace_of_marking_or_answers(built, tmp_path):
    edition = Stored(build_workbook(tmp_path / "student.xlsx", student=True))
    assert edition.sheets == [sheet for sheet in built.sheets if sheet not in ("Marking", "Answers")]
    assert not any(word in part for part in edition.parts.values() for word in ("Marking", "Answers", "mark_"))
    assert edition["input_status"] == edition["check_status"] == "OK"
