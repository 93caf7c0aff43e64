"""The back of a student's sheet: the exam questions, with their marks and room to answer."""

from collections.abc import Iterator, Mapping
from string import ascii_lowercase

from atmos_core.layout import Block, Item, Line, Text, stack
from atmos_core.sheets.worksheets.exam_questions import ExamQuestion, Part
from atmos_core.sheets.worksheets.paper import COLUMNS, name_line, split, working_space
from atmos_core.xlsx.records import ROW_HEIGHT

_SPACE = 153
_AXES_COLUMNS = 4


def second_side(student: int, exam: Mapping[int, ExamQuestion]) -> Block:
    total = sum(question.marks for question in exam.values())
    return stack(name_line(f"Student {student}, side 2", total), *(_question(*each) for each in exam.items()))


def lettered(question: ExamQuestion) -> Iterator[tuple[str, Part]]:
    """Each part after its letter, which a question of one part does without."""
    for letter, part in zip(ascii_lowercase, question.parts, strict=False):
        yield f"({letter}) " if len(question.parts) > 1 else "", part


def with_marks(text: Text, marks: int) -> Block:
    return split(text, Line(Item(f"[{marks}]", "prose", align="right"), ROW_HEIGHT), COLUMNS - 1)


def _question(number: int, question: ExamQuestion) -> Block:
    parts = (with_marks(Text(letter + part.text), len(part.points)) for letter, part in lettered(question))
    space = split(_axes(*question.axes), Text(""), _AXES_COLUMNS) if question.axes else working_space(_SPACE)
    return stack(Text(f"{number}. {question.title}", "subheading"), *parts, space)


def _axes(x: str, y: str) -> Block:
    return stack(Line(Item(y, "axes", align="left"), _SPACE), Line(Item(x, "prose", align="right"), ROW_HEIGHT))
