"""What is on `Lesson`: one question at a time, in type for the back row, and far beneath it the plan to print."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from atmos_core.formula.evaluate import Evaluator
from atmos_core.formula.functions import AND, COUNT, IF, IFERROR, INDEX, NOT, OR, first_of
from atmos_core.formula.labels import Label
from atmos_core.formula.tree import Cell, Column, Expr, Range
from atmos_core.inputs.catalogue import (
    EXAMPLE,
    FURTHER_GROUPS,
    HUMID,
    SCALE_HEIGHTS,
    SEA_LEVEL,
    SOUND_AND_VISCOSITY,
    layer_inputs,
    what_if_inputs,
)
from atmos_core.layout import Block, Columns, Gap, Group, Item, Line, Page, Panel, ScreenOnly, Section, stack
from atmos_core.model.atmosphere import Atmosphere
from atmos_core.sheets.declaration import sheet
from atmos_core.sheets.lesson.asking import LessonQuestion
from atmos_core.sheets.lesson.plan import plan
from atmos_core.status.inputs import bounds_rule

_TASK = "Give an hour's lesson: ask a question, have the class predict, try it, and then reveal the answer."
_ABOUT = (
    "Choose a question, and have the class predict. Try it on the sheet that is lit up, come back to this tab, and "
    "reveal the answer. Print this sheet for the plan. In LibreOffice, hold Ctrl as you click a link."
)
_PRINTED = "The plan, for the teacher. Have the class predict each answer. You can stop at the end of any part."
_CHANGED = "An input has changed, so the numbers in these answers may not match the sheets. The bar above names it."
_STILL_TYPED = "A value is still typed in a yellow cell on What if. Delete it before you go on to another question."
# A drop-down shows its arrow in the next cell. LibreOffice drops plain spaces from the start of a stored value.
_CLEAR_OF_THE_ARROW = "\N{NO-BREAK SPACE}" * 5
_MINUTES_FOR_A_QUESTION = 3
_COLUMN, _COLUMNS = 50, 24
_FIRST_COLUMN = 60  # it holds the link to Start
_ROWS_BEFORE_THE_PLAN = 45  # so that no screen shows its answers by accident


class _Plan(NamedTuple):
    """The plan's columns, which the screen looks its words up in."""

    part: list[Cell]
    number: list[Cell]
    ask: list[Cell]
    do: list[Cell]
    answer: list[Cell]


@sheet("Lesson", Group.BEGIN, "Questions for an hour's lesson, with hidden answers, and a plan to print")
def lesson(atmosphere: Atmosphere) -> Page:
    parts = plan(atmosphere.settings)
    cells = _plan_cells(parts)
    screen = ScreenOnly(stack(_screen(atmosphere, parts, cells), Gap(_ROWS_BEFORE_THE_PLAN)))
    body = stack(Columns([_FIRST_COLUMN, *[_COLUMN] * (_COLUMNS - 1)]), screen, _printed_plan(cells))
    return Page(
        f"Lesson: {atmosphere.settings.title[0].lower()}{atmosphere.settings.title[1:]}",
        _ABOUT,
        body,
        task=_TASK,
        printed_sides=2,
        printed_note=_PRINTED,
        stands_alone=True,
        cursor=atmosphere.inputs["lesson_number"],
    )


def _across(*rows: Sequence[Item], columns: Sequence[int], height: int = 0) -> Panel:
    return Panel(*rows, widths=[_COLUMN * count for count in columns], height=height)


def _plan_cells(parts: Mapping[str, Sequence[LessonQuestion]]) -> _Plan:
    cells = _Plan([], [], [], [], [])
    for number, (name, questions) in enumerate(parts.items(), 1):
        heading = f"Part {number}: {name} ({_MINUTES_FOR_A_QUESTION * len(questions)} minutes)"
        for question in questions:
            cells.part.append(Cell(heading if question is questions[0] else None))
            cells.number.append(Cell(len(cells.number) + 1))
            cells.ask.append(Cell(question.ask))
            cells.do.append(Cell(f"On {question.sheet}, {question.do}"))
            cells.answer.append(Cell(question.answer))
    return cells


def _printed_plan(cells: _Plan) -> Block:
    headings = [Item(text, "heading", align="left") for text in ("Part", "No.", "Ask", "Do", "The answer, and why")]
    rows = (
        [Item(part, "question" if part.content else "prose"), *(Item(cell, "paragraph", align="left") for cell in rest)]
        for part, *rest in zip(*cells, strict=True)
    )
    return stack(Section("The whole lesson"), _across(headings, *rows, columns=(3, 1, 5, 6, 9)))


def _screen(atmosphere: Atmosphere, parts: Mapping[str, Sequence[LessonQuestion]], cells: _Plan) -> Block:
    questions = [question for some in parts.values() for question in some]
    number, reveal = atmosphere.inputs["lesson_number"], atmosphere.inputs["lesson_reveal"]
    is_a_question = IF(bounds_rule(number).fault.eq(""), number <= len(questions), False)
    usable = Cell(is_a_question, label=Label("There is such a question"))
    revealed = Cell(IFERROR(AND(usable, reveal.eq(number)), False), label=Label("Its answer is shown"))

    def looked_up(column: Range, otherwise: str = "") -> Expr:
        return IF(usable, INDEX(column, number), otherwise)

    asked = Cell(looked_up(Range(cells.ask), f"Choose a question from 1 to {len(questions)}."), "lesson_question")
    answer = Cell(IF(revealed, INDEX(Range(cells.answer), number), ""), "lesson_answer")
    choosing = [
        Item("Question", "subheading", align="left", size=18),
        Item(number, align="center", choices=Range(cells.number), size=18),
        Item(looked_up(_places(parts).whole), "subheading", align="left", size=14),
    ]
    on_sheet = Column.of([question.sheet for question in questions], Label("Sheet"), "The questions")
    needed = Cell(looked_up(on_sheet.whole), label=Label("The sheet to go to"))
    # The drop-down offers only this question's number, so choosing another question hides the answer again.
    offered = Range([Cell(IF(usable, number, ""), label=Label("The answer that can be shown"))])
    how = f"{_CLEAR_OF_THE_ARROW}◄ It is hidden. To reveal it, choose " & number & " in this yellow cell."
    hint = IF(AND(usable, NOT(revealed)), how, "")
    revealing = [
        Item("Answer", "subheading", align="left", size=18),
        Item(reveal, align="center", highlights=[(NOT(revealed), "spare")], choices=offered, size=18),
        Item(hint, "subheading", align="left", size=14),
    ]
    _, *of_what_if, _ = (atmosphere.inputs[entry.name] for entry in what_if_inputs(atmosphere.settings.world))
    cautions = (_inputs_have_changed(atmosphere, questions), _CHANGED), (COUNT(*of_what_if) > 0, _STILL_TYPED)
    caution = Cell(first_of(*cautions, otherwise=""))
    return stack(
        _across(choosing, columns=(3, 2, 19), height=34),
        Line(Item(asked, "question", align="left", size=24), 84),
        Line(Item(looked_up(Range(cells.do)), "story", align="left", size=16), 62),
        _links(list(dict.fromkeys(on_sheet.values)), needed),
        Gap(),
        _across(revealing, columns=(3, 2, 19), height=34),
        Line(Item(answer, "story", align="left", highlights=[(revealed, "good")], size=20), 166),
        Line(Item(caution, "story", align="left", highlights=[(caution.ne(""), "caution")], size=13), 24),
    )


def _places(parts: Mapping[str, Sequence[LessonQuestion]]) -> Column:
    """Returns where each question stands in the lesson, in words."""
    total, places = sum(map(len, parts.values())), []
    for number, (name, questions) in enumerate(parts.items(), 1):
        place = f"{_CLEAR_OF_THE_ARROW}of {total}.     Part {number} of {len(parts)}: {name}"
        last = f"{place}     (This ends the {'lesson' if number == len(parts) else 'part, so you can stop here'}.)"
        places += [*[place] * (len(questions) - 1), last]
    return Column.of(places, Label("Place"), "The questions")


def _links(sheets: Sequence[str], needed: Cell) -> Block:
    """Returns a link to each of the lesson's sheets. The one that this question needs is lit up."""
    links = [
        Item(f"► {name}", align="left", link=name, highlights=[(needed.eq(name), "lit")], size=13) for name in sheets
    ]
    return _across(links, columns=[_COLUMNS // max(len(sheets), 1)] * len(sheets), height=28)


def _inputs_have_changed(atmosphere: Atmosphere, questions: Sequence[LessonQuestion]) -> Cell:
    """Whether the model differs from the one that gave the answers. What a question asks to be typed does not count."""
    settings, number = atmosphere.settings, atmosphere.inputs["lesson_number"]
    further = (entry for group in FURTHER_GROUPS.values() for entry in group)
    of_layers = (entry for layer in atmosphere.layers for entry in layer_inputs(layer.number))
    differences = []
    for entry in (*SEA_LEVEL, *of_layers, *HUMID, *further):
        if settings.uses(entry.name) and entry not in (*SOUND_AND_VISCOSITY, *SCALE_HEIGHTS):
            differs = atmosphere.inputs[entry.name].differs_from(settings.values[entry.name])
            typed_in = [n for n, each in enumerate(questions, 1) if any(entry.name in edits for edits in each.edits)]
            differences.append(AND(differs, *map(number.ne, typed_in)) if typed_in else differs)
    for cell in (atmosphere.inputs[entry.name] for entry in EXAMPLE):
        differences.append(cell.differs_from(Evaluator().value(cell)))
    return Cell(IFERROR(OR(*differences), True), label=Label("An input has changed"))
