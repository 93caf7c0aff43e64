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
_DIGEST_LENGTH = 8
_TYPED = "typed"  # in place of a digest, so that no value matches it


def short_digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:_DIGEST_LENGTH]


def _digest_of(value: Value) -> str:
    """Returns a cell's digest. It ignores spacing, since programs differ over the spaces and line ends they keep."""
    return short_digest(" ".join((value if isinstance(value, str) else f"{value:g}").split()).encode())


class Record(NamedTuple):
    """What stands at the end of a row, and lets a later marking tell whose row it is, and what was typed over."""

    number: str  # the platform's own, if any
    handed_in_as: str
    work_digest: str
    cell_digests: tuple[str, ...]  # of what the marking wrote under each of `WRITTEN`

    @property
    def text(self) -> str:
        return json.dumps([*self[:-1], " ".join(self.cell_digests)], ensure_ascii=False)

    @classmethod
    def from_text(cls, text: Value) -> "Record | None":
        try:
            number, handed_in_as, work_digest, digests = map(str, json.loads(str(text)))
        except (ValueError, TypeError):
            return None
        return cls(number, handed_in_as, work_digest, tuple(digests.split()))

    def typed_over(self, cells: Mapping[str, Value]) -> dict[str, Value]:
        pairs = zip(WRITTEN, self.cell_digests, strict=False)
        return {name: cells[name] for name, digest in pairs if name in cells and _digest_of(cells[name]) != digest}


@dataclass(frozen=True)
class Row:
    """What the marking wrote and what the teacher typed, by heading. `typed` may have columns that they added."""

    written: Mapping[str, Value]
    typed: Mapping[str, Value] = field(default_factory=dict)
    number: str = ""
    handed_in_as: str = ""
    work_digest: str = ""

    def __getitem__(self, heading: str) -> Value:
        return self.typed.get(heading, self.written.get(heading, ""))

    @property
    def name(self) -> str:
        name = self[STUDENT]
        return name if isinstance(name, str) else f"{name:.15g}"

    @property
    def total(self) -> Value:
        own = self[OWN_TOTAL]
        return own if own != "" else sum(x for name in MARKS.values() if not isinstance(x := self[name], str))

    @property
    def record(self) -> Record:
        # What was typed still counts as typed, even once the marking has come round to the same value.
        digests = tuple(_TYPED if name in self.typed else _digest_of(self[name]) for name in WRITTEN)
        return Record(self.number, self.handed_in_as, self.work_digest, digests)
