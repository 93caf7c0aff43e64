"""`BPhO example` as a teacher edits it, in the whole workbook's company and alone."""

import re

import openpyxl
import pytest
from pytest import approx

from atmos_core import build_workbook
from atmos_core.cli import main
from atmos_core.inputs.saved_workbook import read_settings
from atmos_core.sheets.example.page import example
from atmos_core.sheets.isa import isa
from tests.support import student
from tests.support.engines import Live, Stored, errors, mismatches, rewritten, without_values
from tests.support.published import BPHO_PRESSURES

SHEET = "BPhO example"
LEADERS = {"example_g": "g_acc", "example_M": "M_dry", "example_R": "R_gas", "example_T": "T_sea", "example_p": "p_sea"}
LEADERS |= {f"example_{kind}_{n}": f"{kind}_{n}" for kind in ("top", "lapse") for n in (1, 2, 3)}
OWN = {"g": 4, "M": 0.044, "R": 8, "T": 300, "p": 90000}
OWN |= {"top_1": 9, "top_2": 22, "top_3": 40, "lapse_1": 0, "lapse_2": 3, "lapse_3": -2}
SAME = {"g": 4, "M": 0.044, "R": 8, "T_sea": 300, "p_sea": 90000, "layers": ((9, 0), (22, 3), (40, -2))}


@pytest.fixture
def live(live_with):
    return live_with(example, isa)


@pytest.fixture(scope="module")
def alone(tmp_path_factory):
    path = build_workbook(tmp_path_factory.mktemp("example") / "example.xlsx", edition="example")
    return Live(Stored(path), without_values(path, path.with_name("stripped.xlsx")))


def assert_tables(workbook, **options):
    for i in range(3):
        z, T, p = (workbook.column(SHEET, heading, i)[:21] for heading in ("z /km", "T /K", "p /Pa"))
        expected = [student.dry(round(each, 9), **options) for each in z]
        assert list(zip(T, p, strict=True)) == [approx(row) for row in expected]
        assert workbook.column(SHEET, "pfinish /Pa")[i] == approx(expected[-1][1])


def test_each_yellow_cell_follows_inputs_until_it_is_typed_over(live):
    typed = {f"example_{symbol}": value for symbol, value in OWN.items()}
    assert_tables(live.edit(**{LEADERS[name]: value for name, value in typed.items()}), **SAME)
    assert live.says(SHEET, "follow Inputs")
    assert_tables(live.edit(**typed), **SAME)
    assert live["p_base_2"] == approx(22604, abs=0.5)
    assert live["check_status"] == "OK"


def test_a_note_says_which_differ_and_how_to_go_back(live):
    live.edit(example_g=5, example_lapse_2=1, T_sea=300)
    assert live.says(SHEET, "These differ from Inputs: g, lapse rate 2. To go back")


@pytest.mark.parametrize(
    ("name", "value", "fault"),
    [("example_T", 15, "is out of range"), ("example_g", "ten", "is not a"), ("example_top_2", 5, "is not above")],
)
def test_a_bad_value_is_named(live, alone, name, value, fault):
    for workbook in (live, alone):
        cell = workbook.names[name].replace("'", "").replace("$", "").replace("!", " ")
        assert workbook.edit(**{name: value})["input_status"].startswith(f"{name} ({cell}) {fault}")


def test_a_bad_value_on_inputs_is_not_blamed_on_the_example(live):
    assert live.edit(top_2=5)["input_status"].startswith("top_2 ")
    assert live.edit(g_acc=0)["input_status"].startswith("g_acc ")


def test_a_clicked_cell_reads_like_its_equation(live):
    built = live.stored
    row, column = built.find(SHEET, "pfinish /Pa")
    assert built.formulas[SHEET][row + 2, column - 3] == "Tstart_2-example_lapse_2*(example_top_2-zstart_2)"
    assert built.formulas[SHEET][row + 2, column] == (
        'pstart_2*IF(n_2="none",EXP(-(example_top_2-zstart_2)/H_2),($E$7/Tstart_2)^n_2)'
    )
    numeric = [f for (r, c), f in built.formulas[SHEET].items() if c <= 9 and type(built.value(SHEET, r, c)) is float]
    assert max(map(len, numeric)) <= 82


def test_the_spare_table_is_the_top_one_as_it_was_built(live):
    """So that pasting it back restores every formula, format and validation."""
    sheet = openpyxl.load_workbook(live.stored.path)[SHEET]
    top, spare = (live.find(SHEET, "zstart /km", i)[0] for i in (0, 1))
    for offset in range(1, 5):
        for one, other in zip(sheet[top + offset][:9], sheet[spare + offset][:9], strict=True):
            assert one.value == other.value
            assert one._style == other._style
            rules = (
                [r for r in sheet.data_validations.dataValidation if c.coordinate in r.sqref] for c in (one, other)
            )
            assert len({tuple(rule.error for rule in some) for some in rules}) == 1


def test_the_example_edition_is_one_sheet_with_plain_numbers(alone):
    built = alone.stored
    assert built.sheets == [SHEET]
    assert not any(built.cells_of(name)[0][0][1:] in built.formulas[SHEET] for name in LEADERS)
    assert tuple(map(round, built.column(SHEET, "p /Pa", 2)[:21])) == BPHO_PRESSURES["Stratosphere"]
    assert mismatches(built, alone.edit()) == errors(built, built) == []
    assert_tables(alone.edit(**{f"example_{symbol}": value for symbol, value in OWN.items()}), **SAME)
    assert not any("Inputs" in text for text in built.texts(SHEET))


@pytest.mark.parametrize("typed", [5, 9.81, "=9.81/2"])
def test_from_keeps_what_was_typed_and_no_more(live, tmp_path, typed):
    value = 4.905 if isinstance(typed, str) else typed
    _, row, column = live.cells_of("example_g")[0][0]
    cell = f'<c r="{openpyxl.utils.get_column_letter(column)}{row}"'
    content = f"<f>{typed[1:]}</f>" if isinstance(typed, str) else ""

    def edit(name, xml):
        if not name.endswith("/sheet3.xml"):
            return xml
        return re.sub(rf"({cell}[^>]*>).*?</c>", rf"\1{content}<v>{value}</v></c>", xml, count=1)

    (tmp_path / "a.xlsx").write_bytes(rewritten(live.stored.path, edit))
    settings, _ = read_settings(tmp_path / "a.xlsx", None, (), ())
    assert {name: x for name, x in settings.values.items() if name in LEADERS} == {"example_g": value}


def test_the_example_edition_carries_its_edits_to_the_next(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(["--edition", "example", "--set", "example_lapse_1=8"]) == 0
    settings, _ = read_settings(tmp_path / "output/bpho-example.xlsx", None, (), ())
    assert {name: settings.values[name] for name in settings.changed} == {"example_lapse_1": 8}
    assert main(["--edition", "example", "--set", "example_top_2=5"]) == 2


@pytest.mark.parametrize(
    ("name", "words"), [("example_g", "copy its grey twin from the bottom"), ("T_sea", "type 288.")]
)
def test_a_deleted_value_is_told_how_to_go_back(live_with, name, words):
    assert f"To go back, {words}" in live_with(example).edit(**{name: None})["input_status"]
