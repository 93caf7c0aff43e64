"""Who handed in what: the students in a folder, or in a download from a school's platform.

Files are put together only where their names show that they are one student's. Any others are kept apart.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from atmos_core.basics.errors import InputError
from atmos_core.marking.collect.folders import FileOrFolder, OnDisk, in_order
from atmos_core.marking.collect.names import person_in, printable

STUDENT_LIMIT = 1000
_FILES_FOR_EACH = 10  # in a download that has all its files side by side
_ARCHIVE_MB = 200  # for an archive inside the download, which is held in memory
_MOST_WRAPPERS = 8
_FEW = 3  # so few files in a lone folder may well be one student's

_MOODLE = re.compile(r"(?P<name>.+?)_(?P<number>\d+)_assignsubmission_[a-z]+_?(?P<file>.*)")
_CANVAS = re.compile(
    r"(?P<name>[^_]+(?:_[^\d_][^_]*)*?)(?:_LATE|_late)?_(?P<number>\d+)_(?:(?P<order>\d+)_|(?=text|link))(?P<file>.*)"
)
_RESUBMITTED = re.compile(r"-\d+(?=\.\w+$|$)")
_SECOND_COPY = re.compile(r" ?\(\d+\)$")
_SUBMITTED, _WORKING = "submitted files", "working files"
_VERSION = re.compile(r"version (\d+)", re.IGNORECASE)
_THE_CHALLENGE = re.compile(r"atmos|bpho|\bisa\b", re.IGNORECASE)
_A_STUDENT = re.compile(r"(student|pupil|candidate)[ _-]+(\d+|[a-z]{1,2})$", re.IGNORECASE)
_THE_TEACHERS = re.compile(r"(marks|feedback|worksheets)\b.*", re.IGNORECASE)
_NO_OWNER = "The download does not say whose work this is. Look it up on the platform."
_SAME_NAME = "Another row has this name. See whether it is a second student, or work that was handed in again."


@dataclass(frozen=True)
class HandIn:
    """One student's files and folders. A name `from_platform` outranks any that the student has typed."""

    name: str
    entries: tuple[FileOrFolder, ...]
    path: Path
    from_platform: bool = False
    number: str = ""  # the platform's own, for the student
    may_hold_namesakes: bool = False  # the download tells students apart by their names alone
    notes: tuple[str, ...] = ()
    doubts: tuple[str, ...] = ()


class Download(NamedTuple):
    layout: str  # it completes the sentence "It was taken for …"
    hand_ins: list[HandIn]


def download_at(path: Path) -> Download:
    top: FileOrFolder = OnDisk(path)
    try:
        if not path.exists():
            raise InputError(f"There is no file or folder {path}.")
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
    # A folder is given as a class. An archive may as well be one student's.
    download = _class_in(top) if top.is_folder else _class_within(top) or Download("one student's work", [_alone(top)])
    if len(download.hand_ins) > STUDENT_LIMIT:
        raise InputError(f"{path} holds more than the limit of {STUDENT_LIMIT:,} students. Mark one class at a time.")
    if not download.hand_ins:
        raise InputError(f"{path} holds no work. Put a file, or a folder of files, in it for each student.")
    return download._replace(hand_ins=sorted(download.hand_ins, key=lambda each: in_order(each.name)))


def _listing(folder: FileOrFolder) -> list[FileOrFolder]:
    """Returns what a folder holds, less any archive that has been unpacked beside itself."""
    if len(entries := folder.children(STUDENT_LIMIT * _FILES_FOR_EACH)) > STUDENT_LIMIT * _FILES_FOR_EACH:
        raise InputError(f"{folder.path} holds more than the limit of {STUDENT_LIMIT:,} students' files.")
    folders = {entry.name for entry in entries if entry.is_folder}
    return [entry for entry in entries if not (entry.is_archive and entry.stem in folders)]


def _class_in(folder: FileOrFolder, depth: int = 0) -> Download:
    entries = _listing(folder)
    if found := _from_a_platform(folder, entries):
        return found
    lone = _without_the_teachers(entries)
    if len(lone) == 1 and (inner := _class_within(lone[0], depth + 1)):
        return inner
    return Download("a plain folder, with a file or a folder for each student", _with_doubts_of_namesakes(entries))


def _class_within(entry: FileOrFolder, depth: int = 0) -> Download | None:
    """Returns the class in a lone folder or archive, or None if it is one student's."""
    if depth > _MOST_WRAPPERS or not (entry.is_folder or entry.is_archive):
        return None
    try:
        folder = entry if entry.is_folder else entry.as_folder(_ARCHIVE_MB)
        entries = _without_the_teachers(_listing(folder))
    except InputError:
        if depth:  # it is one student's, whose record will say why it cannot be read
            return None
        raise
    if found := _from_a_platform(folder, entries):
        return found
    if len(entries) == 1 and (inner := _class_within(entries[0], depth + 1)):
        return inner
    owner = person_in(entry.stem)
    people = {person_in(each.stem) for each in entries} - {"", owner}
    is_one_students = _A_STUDENT.match(entry.stem) and not any(_A_STUDENT.match(each.stem) for each in entries)
    if is_one_students or len(people) < (2 if owner else 1):
        return None
    download = _class_in(folder, depth)
    if len(entries) > 1 and len(people) <= (_FEW if _looks_like_a_full_name(owner) else 1):
        doubt = f"The files in {printable(entry.name)} were taken for separate students. See whether they are one's."
        return download._replace(hand_ins=[replace(each, doubts=(*each.doubts, doubt)) for each in download.hand_ins])
    return download


def _looks_like_a_full_name(words: str) -> bool:
    return len(words.split()) > 1 and not re.search(r"\d", words)


def _without_the_teachers(entries: Iterable[FileOrFolder]) -> list[FileOrFolder]:
    """Leaves out what is named like a teacher's file. This serves only to find the level that the students are at."""
    return [entry for entry in entries if not _THE_TEACHERS.fullmatch(entry.name)]


def _alone(entry: FileOrFolder) -> HandIn:
    return HandIn(printable(entry.stem), (entry,), entry.path)


def _with_doubts_of_namesakes(entries: Sequence[FileOrFolder]) -> list[HandIn]:
    """Returns each entry as a student of its own, with a doubt if another has the same person's name."""
    people: dict[str, list[FileOrFolder]] = defaultdict(list)
    for entry in entries:
        people[person_in(entry.stem)].append(entry)

    def with_doubt(entry: FileOrFolder) -> HandIn:
        other = next((each for each in people[person_in(entry.stem)] if each is not entry), None)
        if other is None or not person_in(entry.stem):
            return _alone(entry)
        doubt = f"{entry.name} and {other.name} were marked apart. See whether they are one student's."
        return replace(_alone(entry), doubts=(doubt,))

    return list(map(with_doubt, entries))


def _from_a_platform(folder: FileOrFolder, entries: Sequence[FileOrFolder]) -> Download | None:
    readers: dict[str, Callable[[], list[HandIn]]] = {
        "Microsoft Teams": lambda: _from_teams(folder, entries),
        "Moodle": lambda: _numbered(_MOODLE, entries),
        "Canvas": lambda: _numbered(_CANVAS, entries),
        "Google Classroom": lambda: _from_classroom(entries),
    }
    for platform, read in readers.items():
        if hand_ins := read():
            return Download(f"a download from {platform}", hand_ins)
    return None


def _is_most(some: int, entries: Sequence[FileOrFolder]) -> bool:
    return some > 0 and 2 * some >= len(_without_the_teachers(entries))


def _numbered(pattern: re.Pattern[str], entries: Sequence[FileOrFolder]) -> list[HandIn]:
    """Returns the students of Moodle or Canvas, which begin each file's name with the student's name and number."""
    matches = {entry: match for entry in entries if (match := pattern.fullmatch(entry.name))}
    if not _is_most(len(matches), entries):
        return []
    students: dict[tuple[str, str], dict[str, FileOrFolder]] = defaultdict(dict)
    for entry, match in sorted(matches.items(), key=lambda pair: int(pair[1].groupdict().get("order") or 0)):
        # Canvas adds -1 to the name of a file that is handed in again, and gives it a higher number.
        is_a_copy = pattern is _CANVAS and _is_resubmitted(match, matches.values())
        file = _RESUBMITTED.sub("", match["file"]) if is_a_copy else entry.name
        students[match["name"], match["number"]][file] = entry
    found = [
        HandIn(printable(name), (*files.values(),), next(iter(files.values())).path, True, number)
        for (name, number), files in students.items()
    ]
    return found + _strays(entry for entry in entries if entry not in matches)


def _is_resubmitted(match: re.Match[str], others: Iterable[re.Match[str]]) -> bool:
    """True if the file, or its original, is among the student's: work.csv or work-1.csv, but not a lone task-1.csv."""
    original = _RESUBMITTED.sub("", match["file"])
    return any(other["number"] == match["number"] and other["file"] == original for other in others)


def _from_classroom(entries: Sequence[FileOrFolder]) -> list[HandIn]:
    """Returns the students of Google Classroom, which names each file for the student and the work, around a dash.

    The work's name is on the side that the files have in common.
    """
    stems = {entry: _SECOND_COPY.sub("", entry.stem) for entry in entries if not entry.is_folder}
    sides = {entry: parts for entry, stem in stems.items() if len(parts := stem.split(" - ", 1)) == 2}
    if not _is_most(len(sides), entries):
        return []
    people = [{person_in(parts[side]) for parts in sides.values()} - {""} for side in (0, 1)]
    if not any(people):
        return []
    side = 0 if len(people[0]) >= len(people[1]) else 1
    users = Counter(title for _, title in {(parts[side], person_in(parts[1 - side])) for parts in sides.values()})
    groups: dict[tuple[str, str], list[FileOrFolder]] = defaultdict(list)
    for entry, parts in sides.items():
        title = person_in(parts[1 - side])
        # A copy's (1) may be a second student's of the same name, and an unknown title may be another name.
        is_plain = person_in(parts[side]) and (not title or users[title] > 1) and stems[entry] == entry.stem
        groups[parts[side], "" if is_plain else entry.name].append(entry)
    if all(apart for _, apart in groups):
        return []
    counts, found = Counter(name for name, _ in groups), []
    for (name, _), files in groups.items():
        if person_in(name):
            work = HandIn(printable(name), (*files,), files[0].path, from_platform=True)
            is_only = counts[name] == 1
            found.append(replace(work, may_hold_namesakes=True) if is_only else replace(work, doubts=(_SAME_NAME,)))
    named = {entry for each in found for entry in each.entries}
    return found + _strays(entry for entry in entries if entry not in named)


def _strays(entries: Iterable[FileOrFolder]) -> list[HandIn]:
    """Returns each entry that is not named in the platform's way as a student of its own, with a doubt."""
    return [replace(_alone(entry), doubts=(_NO_OWNER,)) for entry in entries]


def _from_teams(folder: FileOrFolder, entries: Sequence[FileOrFolder]) -> list[HandIn]:
    """Returns the students of Teams, whose folders go by student, then by assignment, and then by version."""
    named = {entry.name.casefold(): entry for entry in (*entries, folder) if entry.is_folder}
    if _SUBMITTED not in named:
        return []
    found = {each.name: each for each in map(_latest_in, _listing(named[_SUBMITTED]))}
    for student in map(_latest_in, _listing(named[_WORKING]) if _WORKING in named else ()):
        doubt = "Nothing was handed in, so the work in Working files was marked."
        found.setdefault(student.name, replace(student, doubts=(doubt,)))
    return list(found.values())


def _latest_in(student: FileOrFolder) -> HandIn:
    if not student.is_folder:
        return _alone(student)
    inside = _listing(student)
    assignments = [each for each in inside if each.is_folder and not _VERSION.fullmatch(each.name)]
    holders = [each for each in assignments if _THE_CHALLENGE.search(each.name)] or assignments
    entries, notes = [], []
    for contents in (*map(_listing, holders), [each for each in inside if each not in assignments]):
        versions = {int(m[1]): each for each in contents if each.is_folder and (m := _VERSION.fullmatch(each.name))}
        filled = [number for number, each in versions.items() if each.children(1)]
        entries += [each for each in contents if each not in versions.values()]
        if filled:
            entries.append(versions[max(filled)])
        if len(filled) > 1:
            notes.append(f"Of {len(filled)} versions, {versions[max(filled)].name} was marked.")
    notes += [f"The assignment “{each.name}” was not marked." for each in assignments if each not in holders]
    return HandIn(printable(student.name), (*entries,), student.path, from_platform=True, notes=(*notes,))
