"""Work that may not be the student's own has a doubt. Right answers that merely agree have none."""

import shutil

import openpyxl
import pytest

from atmos_core import mark
from scripts.ready_made import READY_MADE
from tests.support.handing_in import dry_csv, laid_out, verdicts
from tests.support.starter_work import dry_work, open_starter


@pytest.fixture(scope="module")
def starter(tmp_path_factory):
    book = open_starter(tmp_path_factory.mktemp("starter"))

    def handed_in(path, name):
        path.parent.mkdir(parents=True, exist_ok=True)
        book.edit(dry_work(book, 2), student_name=name).save(path)
        return path

    return handed_in


def test_identical_files_have_a_doubt_and_equal_numbers_have_none(tmp_path):
    work = dry_csv()
    a, b, c = mark(laid_out(tmp_path, {"Pupil A.csv": work, "Pupil B/mine.csv": work, "Pupil C.csv": work + "\n"}))
    assert a.doubts == ("A file is the same, byte for byte, as one from Pupil B: Pupil A.csv.",)
    assert "Pupil A" in b.doubts[0]
    assert c.doubts == ()
    assert verdicts(b) == "CC-"


@pytest.mark.parametrize("edition", ["example", "lesson"])
def test_a_ready_made_workbook_earns_nothing(edition, tmp_path):
    (result,) = mark(shutil.copy(READY_MADE[edition], tmp_path / "Pupil A.xlsx"))
    assert sum(task.marks for task in result.tasks.values()) == 0
    assert any("ready-made" in doubt for doubt in result.doubts)


@pytest.mark.slow
def test_the_platforms_name_outranks_the_starters_and_another_name_has_a_doubt(starter, tmp_path):
    starter(tmp_path / "Pupil A_1_assignsubmission_file_/work.xlsx", "pupil  a")
    starter(tmp_path / "Pupil B_2_assignsubmission_file_/work.xlsx", "Pupil A")
    a, b = mark(tmp_path)
    assert a.student == "Pupil A"
    assert a.doubts == ()
    assert b.student == "Pupil B"
    assert b.doubts == ("The name typed in the starter is “Pupil A”. See whose work it is.",)


@pytest.mark.slow
def test_in_a_plain_folder_a_starter_with_a_classmates_name_has_a_doubt(starter, tmp_path):
    for file, typed in (("Pupil A", "Pupil A"), ("Pupil B", "PUPIL A"), ("starter (3)", "Pupil C")):
        starter(tmp_path / f"{file}.xlsx", typed)
    found = [(each.student, bool(each.doubts)) for each in mark(tmp_path)]
    assert found == [("Pupil A", False), ("Pupil B", True), ("Pupil C", False)]


@pytest.mark.slow
def test_a_starter_of_typed_numbers_keeps_its_marks_and_has_a_doubt(starter, tmp_path):
    path = starter(tmp_path / "Pupil A.xlsx", "Pupil A")
    openpyxl.load_workbook(path, data_only=True).save(path)
    (result,) = mark(path)
    assert result.tasks[2].marks == 4
    assert len(result.doubts) == 1
    assert "typed" in result.doubts[0]


def test_a_starters_task_is_read_whole_even_if_its_title_was_typed_over(tmp_path):
    """Only the first rows of our other sheets are read, and without its title a task's sheet looks like one of them."""
    book = open_starter(tmp_path)
    book.edit({**dry_work(book, 2), ("Task 2", 1, 1): "My pressures"}).save(tmp_path / "Pupil A.xlsx")
    (result,) = mark(tmp_path / "Pupil A.xlsx")
    assert result.tasks[2].marks == 4
