"""The `Real data` sheet."""

from collections import Counter

import pytest
from pytest import approx

from atmos_core.sheets.real_data.page import real_data
from tests.support import student
from tests.support.charts import drawing
from tests.support.engines import errors

BLANK = [[None] * 3] * 25


@pytest.fixture
def live(live_with):
    return live_with(real_data)


def fitted(workbook):
    row = workbook.find("Real data", "Observed lapse rate in layer 1, by a straight-line fit /K per km")[0]
    return workbook.value("Real data", *min(cell for cell in workbook.stored.formulas["Real data"] if cell[0] == row))


def message(workbook):
    cell = next(cell for cell, text in workbook.layout["Real data"].items() if "Norman" in str(text))
    return workbook.value("Real data", *cell)


def test_the_example_is_a_real_balloon_with_its_credit(live):
    built = live.stored
    row = built.find("Real data", "h /km")[0]
    assert [built.value("Real data", row, column) for column in (1, 2, 3)] == ["h /km", "T /°C", "P /mbar"]
    assert len(built.cells_of("real_data")) == 1000
    assert built.says("Real data", "University of Wyoming")
    assert set(built.column("Real data", "Row")) == {"used", ""}


@pytest.mark.parametrize("marker", [-99.9, -9999])
def test_a_loggers_marker_stays_out_of_the_fit(live, marker):
    live.edit(real_data=[[h, marker if h == 10 else 15 - 6 * h, None] for h in range(11)] + BLANK)
    assert fitted(live) == approx(6)
    assert "Suspect" in message(live)


def test_a_gps_with_no_fix_stays_out_of_the_fit(live):
    rows = [[0.5, 11.8, 954.6], [1.5, 5.3, 845.6], [0, -4.5, 701.2], [4, -11, 616.6], [5, -17.5, 540.5]]
    live.edit(real_data=rows + BLANK)
    assert live.column("Real data", "Row")[:5] == ["used", "used", "suspect", "used", "used"]
    assert fitted(live) == approx(6.5, abs=0.02)


def test_heights_from_the_ground_are_noticed_and_mended(live):
    rows = [[0, 12.4, 966.1], [0.5, 9.2, 909.7], [1, 5.9, 856], [1.5, 2.7, 804.9], *BLANK]
    assert "about 0.4 km, in real_ground" in message(live.edit(real_data=rows))
    assert message(live.edit(real_data=rows, real_ground=0.4)) == "Rows compared with the model: 4"
    assert live.column("Real data", "P − ISA /%")[:4] == approx([0] * 4, abs=0.001)


def test_pasted_observations_are_compared_with_the_isa(live):
    rows = [[h, 20 - 7 * h, 1.02 * student.dry(h)[1] / 100] for h in (0, 2, 4, 9, 6, 1)]
    live.edit(real_data=[*rows, [15, -40, None], [5, None, 540], *BLANK])
    assert fitted(live) == approx(7)
    assert live.column("Real data", "T − ISA /K")[:8] == approx([5, 4, 3, 0.5, 2, 4.5, 16.5, ""])
    assert live.column("Real data", "P − ISA /%")[:7] == approx([0.02] * 6 + [""])
    assert message(live) == "Rows compared with the model: 8"
    assert "example's rows are still here" in message(live.edit(real_data=rows))


@pytest.mark.parametrize(
    ("row", "words"),
    [([500, 10, 950], "in km"), ([1, 281, 900], "in °C"), ([1, 8, 89900], "in mbar"), (["=1/0", "n/a", 900], "text")],
)
def test_doubtful_observations_are_pointed_out(live, row, words):
    assert words in message(live.edit(real_data=[row, *BLANK]))
    assert fitted(live) == "too few rows"
    assert errors(live.stored, live) == []


def test_a_row_of_readings_holds_nothing_that_another_row_needs(live):
    built = live.stored
    rows = {row for [(_, row, _), *_] in built.cells_of("real_data")}
    assert len(set(Counter(row for row, _ in built.layout["Real data"] if row in rows).values())) == 2  # filled or not
    assert len(set(Counter(row for row, _ in built.formulas["Real data"] if row in rows).values())) == 1


def test_a_formula_that_is_cleared_from_a_row_is_still_noticed(live):
    row, column = live.find("Real data", "Row")
    assert "has been deleted" in live.edit({("Real data", row + 5, column): None})["check_status"]


def test_one_chart_does_not_slide_over_the_other_when_a_row_is_deleted(live):
    built = live.stored
    assert built.parts[f"xl/drawings/drawing{drawing(built, 'Real data')}.xml"].count('editAs="absolute"') == 2
