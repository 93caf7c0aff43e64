"""A student's row in the register: what the marking gave, and what the teacher has typed over it."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

Value: TypeAlias = str | float

TASKS = (1, 2, 3)
STUDENT, FILE, TOTAL, COMMENT, CHECK, FEEDBACK = "Student", "File", "Total", "Comment", "Check", "Feedback"
VERDICTS = {task: f"Task {task}" for task in TASKS}
MARKS = {task: f"Marks {task}" for task in TASKS}
OWN_TOTAL = "Your total"  # it is there only once a total has been typed over
PAGE, RECORD = "Page", "Record"
SUMMARY = "Summary"  # the title of what lies beneath the register
WRITTEN = (STUDENT, FILE, *VERDICTS.values(), *MARKS.values(), CHECK, COMMENT, FEEDBACK)
OURS = (*WRITTEN, TOTAL, PAGE, RECORD)
_DIGEST_LENGTH = 8
_TYPED = "typed"  # in place of a digest, so that no value matches it


def short_digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:_DIGEST_LENGTH]


def as_text(value: Value) -> str:
    return value if isinstance(value, str) else f"{value:.15g}"


def _digest_of(value: Value) -> str:
    """Returns a cell's digest. It ignores spacing, since programs differ over the spaces and line ends they keep."""
    return short_digest(" ".join((value if isinstance(value, str) else f"{value:g}").split()).encode())


class Source(NamedTuple):
    """Whose work a row is for. A report from release 1.2.0 has only the first three."""

    number: str = ""  # the platform's own
    handed_in_as: str = ""
    work_digest: str = ""  # of the numbers
    name: str = ""  # from the platform, or typed in a starter
    contents_digest: str = ""  # of the files' bytes
    is_absent: bool = False  # the row was kept from an earlier report


class Record(NamedTuple):
    """What stands at the end of a row, and lets a later marking tell whose row it is, and what was typed over."""

    source: Source
    cell_digests: tuple[str, ...]  # of what the marking wrote under each of `WRITTEN`

    @property
    def text(self) -> str:
        return json.dumps([*self.source[:3], " ".join(self.cell_digests), *self.source[3:]], ensure_ascii=False)

    @classmethod
    def from_text(cls, text: Value) -> "Record | None":
        try:
            number, handed_in_as, work_digest, digests, *newer = map(str, json.loads(str(text)))
            name, contents_digest, is_absent = newer or ("", "", "")
        except (ValueError, TypeError):
            return None
        source = Source(number, handed_in_as, work_digest, name, contents_digest, is_absent == str(True))
        return cls(source, tuple(digests.split())) if len(digests.split()) == len(WRITTEN) else None

    def has(self, heading: str, value: Value) -> bool:
        """True if the marking wrote this value under the heading."""
        return (heading, _digest_of(value)) in zip(WRITTEN, self.cell_digests, strict=False)

    def typed_over(self, cells: Mapping[str, Value]) -> dict[str, Value]:
        return {name: cells[name] for name in WRITTEN if name in cells and not self.has(name, cells[name])}


@dataclass(frozen=True)
class Row:
    """What the marking wrote and what the teacher typed, by heading. `typed` may have columns that they added."""

    written: Mapping[str, Value]
    typed: Mapping[str, Value] = field(default_factory=dict)
    source: Source = field(default_factory=Source)

    def __getitem__(self, heading: str) -> Value:
        return self.typed.get(heading, self.written.get(heading, ""))

    @property
    def name(self) -> str:
        return as_text(self[STUDENT])

    @property
    def total(self) -> Value:
        own = self[OWN_TOTAL]
        return own if own != "" else sum(x for name in MARKS.values() if not isinstance(x := self[name], str))

    @property
    def record(self) -> Record:
        # What was typed still counts as typed, even once the marking has come round to the same value.
        digests = tuple(_TYPED if name in self.typed else _digest_of(self[name]) for name in WRITTEN)
        return Record(self.source, digests)
