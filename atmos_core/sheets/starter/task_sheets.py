"""The starter's `Task 1` to `Task 3`: a table to fill in, a mark beside each row, and charts that follow."""

from collections.abc import Sequence

import numpy as np

from atmos_core.formula.functions import LEFT, MOD
from atmos_core.formula.labels import Label
from atmos_core.formula.tree import Cell, Column, Expr
from atmos_core.inputs.catalogue import Input
from atmos_core.layout import Block, Field, Form, Grid, Group, Item, Page, Plot, Section, Table, Text, labels, stack
from atmos_core.marking.starter.humid import CHANGE, RATIO
from atmos_core.model import quantities as q
from atmos_core.model.atmosphere import Atmosphere
from atmos_core.sheets.declaration import sheet
from atmos_core.sheets.parts import looks
from atmos_core.sheets.parts.equations import equations
from atmos_core.sheets.starter.checker import CROSS, TICK
from atmos_core.sheets.starter.given import GivenLayer
from atmos_core.sheets.starter.tasks import SCORE, Task, starter
from atmos_core.xlsx.charts import Axis, Chart, Look, Series

_HUMID_ORDER = (q.T_C, q.E_S, RATIO, q.L, CHANGE, q.P_MBAR, q.BOIL, q.DEW)
_WORKING_COLUMNS = {1: 5, 2: 3}  # what the screen has room for, by the number of columns asked
_H_WIDTH, _CELL_WIDTH, _CHECK_WIDTH, _CHART_HEIGHT = 58, 76, 190, 310
# The usual formats of these show no minus sign, and a student's slip may need one. A first section keeps it.
_SIGNED = {
    q.P_PA: "[<1]0.000E+00;[<1000]0.000;#,##0",
    q.P_MBAR: "0.00",
    q.E_S: "[<0.1]0.00E+00;0.000",
    RATIO: "[<0.0001]0.00E+00;0.000000",
}
_HUMIDITY = Input("task_U", "Relative humidity", low=0, high=1, tip="Pick one of the five in the list.")


@sheet("Tasks 1 and 2", Group.DRY, "Dry air")
def dry_tasks(atmosphere: Atmosphere) -> list[Page]:
    parts = starter(atmosphere)
    # Millions written out would run into the axis's title, and an empty chart cannot tell that they are coming.
    pascals = looks.PRESSURE._replace(digits="0.0E+00" if parts.challenge["p_sea"] > 1e6 else "#,##0")
    charts = (q.T_K, "Temperature", looks.KELVIN), (q.P_PA, "Pressure", pascals)
    pages = []
    for task, layers, (plotted, title, axis) in zip(parts.tasks, parts.layer_tables, charts, strict=False):
        asked, heights = list(task.checker.work), task.checker.exercise.altitudes
        layer = Column.of((parts.challenge.layer_at(np.array(heights)) + 1).tolist(), Label("Layer"))
        numbers = Field(layer, align="center", width=52, highlights=[(MOD(layer, 2).eq(0), "default")])
        workings = [
            Field(Column.of([None] * len(heights), Label(f"Working {n}")), role="working", width=_CELL_WIDTH + 4)
            for n in range(1, _WORKING_COLUMNS[len(asked)] + 1)
        ]
        chart = _chart(task, f"Your {title.lower()}", axis, {plotted: looks.MODEL})
        reference = stack(_layer_table(layers, asked), Plot(chart, height=230))
        status = stack(_score(task), _message(task, "Every row is right.", lines=4))
        pages.append(_page(task, status, _table(task, asked, numbers, *workings), reference))
    return pages


@sheet("Task 3", Group.HUMID, "Humid air")
def humid_task(atmosphere: Atmosphere) -> list[Page]:
    if not atmosphere.settings.is_earth:
        return []
    parts = starter(atmosphere)
    task = parts.tasks[-1]
    U = Item("Humidity, task_U", "number"), Item(parts.U, "input", accepts=_HUMIDITY, choices=parts.humidities)
    done = "Every row is right. Pick another task_U, and watch the lapse rate. Dry air, U = 0, has no dew point."
    charts = (
        _chart(task, "Your T and dew point", looks.CELSIUS, {q.T_C: looks.MODEL, q.DEW: looks.SECOND}),
        _chart(task, "Your lapse rate", looks.LAPSE_RATE, {q.L: looks.MODEL}),
        _chart(task, "Your boiling point", looks.BOILING_POINT, {q.BOIL: looks.MODEL}),
        _chart(task, "Your pressure", looks.PRESSURE_MBAR, {q.P_MBAR: looks.MODEL}),
    )
    status = stack(_score(task, *U), _message(task, done, lines=5))
    # The title keeps the first chart out of the frozen rows.
    plots = stack(Section("Your charts"), *(Plot(chart, width=340, height=_CHART_HEIGHT) for chart in charts))
    return [_page(task, status, _table(task, _HUMID_ORDER), plots)]


def _page(task: Task, status: Block, table: Table, beside_it: Block) -> Page:
    subject, what, hint, laws = task.brief
    body = Grid([equations(*laws), status], [table, beside_it])
    title = f"{task.name}: {subject}"
    return Page(title, f"{what} {hint}", body, many_pages=True, printed_note=what, guarded=False, name=task.name)


def _outcomes(text: Expr) -> list[tuple[Expr, str]]:
    return [(LEFT(text, 1).eq(TICK), "good"), (LEFT(text, 1).eq(CROSS), "bad")]


def _table(task: Task, order: Sequence[Label], *further: Field) -> Table:
    checker = task.checker

    def to_fill_in(label: Label) -> Field:
        shown = label._replace(digits=_SIGNED.get(label, label.digits))
        return Field(checker.work[label], shown, "input", width=_CELL_WIDTH, heading=checker.headings[label])

    return Table(
        Field(checker.h, width=_H_WIDTH, heading=checker.h_heading),
        *map(to_fill_in, order),
        labels("Check", task.marks, _CHECK_WIDTH)._replace(highlights=_outcomes(task.marks)),
        *further,
        frozen=True,
    )


def _score(task: Task, *others: Item) -> Block:
    score = Item(Cell(task.score), "result", SCORE.digits, highlights=[(task.score.eq(1), "good")])
    return Form([Item(SCORE.heading, "label"), score, *others])


def _message(task: Task, when_done: str, lines: int) -> Block:
    message = task.checker.message(when_done)
    tick, cross = _outcomes(message)
    return Text(message, "hint", lines, [tick, (cross[0], "caution"), (task.checker.notice.ne(""), "caution")])


def _layer_table(layers: Sequence[GivenLayer], asked: Sequence[Label]) -> Block:
    """Its last columns are the student's, and are not checked."""
    names, tops, lapses = zip(*layers, strict=True)
    bases = [label.called(f"{label.quantity}₀") for label in asked]
    return Table(
        Field(range(1, len(layers) + 1), Label("No."), align="center", width=36),
        labels("Layer's name", names, width=108),
        Field([0, *map(Cell, tops[:-1])], Label("h₀", "km"), width=_H_WIDTH),
        Field(tops, Label("Top", "km"), width=_H_WIDTH),
        Field(lapses, Label("L", "K/km")),
        *(Field([None] * len(layers), label, "working", width=_CELL_WIDTH) for label in bases),
        one_line=True,
    )


def _chart(task: Task, title: str, axis: Axis, curves: dict[Label, Look]) -> Chart:
    """Straight from the student's cells, so that an empty cell is a gap in any program."""
    series = [Series(label.quantity, task.checker.h, task.checker.work[label], look) for label, look in curves.items()]
    return Chart(title, looks.ALTITUDE, axis, series, "top right")
