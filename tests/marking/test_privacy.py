"""Two properties of marking again, over seeded sequences of downloads: nothing of one student's reaches another."""

import csv
import random
import re
import shutil
import zipfile
from pathlib import Path
from typing import NamedTuple

import openpyxl
import pytest

from atmos_core import mark
from atmos_core.cli import main
from tests.support.handing_in import HEADINGS, as_csv, dry_rows, laid_out
from tests.support.reports import register
from tests.support.written_files import cells_of, xlsx

COMMAND = ["--mark", "class", "-o", "marks.xlsx"]
AGAIN = [*COMMAND, "--from", "marks.xlsx", "--feedback", "back"]
KINDS = "upload", "starter", "named", "Moodle", "Classroom"


class Pupil(NamedTuple):
    """Each has a wrong temperature of their own, which their feedback quotes, and which shows whose a row is."""

    letter: str
    kind: str
    top: int = 32

    @property
    def name(self):
        return f"Pupil {self.letter}"

    @property
    def own_number(self):
        return f"3{ord(self.letter)}.25"

    @property
    def comment(self):
        return f"Private to {self.letter}."

    def file(self, place):
        """Returns the path and the contents. `place` is this one's in the download, which numbers files by it."""
        rows = [HEADINGS, *dry_rows(altitudes=range(self.top + 1))]
        rows[5][1], copy = float(self.own_number), f"({place})" if place else ""
        if self.kind == "starter":
            start = [["Your name", self.name], ["What to find"]]
            return f"starter{copy}.xlsx", xlsx({"Start": cells_of(start), "Mine": cells_of(rows)})
        paths = {
            "upload": f"output{copy}.csv",
            "named": f"{self.name}.csv",
            "Moodle": f"Pupil Z_{ord(self.letter)}_assignsubmission_file_/work.csv",
            "Classroom": f"Pupil Z - Atmosphere{copy}.csv" if place < 2 else f"{self.name} - Atmosphere.csv",
        }
        return paths[self.kind], as_csv(rows)


def download(pupils):
    shutil.rmtree("class", ignore_errors=True)
    laid_out(Path("class"), dict(pupil.file(place) for place, pupil in enumerate(pupils)))


def owner(text):
    (code,) = set(re.findall(r"3(\d\d)\.25", text))
    return chr(int(code))


def comment_on_everyone():
    book = openpyxl.load_workbook("marks.xlsx")
    top, *rows = book["Class"].iter_rows(min_row=6, max_row=6 + len(register("marks.xlsx")))
    for row in ({heading.value: cell for heading, cell in zip(top, row, strict=True)} for row in rows):
        letter = owner(row["Feedback"].value)
        row["Comment"].value, row["Marks 3"].value = Pupil(letter, "").comment, ord(letter) / 100
    book.save("marks.xlsx")


def marked_again(seed):
    """Yields the class after each marking, and those who have handed in nothing new since the teacher last typed."""
    chance, kind = random.Random(seed), KINDS[seed % len(KINDS)]
    late = [Pupil(letter, kind) for letter in "ABCDEFG"]
    pupils = [late.pop() for _ in range(3)]
    download(pupils)
    assert main(COMMAND) == 0
    for _ in range(2):
        comment_on_everyone()
        before = set(pupils)
        pupils = [each for each in pupils if chance.random() < 0.8]
        pupils = [each._replace(top=each.top + 1) if chance.random() < 0.25 else each for each in pupils]
        pupils += [late.pop() for _ in range(chance.randint(1, 2))]
        chance.shuffle(pupils)
        download(pupils)
        assert main(AGAIN) == 0
        yield pupils, before.intersection(pupils)


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("seed", range(5))
def test_what_was_typed_never_moves_to_another_student_and_is_never_lost(seed):
    typed = set("EFG")
    for pupils, unchanged in marked_again(seed):
        rows = [(owner(row["Feedback"]), row) for row in register("marks.xlsx")]
        for letter, row in rows:
            assert (row["Comment"], row["Marks 3"]) in ((None, 0), (f"Private to {letter}.", ord(letter) / 100))
        assert {letter for letter, row in rows if row["Comment"]} >= typed
        if pupils[0].kind != "Classroom":  # there, these students' names change with their places
            assert {letter for letter, row in rows[: len(pupils)] if row["Comment"]} >= {x.letter for x in unchanged}
        with open("back/marks.csv", encoding="utf-8-sig", newline="") as file:
            assert [row["Comment"] or None for row in csv.DictReader(file)] == [row["Comment"] for _, row in rows]
        typed |= {pupil.letter for pupil in pupils}


@pytest.mark.parametrize("seed", range(5, 10))
def test_no_feedback_file_holds_anything_of_another_students(seed):
    for pupils, _ in marked_again(seed):
        owners = []
        for path in Path("back").glob("*.xlsx"):
            with zipfile.ZipFile(path) as archive:
                whole = path.name + "".join(archive.read(name).decode() for name in archive.namelist())
            owners.append(owner(" ".join(re.findall(r"Found: [\d.]+", whole))))
            for other in (Pupil(letter, "") for letter in "ABCDEFG" if letter != owners[-1]):
                assert [x for x in (other.name, other.comment, other.own_number) if x in whole] == []
        assert sorted(owners) == sorted(pupil.letter for pupil in pupils)


@pytest.mark.parametrize("folder", ["Pupil A", "Atmosphere", "12B/Pupil A"])
def test_starters_with_different_names_are_different_students_in_any_folder(folder):
    starters = {f"{folder}/task {n}.xlsx": Pupil(letter, "starter").file(0)[1] for n, letter in enumerate("ABC")}
    results = mark(laid_out(Path("class"), starters))
    assert [(each.student, owner(each.feedback)) for each in results] == [(f"Pupil {x}", x) for x in "ABC"]


def test_a_platforms_number_keeps_two_names_together_with_a_doubt():
    starters = {f"Pupil A_1_assignsubmission_file_/{x}.xlsx": Pupil(x, "starter").file(0)[1] for x in "BA"}
    (result,) = mark(laid_out(Path("class"), starters))
    assert "The starters have different names in them: Pupil A and Pupil B." in result.doubts


def test_a_comment_follows_a_photograph_that_is_renumbered():
    laid_out(Path("class"), {"photo.jpg": b"one", "photo(1).jpg": b"two"})
    assert main(COMMAND) == 0
    (book := openpyxl.load_workbook("marks.xlsx"))["Class"]["G7"] = "On the first."
    book.save("marks.xlsx")
    laid_out(Path("class"), {"photo.jpg": b"two", "photo(1).jpg": b"one"})
    assert main(AGAIN) == 0
    assert [row["Comment"] for row in register("marks.xlsx")] == [None, "On the first."]
