"""The workbooks of Mars, Venus and Titan, and marking for them."""

import re
from functools import cache

import pytest
from pytest import approx

from atmos_core import build_workbook, humid_profile, mark
from atmos_core.basics.errors import InputError
from atmos_core.cli import main
from atmos_core.inputs.templates import load_template
from tests.support import student
from tests.support.charts import charts_of
from tests.support.engines import Live, Stored, errors, mismatches, without_values
from tests.support.paths import RELEASED
from tests.support.worlds import AIR, RADIUS, RESULTS, air, carried, saved_with

ONE_EVERY_DAY = ["Titan", *(pytest.param(each, marks=pytest.mark.slow) for each in ("Mars", "Venus"))]


@pytest.fixture(scope="module")
def workbook_of(tmp_path_factory):
    folder = tmp_path_factory.mktemp("worlds")
    return cache(lambda world: Stored(build_workbook(folder / f"{world}.xlsx", template=world)))


@pytest.mark.slow
@pytest.mark.parametrize("world", RADIUS)
def test_a_worlds_own_workbook(workbook_of, world, tmp_path):
    stored, r, g = workbook_of(world), RADIUS[world], AIR[world][2]
    assert stored.value("Start", 1, 1) == stored.value(world, 1, 1) == f"The atmosphere of {world}"
    assert stored["input_status"] == "OK"
    assert stored["check_status"] == "OK"
    h = 5 * r / (5 + r)
    found = [stored[name] for name in ("calc_h", "calc_gravity", "calc_T", "calc_p")]
    assert found == approx([h, g * (r / (r + 5)) ** 2, *air(world, h)])
    top = AIR[world][-1][-1][0]
    assert stored.column(world, "z /km")[len(AIR[world][-1])] == approx(top * r / (r - top))
    assert [stored[name] for name in RESULTS] == approx([*air("Earth", 10), *air(world, 10)])

    live = Live(stored, without_values(stored.path, tmp_path / "stripped.xlsx"))
    assert mismatches(stored, live) == []
    assert errors(stored, live) == []
    live.edit(g_acc=2 * g, earth_T=300)
    assert (live["calc_gravity"], live["world_a_T"]) == approx((2 * stored["calc_gravity"], 235))
    assert live["world_b_p"] < stored["world_b_p"]


def test_nothing_of_the_earth_is_said_of_another_world(workbook_of):
    stored = workbook_of("Titan")
    earthly = re.compile(
        r"\bISA\b|International|sea.level|latitude|Sutherland|humid|cloud base|dew|vapour|Everest|1976|mesopause", re.I
    )
    said = {
        (page, text)
        for page in stored.sheets
        for text in stored.texts(page, rows=1000)
        if earthly.search(text) and "for the Earth only" not in text and page != "Worlds"
    }
    assert said == set()
    assert not stored.names.keys() & {"lat_deg", "g_lat", "g_std", "visc_S", "U_1", "calc_places", "calc_boil"}
    assert not stored.says("Checks", "BPhO's example spreadsheet")
    assert not any('<c:min val="200"/>' in chart.xml for chart in charts_of(stored))


@pytest.mark.slow
def test_the_world_survives_from(workbook_of, tmp_path):
    settings, notes = carried(saved_with(workbook_of("Titan"), tmp_path / "edited.xlsx", T_sea=90, earth_g=9))
    assert settings.world == "Titan"
    assert not settings.is_earth
    assert settings.changed == ["T_sea", "earth_g"]
    assert notes == []
    with pytest.raises(InputError, match="It is for Titan, and the template is for Earth"):
        carried(workbook_of("Titan").path, load_template("bpho"))


def test_the_example_edition_keeps_its_world(tmp_path):
    settings, notes = carried(build_workbook(tmp_path / "example.xlsx", template="titan", edition="example"))
    assert settings.world == "Titan"
    assert settings.changed == []
    assert len(settings.layers) == 6
    assert len(notes[0]) < 160


def test_a_workbook_of_the_first_release_is_the_earths_and_lacks_nothing():
    old = RELEASED / "workbook-format-1.xlsx"
    settings, notes = carried(old)
    assert settings.is_earth
    assert not any("Not in that workbook" in note for note in notes)
    with pytest.raises(InputError, match="It is for Earth, and the template is for Mars"):
        carried(old, load_template("mars"))


def test_what_is_for_the_earth_only_is_refused(tmp_path, capsys):
    with pytest.raises(ValueError, match="for the Earth only"):
        humid_profile(0.5, template="venus")
    for option, words in (("--set=U_1=0.5", "U_1 is for the Earth only"), ("--observations=log.csv", "no Real data")):
        assert main(["--template", "mars", option, "-o", str(tmp_path / "mars.xlsx")]) == 2
        assert words in capsys.readouterr().err
    assert main(["--template", "mars", "--list-inputs"]) == 0
    listed = capsys.readouterr().out
    assert "Radius of Mars" in listed
    assert "lat_deg" not in listed


@pytest.mark.parametrize("world", ONE_EVERY_DAY)
def test_marking_sets_tasks_1_and_2(world, tmp_path):
    T, p, g, M, its_layers = AIR[world]
    for name, ground in {"1": (T, p, g, M), "2": (T, p, 9.81, M)}.items():
        rows = ((h, *student.dry(h, *ground, layers=its_layers)) for h in range(its_layers[-1][0] + 1))
        text = "".join("{},{:.6g},{:.6g}\n".format(*row) for row in rows)
        (tmp_path / f"Student {name}.csv").write_text("h /km,T /K,p /Pa\n" + text)
    right, earths_gravity = mark(tmp_path, template=world)
    assert {n: task.verdict for n, task in right.tasks.items()} == {1: "Correct", 2: "Correct"}
    assert {n: task.verdict for n, task in earths_gravity.tasks.items()} == {1: "Correct", 2: "Incorrect"}
    assert "g is 9.81 N/kg" in earths_gravity.feedback
