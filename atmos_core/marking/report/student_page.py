"""A page to hand back: each task's marks and advice, beside the student's curve over the model's."""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise

from atmos_core.basics.quantity_names import PRESSURE
from atmos_core.formula.evaluate import value_of
from atmos_core.formula.functions import AND, IF, LEFT, OR
from atmos_core.formula.labels import Label
from atmos_core.formula.tree import Cell, Column, Expr, Operand
from atmos_core.layout import Block, Gap, Grid, Group, Item, Page, Panel, Plot, ScreenOnly, Section, Text, beside, stack
from atmos_core.marking.collect.our_files import FEEDBACK_NOTE
from atmos_core.marking.records import Curve, TaskResult, Verdict
from atmos_core.marking.report.carrying import Listed, in_brief, verdict_text
from atmos_core.marking.report.class_sheet import CLASS, Register, verdict_colours
from atmos_core.marking.report.register import COMMENT, FILE, MARKS, TOTAL, VERDICTS
from atmos_core.marking.report.task_results import Advice
from atmos_core.rubric.marks import SCHEME
from atmos_core.xlsx.charts import Axis, Chart, Look, Series

_TASKS = {1: "temperature", 2: "pressure", 3: "humid air"}
_TEXT_WIDTH, _CHART_WIDTH, _CHART_HEIGHT = 360, 420, 304
_VERDICT_LINES, _COMMENT_LINES, _PLOTTED_FIGURES = 2, 3, 6
_LONGEST_VERDICT = 255  # the most text that a formula may hold in one piece
_MODEL = Look("#0072B2", width=1.5)
_MODEL_POINTS = Look("#0072B2", None, "square", 3)
_WIDEST_JOINED = 0.2  # of the altitudes: a line across a wider gap would misrepresent the model
_STUDENT = Look("#D55E00", None, "circle", 5)
_FIRST_WRONG = Look("#000000", None, "diamond", 10)


class _PagePlot(Plot):
    elastic = False  # the page is as wide as A4, not as the screen


def page_in_the_report(book: Register, number: int, sheet: str) -> Page:
    """Returns a student's page, whose verdicts, marks and comment follow the register. Pages are numbered from 1."""
    student = book.students[number - 1]
    page = _body(student, book.tasks, lambda heading: book.shown(heading, number))
    body = beside(page, ScreenOnly(Panel([Item(f"◄ {CLASS}", link=CLASS)])))
    return Page(student.row.name or sheet, f"From {student.row[FILE]}", body, name=sheet, group=Group.CLASSROOM)


def page_on_its_own(student: Listed, tasks: Sequence[int], sheet: str) -> Page:
    """Returns a student's page to hand back, which holds no formula, and nothing of anyone else's."""
    row = student.row

    def shown(heading: str) -> str:
        value = row.total if heading == TOTAL else row[heading]
        return value if isinstance(value, str) else f"{value:g}"

    about = FEEDBACK_NOTE if row[FILE] == row.name else f"{FEEDBACK_NOTE}, from {row[FILE]}"
    return Page(row.name or sheet, about, _body(student, tasks, shown), name=sheet, group=Group.CLASSROOM)


def _body(student: Listed, tasks: Sequence[int], shown: Callable[[str], Expr | str]) -> Block:
    width, marked = _TEXT_WIDTH + _CHART_WIDTH, student.marked
    total = _joined("Total: ", shown(TOTAL), f" out of {sum(len(SCHEME[task]) for task in tasks)}")
    lines = _COMMENT_LINES if isinstance(shown(COMMENT), Expr) else 1
    rows: list[list[Block]] = []
    for number in tasks:
        task = marked.result.tasks[number] if marked else None
        marks = Cell(shown(MARKS[number]), label=Label(f"Marks for Task {number}"))
        verdict = Cell(_in_full(shown(VERDICTS[number]), verdict_text(task)))
        account = [
            Section(f"Task {number}: {_TASKS[number]}", width=_TEXT_WIDTH),
            Text(verdict, "message", _VERDICT_LINES, verdict_colours(verdict)),
            Text(_joined("Marks: ", shown(MARKS[number]), f" out of {len(SCHEME[number])}"), "hint"),
            *(_advice(marked.advice[number], task, verdict, marks) if marked and task else ()),
        ]
        charts = [_chart(number, task, task.curve)] if task and task.curve else []
        rows.append(
            [stack(*account, Gap()), *(_PagePlot(each, width=_CHART_WIDTH, height=_CHART_HEIGHT) for each in charts)]
        )
    results = marked.result.tasks.values() if marked else ()
    refusals = dict.fromkeys(task.feedback for task in results if task.verdict is Verdict.UNREADABLE)
    how_read = (*refusals, *marked.result.notes) if marked else ()
    notes = [Section("How the work was read"), *map(Text, how_read)] if how_read else []
    return stack(Text(total, "message", width=width), Text(shown(COMMENT), lines=lines), Grid(*rows), *notes)


def _in_full(shown: Expr | str, marked: str) -> Expr | str:
    """Returns the whole of the marking's verdict, unless the teacher has typed another."""
    if isinstance(shown, str):
        return marked if shown == in_brief(marked) else shown
    return shown if marked == in_brief(marked) else IF(shown.eq(in_brief(marked)), marked[:_LONGEST_VERDICT], shown)


def _joined(lead: str, value: Expr | str, rest: str) -> Operand:
    return f"{lead}{value}{rest}" if isinstance(value, str) else lead & value & rest


def _advice(advice: Advice, task: TaskResult, verdict: Cell, marks: Cell) -> Iterator[Block]:
    """Yields the paragraphs of advice. Each is hidden if it would contradict what the teacher has typed."""
    same_marks = marks.eq(str(task.marks))
    same_verdict = LEFT(verdict, len(task.verdict)).eq(str(task.verdict))
    is_not_passed = AND(
        LEFT(verdict, len(Verdict.CORRECT)).ne(str(Verdict.CORRECT)), OR(same_marks, marks.ne(str(task.out_of)))
    )
    parts = (
        (advice.right, "prose", same_marks),
        (advice.to_mend, "prose", is_not_passed),
        (advice.how, "warning", is_not_passed),
        (advice.further, "prose", AND(same_marks, same_verdict)),
    )
    for paragraphs, role, holds in parts:
        for words in paragraphs:
            if isinstance(verdict.content, Expr):
                held = Cell(words, label=Label("Advice"))
                yield Text(IF(holds, held, ""), role, Item(role=role).letters.lines(words, _TEXT_WIDTH))
            elif value_of(holds):
                yield Text(words, role)


def _rounded(values: Sequence[float | None]) -> list[float | None]:
    return [None if value is None else float(f"{value:.{_PLOTTED_FIGURES}g}") for value in values]


def _chart(number: int, task: TaskResult, curve: Curve) -> Chart:
    group, quantity = f"What the chart of Task {number} plots", curve.quantity.capitalize()
    h = Column.of(_rounded(curve.altitude_km), Label("h", "km"), group)
    heights = curve.altitude_km
    is_sparse = any(b - a > _WIDEST_JOINED * (heights[-1] - heights[0]) for a, b in pairwise(heights))
    columns = {"Model": (curve.model, _MODEL_POINTS if is_sparse else _MODEL), "Yours": (curve.student, _STUDENT)}
    if task.first_wrong and task.verdict is Verdict.INCORRECT and task.first_wrong.found is not None:
        at = task.first_wrong.altitude_km, task.first_wrong.found
        marked = tuple(y if (x, y) == at else None for x, y in zip(curve.altitude_km, curve.student, strict=True))
        columns["First wrong"] = marked, _FIRST_WRONG
    series = [
        Series(name, h, Column.of(_rounded(values), Label(name, curve.unit), group), look)
        for name, (values, look) in columns.items()
    ]
    title = quantity if curve.humidity is None else f"{quantity} for U = {curve.humidity:g}"
    return Chart(title, Axis("h /km"), _axis(curve, Label(quantity, curve.unit).heading), series)


def _axis(curve: Curve, title: str) -> Axis:
    values = [*curve.model, *(value for value in curve.student if value is not None)]
    low, high = min(values), max(values)
    if max(high, -low) >= 1e7:
        return Axis(title, "0E+00")
    if curve.quantity == PRESSURE and max(curve.model) > 200 * min(curve.model) and low > min(curve.model) / 1000:
        return Axis(title, log=True)
    if max(high, -low) >= 1e4:
        return Axis(title, "#,##0")
    # Left to itself, a chart in kelvin starts from absolute zero.
    return Axis(title, minimum=20 * math.floor(low / 20) if curve.unit == "K" and 0 < high < 4 * low else None)
