"""The `BPhO example` sheet: a replica of Dr Andrew French's example spreadsheet."""

from atmos_core.formula.functions import IF, MIN
from atmos_core.formula.tree import Cell
from atmos_core.sheets import looks
from atmos_core.sheets.book import Book
from atmos_core.sheets.layers import law_equations, law_name
from atmos_core.sheets.page import GUTTER, TOP, Field, Group, Page, shown
from atmos_core.xlsx.charts import Axis, Chart, Series
from atmos_core.xlsx.styles import Style

_AXIS_STARTS_K = 200
_PASCALS = "[>=10]#,##0;[>=0.01]0.000;0.0E+00"
_TABLE_COLUMNS, _CHARTS = 4, 12


def example_sheet(book: Book) -> Page:
    about = "BPhO's example for Task 2: dry air in three layers. As in the original, z is geopotential altitude."
    widths = [92, 72, 76, 8, 72, 76, 76, 8, 76, 80, 80, GUTTER, 490]
    page = book.page("BPhO example", Group.DRY, widths, "Standard atmosphere model", about)
    layers = book.atmosphere.layers[:3]
    names = [Cell("Stratosphere" if layer.name == "Stratosphere 1" else layer.name) for layer in layers]

    def summary(heading: str, cells: list[Cell], digits: str = "0.0##", columns: int = 1) -> Field:
        return Field(heading, cells, digits, "boxed", columns=columns)

    fields = [
        Field("", names, role="boxed", align="center"),
        summary("zstart /km", [shown(layer.base.h_km) for layer in layers]),
        summary("zfinish /km", [shown(layer.top.h) for layer in layers], columns=2),
        summary("Tstart /K", [shown(layer.base.T_K) for layer in layers]),
        summary("Tfinish /K", [shown(layer.top.T) for layer in layers]),
        summary("Lapse rate /K per km", [shown(layer.base.L_K_per_km) for layer in layers], columns=2),
        summary("pstart /Pa", [shown(layer.base.p_Pa) for layer in layers], _PASCALS),
        summary("pfinish /Pa", [shown(layer.top.p) for layer in layers], _PASCALS),
    ]
    top = page.table(TOP, 0, fields, tall=True) + 1
    page.heights[top - 1] = 8
    page.table(TOP, 10, [summary("Mg/R", [book.k.Mg_R], "0.000000")])
    page.link(TOP + 3, 10, "► Inputs", "Inputs")

    for i, (layer, name, (h, T, p)) in enumerate(zip(layers, names, book.example, strict=True)):
        column = _TABLE_COLUMNS * i
        page.put(top, column, shown(name), Style("boxed heading"), 3)
        rows = [("z /km", h, "0.00"), ("T /K", T, "0.000"), ("p /Pa", p, _PASCALS)]
        row = page.table(top + 1, column, [Field(heading, values, digits, "boxed") for heading, values, digits in rows])
        row = page.section(row, column, 3, law_name(layer.base.L_K_per_km))
        for equation in law_equations(layer.base.L_K_per_km, "z"):
            row = page.text(row, column, 3, equation, "equation")

    def chart(title: str, axis: Axis, quantity: str) -> Chart:
        series = [
            Series(name, profile.h, getattr(profile, quantity), looks.layer_look(n)._replace(dash=None, marker="plus"))
            for n, (name, profile) in enumerate(zip(names, book.example, strict=True), 1)
        ]
        return Chart(title, looks.ALTITUDE, axis, series)

    chart_row = page.chart(chart("Atmospheric pressure vs altitude", looks.PRESSURE, "p"), TOP, _CHARTS, rows=13)
    coldest = MIN(*(profile.T.whole for profile in book.example))
    note = f"Some points are below {_AXIS_STARTS_K} K, where this axis starts. ISA shows them all."
    chart_row = page.text(chart_row, _CHARTS, 1, IF(coldest < _AXIS_STARTS_K, note, ""), "warning")
    axis = looks.KELVIN._replace(minimum=_AXIS_STARTS_K)
    page.chart(chart("Atmosphere Temperature vs altitude", axis, "T"), chart_row, _CHARTS, rows=13)
    return page
