"""Finding a student's row in an earlier report, by "Whose work it is" in docs/marking.md."""

from pathlib import PurePath

import pytest

from atmos_core.marking.collect.identity import Identity, paired


def file(path, contents="", **more):
    return Identity(contents=contents, file=path, labels=(PurePath(path).stem,), **more)


def series(*contents, trace="contents", stem="work"):
    """Files of one name, as a download numbers them. `trace` is what a report has kept of each."""
    names = [f"{stem}.csv", *(f"{stem}({n}).csv" for n in range(1, len(contents)))]
    return [file(name, **{trace: each}) for name, each in zip(names, contents, strict=True)]


A, B = "Pupil A", "Pupil B"
# Each case has the students, the earlier rows, and the position of the row that each student should be given.
PAIRINGS = {
    "a number outranks a name": ([Identity("7", A)], [Identity("8", A), Identity("7", B)], [1]),
    "another number": ([Identity("7", A, "x")], [Identity("8", A, "x")], [None]),
    "a number on one side only": ([Identity("7", A), Identity("", B)], [Identity("8", B), Identity("", A)], [1, 0]),
    "a name outranks contents": ([Identity("", A, "x")], [Identity("", "", "x"), Identity("", "A, pupil", "y")], [1]),
    "another name": ([file("Pupil A.xlsx", "x", name=B)], [file("Pupil A.xlsx", "x", name=A)], [None]),
    "a name that has been finished": ([file("a.xlsx", "y", name=A)], [file("a.xlsx", "x", name="Pupil")], [0]),
    "namesakes by their contents": (
        [Identity("", A, "y"), Identity("", A, "x")],
        [Identity("", A, "x")],
        [None, 0],
    ),
    "namesakes who have both changed": (
        [Identity("", A, "y"), Identity("", A, "z")],
        [Identity("", A, "x")],
        [None] * 2,
    ),
    "renumbered files": (series("late", "x", "y"), series("x", "y"), [None, 0, 1]),
    "renumbered, with an unusual name": (series("late", "x", stem="sim"), series("x", stem="sim"), [None, 0]),
    "files whose names were swapped": (
        [file("Pupil A.csv", "y"), file("Pupil B.csv", "x")],
        [file("Pupil A.csv", "x"), file("Pupil B.csv", "y")],
        [1, 0],
    ),
    "new work in a file named for its student": ([file("Pupil A.csv", "y")], [file("Pupil A.csv", "x")], [0]),
    "and under a new title": ([file("Pupil A final.xlsx", "y")], [file("pupil a.csv", "x")], [0]),
    "new work in a file named for nobody": (series("y"), series("x"), [None]),
    "new work in one of a series": (series("x", "z", stem="sim"), series("x", "y", stem="sim"), [0, None]),
    "identical files, left as they were": (series("x", "x"), series("x", "x"), [0, 1]),
    "identical files, with one more": (series("x", "x", "x"), series("x", "x"), [None] * 3),
    "identical files, beside rows that were only kept": (
        series("x", "x"),
        [*series("x", "x"), file("work.csv", "x", is_absent=True)],
        [0, 1],
    ),
    "a copy is no evidence": (
        [file("Pupil A.csv", "x"), file("Pupil C.csv", "x")],
        [file("Pupil A.csv", "x"), file("Pupil B.csv", "x")],
        [0, None],
    ),
    "a copy of work that has since changed": (
        [file("Pupil A.csv", "y"), file("Pupil B.csv", "x")],
        [file("Pupil A.csv", "x")],
        [None, None],
    ),
    "equal numbers in other bytes": (
        [file("work.csv", "y", results="r")],
        [file("work.csv", "x", results="r")],
        [None],
    ),
    "1.2.0, renumbered": (series("s", "r", trace="results"), series("r", trace="results"), [None, 0]),
    "1.2.0, right answers that agree": ([file("Pupil B.csv", results="r")], [file("Pupil A.csv", results="r")], [None]),
    "1.1.0, as it was": (series("C", "C", trace="verdicts"), series("C", "C", trace="verdicts"), [0, 1]),
    "1.1.0, reordered": (series("X", "C", trace="verdicts"), series("C", "X", trace="verdicts"), [None] * 2),
    "blanks are nothing in common": ([Identity()], [Identity()], [None]),
}


@pytest.mark.parametrize(("now", "before", "expected"), PAIRINGS.values(), ids=PAIRINGS)
def test_each_student_is_given_their_own_row_or_none(now, before, expected):
    pairs = paired(now, before)
    assert [pairs.get(n) for n in range(len(now))] == expected
