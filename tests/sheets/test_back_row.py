"""What a class sees on a screen of 1366 × 768: whole charts, curves that stay on them, and even columns."""

import re

import pytest

from atmos_core.sheets.example.page import example
from atmos_core.sheets.humid_air import humid_air
from atmos_core.sheets.isa import isa
from atmos_core.xlsx.number_formats import one_format
from tests.support import student
from tests.support.charts import charts_of, drawing, points

# What LibreOffice shows of a sheet, in pixels. It draws columns 2% wider than the file asks.
SCREEN_WIDTH, SCREEN_HEIGHT = 1240, 566
EMU_PER_PIXEL = 9525
ORDINARY_EDITS = [
    *({"lapse_1": 9.8}, {"top_1": 17}, {"T_sea": 240}, {"T_sea": 320}),
    *({"g_acc": 4.905}, {"g_acc": 19.62}, {"p_sea": 50662.5}, {"p_sea": 202650}),
]


def sizes(xml):
    """Of the columns in order, and of the rows by their numbers from 0."""
    widths = [
        round(7 * float(width))
        for first, last, width in re.findall(r'<col min="(\d+)" max="(\d+)" width="([\d.]+)"', xml)
        for _ in range(int(first), int(last) + 1)
    ]
    heights = {
        int(row) - 1: float(points) / 0.75 for row, points in re.findall(r'<row r="(\d+)"[^>]* ht="([\d.]+)"', xml)
    }
    return widths, heights


def far_corners(built, sheet):
    """The right and bottom edge of each chart, by its title."""
    widths, heights = sizes(built.xml(sheet))
    corners = {}
    for anchor in built.parts[f"xl/drawings/drawing{drawing(built, sheet)}.xml"].split("<xdr:twoCellAnchor"):
        if title := re.search(r'descr="([^"]*)\. Scatter chart', anchor):
            column, right, row, down = map(int, re.findall(r">(\d+)<", re.search("<xdr:to>.*?</xdr:to>", anchor)[0]))
            bottom = sum(heights.get(each, 19) for each in range(row)) + down / EMU_PER_PIXEL
            corners[title[1].partition(" (")[0]] = sum(widths[:column]) + right / EMU_PER_PIXEL, bottom
    return corners


@pytest.mark.parametrize(
    ("sheet", "titles"),
    [
        ("What if", ["Temperature", "Pressure", "Change in pressure"]),
        ("Inputs", ["Temperature", "Pressure"]),
        ("BPhO example", ["Atmospheric pressure vs altitude", "Atmosphere Temperature vs altitude"]),
        ("ISA", ["Task 1: temperature", "Task 2: pressure"]),
        ("Humid air", ["Lapse rate", "Boiling point", "Dew point"]),
        ("Humid ISA", ["Lapse rate of rising air", "Boiling point of water", "Dew point"]),
    ],
)
def test_a_tasks_charts_are_whole_on_the_first_screen(built, sheet, titles):
    corners = far_corners(built, sheet).items()
    assert [title for title, (right, bottom) in corners if right <= SCREEN_WIDTH and bottom <= SCREEN_HEIGHT] == titles


def test_both_live_parts_of_the_derivation_are_on_the_first_screen(built):
    widths, heights = sizes(built.xml("Derivation"))
    (last_row, _), (_, last_column) = built.find("Derivation", "p at sea level /Pa"), built.find("Derivation", "Share")
    assert sum(widths[:last_column]) <= SCREEN_WIDTH
    assert sum(heights[row] for row in range(last_row)) <= SCREEN_HEIGHT


@pytest.mark.slow
def test_the_numbers_that_the_lesson_asks_for_stand_above_the_humid_charts(live_with):
    live = live_with(humid_air)

    def read_out(**edits):
        return " ".join(live.edit(**edits).texts("Humid air", rows=11))

    assert "is 9.78 for U = 0, and 4.73 for U = 1." in read_out()
    assert "(was" not in read_out()
    assert "is 9.78 for U = 0, and 3.48 (was 4.73) for U = 1." in read_out(humid_T=303)
    coarse, fine = (student.humid(0, step=step)[-1][2] for step in (1, 0.01))
    assert f"is {coarse:.2f} (was {fine:.2f}) for U = 0" in read_out(delta_h=1)
    # Another humidity or another top has no default to compare with.
    assert "(was" not in read_out(U_5=0.9) + read_out(h_top=5)
    assert "and unknown." in read_out(p_sea=1000)


def test_only_the_examples_T_axis_has_a_fixed_end(built):
    fixed = [chart.title for chart in charts_of(built) if re.search("<c:(min|max) val", chart.xml)]
    assert fixed == ["Atmosphere Temperature vs altitude"]


@pytest.mark.parametrize("edits", ORDINARY_EDITS, ids=str)
def test_and_no_ordinary_edit_passes_that_end(live_with, edits):
    live = live_with(example, isa).edit(**edits)
    [chart] = [each for each in charts_of(live.stored) if "<c:min val" in each.xml]
    start = float(re.search(r'<c:min val="(.*?)"', chart.xml)[1])
    assert 100 < start < min(T for curve in chart.curves for _, T in points(live, curve))
    assert not live.says("BPhO example", "Some points are below")


def test_a_greater_edit_is_told_how_to_move_it(live_with):
    assert live_with(example, isa).edit(lapse_1=9.8, top_1=17).says("BPhO example", "Some points are below 150 K")


def test_the_boiling_points_axis_follows_its_curves(built):
    """Excel and LibreOffice start an axis at zero unless the least value is over five sixths of the greatest."""
    [chart] = [each for each in charts_of(built) if each.sheet == "Humid air" and "Boiling" in each.title]
    values = [y for curve in chart.curves for _, y in points(built, curve)]
    assert min(values) > 5 / 6 * max(values)


def shown_with(built, sheet):
    """The section of its number format that each number is shown in, if that format has a choice."""
    styles = built.parts["xl/styles.xml"]
    codes = dict(re.findall(r'<numFmt numFmtId="(\d+)" formatCode="([^"]*)"', styles))
    formats = [codes.get(n, "") for n in re.findall(r'<xf numFmtId="(\d+)"', styles.partition("<cellXfs")[2])]
    cells = re.findall(r'<c r="([A-Z]+)(\d+)" s="(\d+)">(?:<f>[^<]*</f>)?<v>([^<]+)</v>', built.xml(sheet))
    for column, row, style, value in cells:
        # A format with a section for negative numbers only keeps a student's wild values inside their cells.
        if "&lt;" not in (code := formats[int(style)]) and (starts := re.findall(r"\[&gt;=([\d.]+)\]", code)):
            yield (column, int(row)), (code, sum(0 != float(value) < float(start) for start in starts))


def test_a_column_keeps_one_number_format(built):
    for sheet in built.sheets:
        sections = dict(shown_with(built, sheet))
        for (column, row), (code, section) in sections.items():
            code_above, section_above = sections.get((column, row - 1), (None, None))
            assert code != code_above or section == section_above, (sheet, column, row)
    row, column = built.find("ISA", "p /Pa")
    pressures = {dict(shown_with(built, "ISA"))[chr(64 + column), row + i] for i in range(1, 9)}
    assert len(pressures) == 1


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ([101325.0, 5461.0], "[>=10]#,##0;0.0E+00"),
        ([5461.0, 864.367, "none"], "[>=0.01]#,##0.000;0.0E+00"),
        ([5461.0, 0.004], "0.0E+00"),
    ],
)
def test_that_format_suits_the_columns_smallest_number(values, expected):
    assert one_format("[>=1000]#,##0;[>=0.1]#,##0.000;0.0E+00", values) == expected
