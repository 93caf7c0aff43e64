import pytest
from pytest import approx

from atmos_core.sheets.density import density
from atmos_core.sheets.example.page import example
from atmos_core.sheets.isa import isa
from atmos_core.sheets.layers.page import layers
from atmos_core.sheets.step_size import step_size
from tests.support import student
from tests.support.published import BPHO_LAYERS, BPHO_PRESSURES, STANDARD_BASES, STANDARD_INPUTS

LAYER_SHEETS = (
    "Troposphere",
    "Tropopause",
    "Stratosphere 1",
    "Stratosphere 2",
    "Stratopause",
    "Mesosphere 1",
    "Mesosphere 2",
)
EXAMPLE = "BPhO example"


@pytest.fixture
def live(live_with):
    return live_with(example, isa, density, layers)


def test_all_63_rows_of_the_example_are_bphos(built):
    for i, (name, (z0, z1, T0, T1)) in enumerate(BPHO_LAYERS.items()):
        z, T, p = (built.column(EXAMPLE, heading, i)[:21] for heading in ("z /km", "T /K", "p /Pa"))
        assert z == approx([z0 + (z1 - z0) * row / 20 for row in range(21)])
        assert approx([T0 + (T1 - T0) * row / 20 for row in range(21)]) == T
        assert tuple(map(round, p)) == BPHO_PRESSURES[name]


def test_the_examples_top_table(built):
    assert built.value(EXAMPLE, 1, 1) == "Standard atmosphere model"
    assert [built.value(EXAMPLE, row, 1) for row in (6, 7, 8)] == list(BPHO_LAYERS)
    assert round(built.column(EXAMPLE, "Mg/R")[0], 6) == 0.034171
    expected = {
        "zstart /km": [0, 11, 20],
        "zfinish /km": [11, 20, 32],
        "Tstart /K": [288, 216.5, 216.5],
        "Tfinish /K": [216.5, 216.5, 228.5],
        "Lapse rate /K per km": [6.5, 0, -1],
        "pstart /Pa": approx([101325, 22604, 5461], abs=0.5),
        "pfinish /Pa": approx([22604, 5461, 864], abs=0.5),
    }
    assert {heading: built.column(EXAMPLE, heading)[:3] for heading in expected} == expected


def test_the_examples_laws_follow_the_lapse_rates(live):
    def laws():
        return [text for text in live.texts(EXAMPLE) if text.startswith(("Power law", "Exponential"))]

    live.edit()
    assert laws() == ["Power law, Positive lapse rate", "Exponential, Isothermal", "Power law, Negative lapse rate"]
    live.edit(lapse_1=0, lapse_2=-1, lapse_3=9)
    assert laws() == ["Exponential, Isothermal", "Power law, Negative lapse rate", "Power law, Positive lapse rate"]


def test_the_isa_sheet_is_the_published_table(live):
    live.edit(**STANDARD_INPUTS)
    h, z, T, p = zip(*STANDARD_BASES, strict=True)
    assert live.column("ISA", "h /km") == approx(h)
    assert live.column("ISA", "z /km") == approx(z, abs=0.001)
    assert live.column("ISA", "T /°C") == approx(T, abs=0.005)
    assert live.column("ISA", "p /Pa") == approx(p, rel=5e-5)
    assert live.column("ISA", "Density /kg per m³")[0] == approx(1.225, rel=1e-5)


@pytest.mark.parametrize(
    ("edits", "same"),
    [
        ({}, {}),
        ({"g_acc": 4.905, "M_dry": 0.044}, {"g": 4.905, "M": 0.044}),
        ({"top_1": 17, "lapse_2": -2}, {"layers": ((17, 6.5), (20, -2), *student.LAYERS[2:])}),
        ({"lapse_1": 0, "lapse_2": 1e-18}, {"layers": ((11, 0), *student.LAYERS[1:])}),
    ],
)
def test_every_layer_sheet_agrees_with_a_plain_loop(live, edits, same):
    live.edit(**edits)
    for sheet in LAYER_SHEETS:
        h = live.column(sheet, "h /km")
        T, p = zip(*(student.dry(min(each, 84.852), **same) for each in h), strict=True)
        assert len(h) == 21
        assert live.column(sheet, "T /K") == approx(T, rel=1e-9)
        assert live.column(sheet, "p /Pa") == approx(p, rel=1e-9)
        densities = [same.get("M", 0.02896) * a / (8.314 * b) for a, b in zip(p, T, strict=True)]
        assert live.column(sheet, "Density /kg per m³") == approx(densities, rel=1e-9)


def test_scale_heights_are_the_textbooks(live):
    live.edit(**STANDARD_INPUTS)
    assert live.column("Density", "Hn /km") == approx([10.42, 10.86, 9.22, 6.35, 19.5], rel=2e-3)
    assert live.column("Density", "Hp /km")[:4] == approx([8.43, 8.72, 7.63, 5.55], abs=0.006)
    assert live.column("Density", "HTP /km")[:4] == approx([6.34, 6.56, 5.74, 4.17], abs=0.006)
    assert live.column("Density", "Troposphere share")[:4] == approx([0.777, 0.765, 0.809, 0.897], abs=6e-4)
    assert live.column("Density", "With T₁ rounded")[:4] == approx([0.76, 0.75, 0.79, 0.88], abs=6e-3)
    # At 20 km: 1.225 exp(-20/10.416) against 0.088035, and 101325 exp(-20/8.4345) against 5474.9.
    assert [live.column("Density", "Error", i)[-1] for i in (0, 1)] == approx([1.040, 0.728], abs=0.002)
    assert live.column("Density", "Tropopause with HTP", 1)[-1] == approx(5474.9, rel=1e-5)


def test_density_that_rises_with_height_has_no_scale_height(live):
    assert live.edit(g_acc=1.62).column("Density", "Hn /km")[0] == "none"


def test_step_size_shows_first_and_second_order(built):
    assert built.column("Step size", "Δh /km") == approx([1, 0.5, 0.2, 0.1, 0.05, 0.01])
    euler = [101325, 101325]
    for i, step in enumerate((1, 0.01)):
        for n in range(1, round(11 / step) + 1):
            euler[i] *= 1 - 0.02896 * 9.81 * 1000 * step / (8.314 * (288 - 6.5 * n * step))
    assert built.column("Step size", "Euler p /Pa")[::5] == approx(euler)
    assert built.column("Step size", "Euler error /%")[-1] == approx(100 * (1 - euler[1] / student.dry(11)[1]))
    for method, order in (("Euler", 1), ("Midpoint", 2)):
        assert built.column("Step size", f"{method} order") == approx([order] * 5, abs=0.08)


def test_step_size_gives_a_small_step_its_digits(live_with):
    assert (
        live_with(step_size)
        .edit(top_1=0.3)
        .says("Step size", "steps of 0.2727 m, Euler's method is out by under 0.01%")
    )
