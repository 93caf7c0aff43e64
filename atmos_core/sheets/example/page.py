"""What is on `BPhO example`: the table of layers, a table for each layer, and two charts."""

from collections.abc import Callable, Iterator, Sequence

from atmos_core.formula.evaluate import Evaluator
from atmos_core.formula.functions import AND, IF, IFERROR, MID, MIN, is_same
from atmos_core.formula.labels import Label
from atmos_core.formula.tree import Cell, Column, Expr, as_expr
from atmos_core.inputs.catalogue import EXAMPLE
from atmos_core.inputs.cell import InputCell
from atmos_core.layout import (
    Banner,
    Block,
    Field,
    Gap,
    Group,
    Item,
    Page,
    Panel,
    Plot,
    ScreenOnly,
    Section,
    Table,
    Text,
    beside,
    facts,
    stack,
)
from atmos_core.model.atmosphere import MG_R, Atmosphere
from atmos_core.model.profiles import profiles
from atmos_core.physics import dry_air
from atmos_core.sheets.declaration import sheet
from atmos_core.sheets.example.model import PASCALS, Example, ExampleLayer, bpho_figures, example_rules
from atmos_core.sheets.layers import law_name
from atmos_core.sheets.parts import looks
from atmos_core.sheets.parts.defaults import DefaultCurve, any_changed, at_defaults
from atmos_core.sheets.parts.equations import equations
from atmos_core.sheets.parts.input_rows import with_default
from atmos_core.status.checks import AGREEMENT, Check
from atmos_core.xlsx.charts import Axis, Chart, Legend, Series

_NAME, _PURPOSE = "BPhO example", "BPhO's example spreadsheet, with constants of its own"
_TASK = "Task 2: plot pressure against altitude for dry air. This is BPhO's own example, for the first three layers."
_AXIS_STEP_K, _ROOM_TO_COOL_K = 50, 50
_CHART_HEIGHT = 226
_DIGITS = "0.0##"
_CONSTANT_WIDTH = 130


@sheet(_NAME, Group.DRY, _PURPOSE)
def example(atmosphere: Atmosphere) -> Page:
    model = Example(atmosphere)
    page = _page(atmosphere, model, "Inputs", "The yellow cells follow Inputs until you type over them.")
    page.body = stack(page.body, ScreenOnly(Panel([Item("► Inputs", link="Inputs")])))
    page.checks = [*(bpho_figures(model) if atmosphere.settings.is_earth else ()), *_agreement(atmosphere, model)]
    return page


@sheet(_NAME, Group.DRY, _PURPOSE)
def example_alone(atmosphere: Atmosphere) -> Page:
    """The example with plain numbers in its yellow cells, for a workbook that has no Inputs."""
    for entry in EXAMPLE:
        value, default = (Evaluator().value(each.inputs[entry.name]) for each in (atmosphere, at_defaults(atmosphere)))
        atmosphere.inputs[entry.name] = InputCell(entry, value, default)
    return _page(
        atmosphere, Example(atmosphere), "the default", "Change a yellow cell, and the tables and charts follow."
    )


def _page(atmosphere: Atmosphere, model: Example, leader: str, hint: str) -> Page:
    summary, spare = _summaries(model)
    changes = _changes(model)
    cure = ". To go back, see the bottom of the sheet."
    note = Cell(IF(changes.eq(""), hint, f"These differ from {leader}:" & changes & cure))
    going_back = "To go back, copy these four rows onto those at the top"
    tables = stack(
        summary,
        Text(note, "aside", highlights=[(changes.ne(""), "caution")]),
        equations(dry_air.EXAMPLE_TEMPERATURE, dry_air.EXAMPLE_POWER_LAW, dry_air.EXAMPLE_ISOTHERMAL),
        beside(*map(_layer_table, model.layers), gutter=0),
        ScreenOnly(stack(Gap(), Section(going_back), spare)),
    )
    about = (
        "BPhO's example for Task 2: dry air in three layers. As in the original, z is the geopotential altitude, "
        "which lets us treat g as constant."
    )
    body = beside(tables, _charts(atmosphere, model))
    title, task, world = "Standard atmosphere model", _TASK, atmosphere.settings.world
    if not atmosphere.settings.is_earth:
        title = f"The lowest three layers of {world}"
        about = f"BPhO's example for Task 2, moved to {world}. z is geopotential altitude."
        task = f"Task 2: plot pressure against altitude. This is BPhO's layout, for the first three layers of {world}."
    return Page(title, about, body, rules=example_rules(model), task=task)


def _changes(model: Example) -> Cell:
    """The inputs that differ from what they follow, as words."""
    symbols = {"T": "Tstart", "p": "pstart", "top": "zfinish", "lapse": "lapse rate"}
    words: Expr = as_expr("")
    for name, cell in model.inputs.items():
        symbol = " ".join(symbols.get(part, part) for part in name.split("_")[1:])
        words &= IF(IFERROR(is_same(cell, as_expr(cell.default)), False), "", f", {symbol}")
    return Cell(MID(words, 2, 255), label=Label("What differs"))


def _summaries(model: Example) -> list[Block]:
    """BPhO's top table with the constants beneath it, and a spare copy of both as they were built."""
    layers = model.layers
    columns: dict[Label, Sequence[Cell]] = {
        Label(""): [each.layer.name_cell for each in layers],
        Label("zstart", "km", _DIGITS): [each.start.h for each in layers],
        Label("zfinish", "km", _DIGITS): [each.layer.top.h for each in layers],
        Label("Tstart", "K", _DIGITS): [each.start.T for each in layers],
        Label("Tfinish", "K", _DIGITS): [each.layer.top.T for each in layers],
        Label("Lapse rate", "K/km", _DIGITS): [each.layer.lapse_input for each in layers],
        Label("pstart", "Pa", PASCALS): [each.start.p for each in layers],
        Label("pfinish", "Pa", PASCALS): [each.layer.top.p for each in layers],
        MG_R: [model.Mg_R],
    }

    def twins(cell: Cell, digits: str) -> tuple[Item, Item]:
        if isinstance(cell, InputCell):
            return with_default(cell, digits)
        return Item(cell, "boxed", digits), Item(Cell(cell.content), "boxed", digits)

    pairs = {label: [twins(cell, label.digits) for cell in cells] for label, cells in columns.items()}
    symbols = {"g": model.g, "M": model.M, "R": model.R}
    constants = {Label(symbol, cell.entry.unit).heading: with_default(cell) for symbol, cell in symbols.items()}
    return [
        stack(
            Table(*(Field([pair[i] for pair in some], label, "boxed") for label, some in pairs.items())),
            Panel(
                [item for words, pair in constants.items() for item in (Item(words, "number"), pair[i])],
                widths=(_CONSTANT_WIDTH, 0) * len(constants),
                height=24,
            ),
        )
        for i in (0, 1)
    ]


def _layer_table(layer: ExampleLayer) -> Block:
    L = layer.layer.lapse_input
    fields = (Field(column, role="boxed") for column in (layer.z, layer.T, layer.p))
    laws = (each.text.partition(",")[0] for each in (dry_air.EXAMPLE_ISOTHERMAL, dry_air.EXAMPLE_POWER_LAW))
    law = IF(dry_air.is_isothermal(L), *laws)
    table = Table(Banner(Cell(layer.layer.name_cell), *fields))
    return stack(table, Section(law_name(L)), Text(law, "equation"), facts(layer.n, layer.H))


def _charts(atmosphere: Atmosphere, model: Example) -> Block:
    usual = Example(at_defaults(atmosphere)).layers
    grey = DefaultCurve(any_changed(atmosphere, [model.layers[-1].p], _NAME), _NAME, every=2)

    def plot(title: str, axis: Axis, y: Callable[[ExampleLayer], Column], legend: Legend) -> Plot:
        series = []
        for each in model.layers:
            look = looks.layer_look(each.layer.number)._replace(dash=None, marker="plus")
            series.append(Series(each.layer.name_cell, each.z, y(each), look))
        series += grey.series([each.z for each in usual], list(map(y, usual)))
        return Plot(Chart(title, looks.ALTITUDE, axis, series, legend), height=_CHART_HEIGHT)

    coldest, start = MIN(*(each.T.whole for each in model.layers)), _start_of_T_axis(model, usual)
    note = f"Some points are below {start} K. Double-click the T axis to start it lower."
    return stack(
        plot("Atmospheric pressure vs altitude", looks.PRESSURE, lambda each: each.p, "top right"),
        Text(IF(coldest < start, note, ""), "warning"),
        # It shares the legend above, since an edit can take its curve into any corner.
        plot("Atmosphere Temperature vs altitude", looks.KELVIN._replace(minimum=start), lambda each: each.T, "none"),
    )


def _start_of_T_axis(model: Example, usual: Sequence[ExampleLayer]) -> int:
    """Returns a start that leaves room for a cold day, or a high tropopause. Left alone, the axis would start at 0."""
    evaluator = Evaluator()
    as_built, by_default = (min(min(evaluator.column(each.T)) for each in some) for some in (model.layers, usual))
    return max(0, _AXIS_STEP_K * int(min(as_built, by_default - _ROOM_TO_COOL_K) // _AXIS_STEP_K))


def _agreement(atmosphere: Atmosphere, model: Example) -> Iterator[Check]:
    same = AND(*(is_same(cell, as_expr(cell.default)) for cell in model.inputs.values()))
    follows = Cell(same, label=Label("The example follows Inputs"))
    for profile, own in zip(profiles(atmosphere), model.layers, strict=False):
        what = f"Top of layer {own.layer.number}: the layer's sheet, and BPhO example /Pa"
        yield Check(AGREEMENT, what, profile.p.at(-1), own.p.at(-1), applies=follows)
