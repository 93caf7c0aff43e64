"""What `--feedback` writes: a small workbook for each student, and the marks as a CSV file for the mark book."""

import csv
import io
import os
import re
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from pathlib import Path

from atmos_core.basics.errors import InputError
from atmos_core.inputs.files import read_bytes
from atmos_core.layout.binder import bind
from atmos_core.marking.collect.folders import MOST_IN_AN_ARCHIVE, OnDisk
from atmos_core.marking.collect.our_files import is_feedback
from atmos_core.marking.report.carrying import Listed
from atmos_core.marking.report.register import COMMENT, FILE, MARKS, STUDENT, TOTAL, Value, short_digest
from atmos_core.marking.report.student_page import page_on_its_own
from atmos_core.xlsx.names import unique_stem
from atmos_core.xlsx.saving import check_target, remove_if_untouched, save, save_plain
from atmos_core.xlsx.writer import write

_MARK_BOOK, _NUMBER, _PROVISIONAL = "marks.csv", "Platform number", "Provisional"
_MOST_MB = 50
# A spreadsheet would take such text for a formula, a number or a date.
_NOT_TEXT_AS_IT_IS = re.compile(r"[=+\-@\t\r]|[\d\s./:%,-]+$|(true|false)$", re.IGNORECASE)


class HandBack:
    """The feedback files. A student who is only in an earlier report is in the mark book, and has no workbook.

    While what the teacher typed in a row may have been meant for someone else, nothing of that row is handed back.
    """

    def __init__(self, folder: Path, students: Sequence[Listed]) -> None:
        self._folder, self._workbooks, stems = folder, dict[Path, Listed](), ["marks"]
        names = Counter(student.row.name.casefold() for student in students if student.marked)
        for student in students:
            name, which = student.row.name, student.row.source.number or student.row[FILE]
            is_shared = names[name.casefold()] > 1 and which not in ("", name)
            stems.append(unique_stem(f"{name} ({which})" if is_shared else name, stems, "Student"))
            if student.marked and not student.may_be_anothers:
                self._workbooks[folder / f"{stems[-1]}.xlsx"] = student
        self._mark_book = _mark_book(students)
        self.digest = short_digest(self._mark_book)

    @property
    def paths(self) -> list[Path]:
        return [*self._workbooks, self._folder / _MARK_BOOK]

    def check(self, report: Path, force: bool, known_digests: Collection[str]) -> list[str]:
        """Raises unless every file may be written. Returns the digest of any marks.csv of ours, which has no seal."""
        *workbooks, mark_book = self.paths
        if os.path.exists(self._folder) and not os.path.isdir(self._folder):
            raise InputError(f"{self._folder} is a file. Give --feedback a folder.")
        if os.path.abspath(report) in map(os.path.abspath, workbooks):
            raise InputError(f"{report} is the name of a student's feedback. Use -o for another name.")
        for path in workbooks:
            check_target(path, force, another_way="another folder for --feedback")
        if force or not os.path.isfile(mark_book) or not os.path.getsize(mark_book):
            return []
        if (digest := short_digest(read_bytes(mark_book, _MOST_MB))) not in (self.digest, *known_digests):
            raise InputError(
                f"{mark_book} has been edited, or is not from this report, so it was left alone.\n"
                "If it holds nothing that you need, add --force. Otherwise use another folder for --feedback."
            )
        return [digest]

    def clear(self, report: Path) -> tuple[list[str], list[str]]:
        """Removes the stale feedback that nobody has edited. Returns its names, and those of the other stale files."""
        current = {os.path.abspath(path) for path in (*self.paths, report)}
        files = OnDisk(self._folder).children(MOST_IN_AN_ARCHIVE) if os.path.isdir(self._folder) else []
        stale = [file for file in files if os.path.abspath(file.path) not in current]
        removed = [file.name for file in stale if is_feedback(file) and remove_if_untouched(file.path)]
        return removed, [file.name for file in stale if file.name not in removed]

    def write(self, force: bool, progress: Callable[[str], None]) -> None:
        for number, (path, student) in enumerate(self._workbooks.items(), 1):
            progress(f"Feedback {number} of {len(self._workbooks)}")
            assert student.marked
            sheets = bind([page_on_its_own(student, list(student.marked.result.tasks), "Feedback")])
            sheets[0].printing.landscape = False
            save(write(sheets, "Feedback", {}, lambda stage: None), path, force)
        save_plain(self._mark_book, self.paths[-1])


def _mark_book(students: Sequence[Listed]) -> bytes:
    optional = {
        _NUMBER: [each.row.source.number for each in students],
        _PROVISIONAL: [", ".join(MARKS[task] for task in each.provisional) for each in students],
    }
    optional = {heading: column for heading, column in optional.items() if any(column)}
    writer = csv.writer(text := io.StringIO())
    writer.writerow([STUDENT, *MARKS.values(), TOTAL, COMMENT, *optional])
    for n, (row, is_withheld) in enumerate((each.row, each.may_be_anothers) for each in students):
        results = *(row[name] for name in MARKS.values()), row.total, row[COMMENT]
        cells = row.name, *([""] * len(results) if is_withheld else results)
        writer.writerow([*map(_as_a_field, cells), *(column[n] for column in optional.values())])
    return text.getvalue().encode("utf-8-sig")  # without the mark at its start, Excel would garble accents


def _as_a_field(value: Value) -> str:
    if not isinstance(value, str):
        return f"{value:g}"
    return f"'{value}" if _NOT_TEXT_AS_IT_IS.match(value) else value
