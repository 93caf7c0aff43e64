"""Marks out of 2, 4 and 4. Each expected mark was worked out from the scheme in docs/rubric.md."""

import pytest

from tests.support.handing_in import HEADINGS, HUMID_HEADINGS, dry_rows, humid_rows, marked, verdicts
from tests.support.student import LAYERS


def marks(result):
    return [task.marks for task in result.tasks.values()]


def humid_sheets(humidities, *mistakes):
    return {f"U = {U}": [HUMID_HEADINGS, *humid_rows(U, *mistakes)] for U in humidities}


def with_lapse_rate(layer, L):
    return [(top, L if n == layer else given) for n, (top, given) in enumerate(LAYERS, 1)]


@pytest.mark.parametrize(
    ("mistakes", "options", "expected"),
    [
        ((), {}, [2, 4]),
        ((), {"altitudes": range(33)}, [1, 3]),
        ((), {"altitudes": range(21)}, [1, 2]),
        ((), {"altitudes": range(12)}, [0, 1]),
        ((), {"g": 9.79}, [2, 4]),
        # One slip costs once, since all that is above it follows from the student's own values.
        (("a jump at a base",), {}, [2, 3]),
        (("km in the isothermal exponent",), {"altitudes": range(48)}, [1, 2]),
        (("another constant",), {}, [2, 3]),
        ((), {"layers": with_lapse_rate(1, 6)}, [1, 4]),
        ((), {"layers": with_lapse_rate(3, -2)}, [1, 4]),
        ((), {"layers": with_lapse_rate(6, 2)}, [1, 4]),
        # A wrong law that is used again costs nothing more.
        (("base pressure",), {}, [2, 3]),
        (("exponent upside down",), {}, [2, 3]),
        (("sign of L",), {}, [1, 4]),
    ],
)
def test_the_marks_for_dry_air(mistakes, options, expected, tmp_path):
    result = marked(tmp_path, [HEADINGS, *dry_rows(*mistakes, **{"altitudes": range(85), **options})])
    assert marks(result) == [*expected, 0]
    assert [task.out_of for task in result.tasks.values()] == [2, 4, 4]


def test_a_mark_that_follows_through_leaves_the_verdict_incorrect(tmp_path):
    rows = dry_rows(altitudes=range(85), layers=with_lapse_rate(1, 6))
    assert verdicts(marked(tmp_path, [HEADINGS, *rows])) == "XX-"


def test_junk_above_a_slip_does_not_follow_from_it(tmp_path):
    rows = [[h, T, p if h <= 20 else 1000 - h] for h, T, p in dry_rows("a jump at a base", altitudes=range(85))]
    assert marks(marked(tmp_path, [HEADINGS, *rows])) == [2, 1, 0]


@pytest.mark.parametrize(
    ("humidities", "mistakes", "expected"),
    [
        ((0.25, 0.5, 1), (), 4),
        ((0.25, 0.5), (), 3),
        ((0.25, 0.5, 1), ("T* in °C",), 3),
        ((0.25, 0.5, 0.75), ("log for ln, in the dew point",), 3),
        ((0.25, 0.5, 1), ("no R_sd/R_sw",), 3),
        ((0.5,), ("no R_sd/R_sw", "T* in °C"), 1),
    ],
)
def test_the_marks_for_humid_air(humidities, mistakes, expected, tmp_path):
    assert marked(tmp_path, humid_sheets(humidities, *mistakes)).tasks[3].marks == expected


def test_a_result_that_is_left_out_costs_its_own_mark_alone(tmp_path):
    sheets = {name: [row[:-1] for row in rows] for name, rows in humid_sheets((0.25, 0.5, 1)).items()}
    result = marked(tmp_path, sheets)
    assert verdicts(result) == "--I"
    assert marks(result) == [0, 0, 3]


@pytest.mark.parametrize(("others", "expected"), [((0.75, 1), 3), ((0.1, 0.75, 1), 4)])
def test_a_table_under_the_wrong_humidity_costs_that_humidity_alone(others, expected, tmp_path):
    result = marked(tmp_path, humid_sheets(others) | {"U = 0.25": [HUMID_HEADINGS, *humid_rows(0.5)]})
    assert verdicts(result) == "--X"
    assert result.tasks[3].marks == expected


def test_pressures_of_nothing_follow_from_nothing_and_show_no_cause(tmp_path):
    rows = [[h, T, 0 if h else p] for h, T, p in dry_rows(altitudes=range(85))]
    task = marked(tmp_path, [HEADINGS, *rows]).tasks[2]
    assert task.marks == 0
    assert task.causes == ()
