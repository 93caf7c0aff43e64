"""The worksheets edition: a page for each student, and then the key, on one sheet so that they print as one job."""

from collections.abc import Sequence
from typing import NamedTuple

from atmos_core.formula.evaluate import Evaluator
from atmos_core.formula.labels import Label
from atmos_core.formula.tree import Column
from atmos_core.inputs.catalogue import STUDENTS, as_typed
from atmos_core.layout import Banner, Block, Field, Form, Gap, Group, Item, Page, PageBreak, Section, Table, Text, stack
from atmos_core.model import quantities as q
from atmos_core.model.atmosphere import Atmosphere
from atmos_core.model.questions import Question, questions, reference
from atmos_core.sheets.declaration import sheet
from atmos_core.sheets.parts.equations import equations
from atmos_core.sheets.worksheet import FIGURES, title

# Nine equal columns, which a student's page merges as it needs. At this scale they leave a tenth of A4's width spare.
_COLUMN, _SCALE = 82, 85
_ON_A_KEY_PAGE = 4
_WORKING_LINES = 3
_CONSTANTS_ON_A_LINE = 5


class _Set(NamedTuple):
    """A question as plain numbers, for every student. Paper cannot follow an edit."""

    question: Question[Column]
    given: Column
    answers: Column


@sheet("Worksheets", Group.CLASSROOM, "A page for each student, and the key")
def class_set(atmosphere: Atmosphere) -> Page:
    student, evaluator = Column.counting(STUDENTS, 1, "Student"), Evaluator()

    def plain(column: Column) -> Column:
        return Column.of(evaluator.column(column), column.label)

    asked = [
        _Set(each, plain(each.given), plain(student.derive(each.answer.label, each.answer.rule)))
        for each in questions(atmosphere, student)
    ]
    data = _data(atmosphere, evaluator)
    pages = [stack(_name_line(n + 1, len(asked)), data, *_questions(asked, n)) for n in range(STUDENTS)]
    keys = [_key(asked, first) for first in range(0, len(asked), _ON_A_KEY_PAGE)]
    first, *others = *pages, *keys
    body = stack(first, *(stack(PageBreak(), page) for page in others))
    about = (
        f"Print this sheet, one-sided: {STUDENTS} pages of one student each, then {len(keys)} pages of the key. "
        "For a smaller class, print only the first pages and the key."
    )
    return Page(title(atmosphere.settings), about, body, many_pages=True, printed_note="", print_scale=_SCALE)


def _across(*rows: Sequence[Item], columns: Sequence[int], height: int = 0) -> Form:
    return Form(*rows, widths=[_COLUMN * n for n in columns], height=height)


def _name_line(student: int, out_of: int) -> Block:
    line = [Item(f"Student {student}", "section"), Item("Name:", "blank line", align="left")]
    score = Item(f"Score:            of {out_of}", "blank line", align="right")
    return stack(_across([*line, score], columns=(2, 5, 2), height=34), Text(FIGURES, "note"))


def _data(atmosphere: Atmosphere, evaluator: Evaluator) -> Block:
    headings = [
        Item("Layer", "subheading"),
        *(Item(label.heading, "subheading", align="right") for label in q.BASE),
    ]
    layers = [
        [
            Item(f"{layer.number}. {layer.name}", "label"),
            *(Item(evaluator.value(x), digits=label.digits) for x, label in zip(layer.base, q.BASE, strict=True)),
        ]
        for layer in atmosphere.layers[:3]
    ]
    laws, units, names = reference(atmosphere)
    settings = atmosphere.settings
    constants = [
        f"{symbol} = {as_typed(settings.values[name])} {settings.inputs[name].unit}".strip()
        for symbol, name in names.items()
    ]
    lines = (constants[n : n + _CONSTANTS_ON_A_LINE] for n in range(0, len(constants), _CONSTANTS_ON_A_LINE))
    return stack(
        _across(headings, *layers, columns=(5, 1, 1, 1, 1)),
        *(Text(",     ".join(line)) for line in lines),
        equations(*laws),
        Text(units, "note"),
    )


def _questions(asked: Sequence[_Set], student: int) -> list[Block]:
    blocks: list[Block] = []
    for n, (question, given, _) in enumerate(asked, 1):
        own, wanted = given.label or Label(""), question.answer.label
        value = Item(given.values[student], "subheading", f'"{own.quantity} = "{own.digits}" {own.unit}"', "right")
        answer = [
            Item(None, "prose"),
            Item("Answer:", "blank line"),
            Item(wanted.unit, "blank line", align="right"),
        ]
        blocks += [
            _across([Item(f"{n}. {question.text}", "subheading"), value], columns=(7, 2)),
            Gap(_WORKING_LINES - 1),
            _across(answer, columns=(6, 2, 1), height=34),
        ]
    return blocks


def _key(asked: Sequence[_Set], first: int) -> Block:
    some = list(enumerate(asked, 1))[first : first + _ON_A_KEY_PAGE]
    banners = (
        Banner(
            f"Question {n}  ({question.answer.allowance})",
            Field(given, width=_COLUMN),
            Field(answers, role="result", width=_COLUMN),
        )
        for n, (question, given, answers) in some
    )
    students = Field(Column.counting(STUDENTS, 1, "Student"), align="center", width=_COLUMN)
    heading = f"The key, for the teacher: questions {some[0][0]} to {some[-1][0]}"
    note = "Each student's given value, then the answer in bold. In brackets is how far out an answer may be."
    return stack(Section(heading), Text(note, "note"), Table(students, *banners, row_height=22))
