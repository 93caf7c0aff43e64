"""The `Real data` sheet: observations over the ISA."""

from atmos_core.formula.functions import AND, COUNTIF, IF, IFERROR, INDEX, MATCH, MAX, MIN, OR, SUM, first_of
from atmos_core.formula.tree import Cell, Column, Expr
from atmos_core.inputs.catalogue import REAL_DATA
from atmos_core.model import real_data
from atmos_core.model.atmosphere import columns
from atmos_core.model.real_data import Observed
from atmos_core.physics import water
from atmos_core.physics.constants import PA_PER_MBAR
from atmos_core.sheets.book import Book, air_workings
from atmos_core.sheets.overlay import Curves, points_over
from atmos_core.sheets.page import (
    GUTTER,
    MILLIBARS,
    ONE,
    THREE,
    TOP,
    TWO,
    Fact,
    Field,
    Group,
    Page,
    area_columns,
    labels,
    shown,
    working,
)
from atmos_core.xlsx.charts import Chart
from atmos_core.xlsx.sheet import Block

_MADE_UP = (
    (0.1, 17.2, 1004),
    (1.5, 9.1, 849),
    (3, 0.4, 706),
    (5.5, -16.3, 513),
    (8, -34.9, 364),
    (10.5, -52.6, 251),
    (13, -58.1, 170),
    (16, -57.4, 106),
)
_COLUMNS, _CHARTS, _POINTS, _CHART_ROWS = 8, 9, 81, 18
_PROBLEMS = {
    real_data.TEXT: "Some rows hold text where a number should be. Retype it, or clear it.",
    real_data.NO_ALTITUDE: "Some rows have no altitude, and are left out.",
    real_data.OUTSIDE: "Some rows lie outside the model, and are left out. Is h in km?",
    real_data.SUSPECT: "Suspect rows are left out of the fit. Is T in °C and P in mbar, with no markers such as -99.9? "
    "Are the Inputs the Earth's?",
}


def real_data_sheet(book: Book) -> Page:
    h, T, P = area_columns(REAL_DATA, book.settings.pasted.get(REAL_DATA.name, _MADE_UP))
    model = Observed(book.atmosphere, h, T, P)
    about = "Paste observations into the yellow columns, as values, with geopotential h. Either T or P may be missing."
    widths = [72, 72, 80, 72, 80, 84, 84, 92, GUTTER, 570, 60] + [80] * 13 + [780]
    page = book.page("Real data", Group.EXPLORE, widths, "How good is the model?", about)
    rates = [
        Fact("Troposphere's lapse rate /K per km, observed (a straight-line fit)", model.lapse_rate, TWO, "result"),
        Fact("The same in the model, lapse_1", shown(book.k["lapse_1"]), TWO, "result"),
    ]
    heading = page.facts(TOP, 0, _COLUMNS - 1, rates)
    fields = [Field(name, column, role="input") for name, column in (("h /km", h), ("T /°C", T), ("P /mbar", P))]
    fields += [Field("ISA T /°C", model.isa_T, ONE), Field("ISA P /mbar", model.isa_P, MILLIBARS)]
    fields += [Field("T − ISA /K", model.T_difference, "+0.0;-0.0;0.0")]
    fields += [Field("P − ISA /%", model.P_difference, "+0.0%;-0.0%;0.0%"), Field("Row", model.status)]
    page.table(heading, 0, fields)
    page.name_area(REAL_DATA, heading + 1, 0)
    trouble = OR(*map(model.status.eq, _PROBLEMS))
    page.highlight(Block(heading + 1, _COLUMNS - 1, h.rows), trouble, "caution")
    steps = [working("Text", model.text), working("h used /km", model.inside, THREE), *air_workings(model.air)]
    steps += [working("h to fit", model.fit_h, THREE), working("T to fit", model.fit_T, ONE)]
    page.table(heading - 1, _CHARTS + 2, steps, heading_rows=2)
    page.text(TOP, _CHARTS, 1, _message(page, heading - 1, _CHARTS + 2 + len(steps), model, T, P), "message", rows=2)

    row = heading + 1
    for chart in _charts(book, model, T, P):
        row = page.chart(chart, row, _CHARTS, rows=_CHART_ROWS)
    page.frozen = (heading + 1, 0)
    page.print_to(row, _CHARTS + 1)
    return page


def _message(page: Page, row: int, column: int, model: Observed, T: Column, P: Column) -> Expr:
    """Puts its workings at `row` and `column`."""
    # Even one example row that is left would mix an invented point with real ones.
    made_up_T, made_up_P = (Column.of([example[i] for example in _MADE_UP]) for i in (1, 2))
    left = Column(len(_MADE_UP), IFERROR(IF(AND(T.eq(made_up_T), P.eq(made_up_P)), 1, 0), 0))
    statuses, words = (Column.of(list(side)) for side in (_PROBLEMS, _PROBLEMS.values()))
    found = Column(statuses.rows, MIN(COUNTIF(model.status.whole, statuses), 1))
    fields = [working("Made-up T", made_up_T), working("Made-up P", made_up_P), working("Still there", left)]
    fields += [working("Problem", statuses), working("Found", found), labels("Message", words)]
    page.table(row, column, fields, heading_rows=2)
    return first_of(
        (SUM(found.whole) > 0, INDEX(words.whole, MATCH(1, found.whole, 0))),
        (SUM(left.whole) > 0, "The example rows are made up. Clear them all, then paste your own."),
        otherwise="Rows compared with the model: " & COUNTIF(model.status.whole, real_data.USED),
    )


def _charts(book: Book, model: Observed, T: Column, P: Column) -> list[Chart]:
    k, atmosphere, inside = book.k, book.atmosphere, model.inside
    lowest = Cell(MIN(inside.whole, 0))
    highest = Cell(IF(MAX(inside.whole) > 0, MAX(inside.whole), atmosphere.levels[2].h))
    point, home = Column.counting(_POINTS), columns(_POINTS)
    h = home(lowest + (highest - lowest) * point / (_POINTS - 1))
    air = atmosphere.air_at(h, home)
    isa = Curves("ISA", h, home(water.celsius(k, air.T)), home(air.p / PA_PER_MBAR))
    counters = [working("From /km", [lowest], THREE), working("To /km", [highest], THREE), working("Point", point)]
    book.add_chart_data("Real data: the ISA", [*counters, *isa.fields, *air_workings(air)])
    return points_over(book, isa, "Observed", inside, [(T, T), (P, P)])
