"""The workbook in LibreOffice itself."""

import re
import shutil
import subprocess

import pytest

from atmos_core import build_workbook
from atmos_core.cli import main
from scripts.libreoffice import Office
from scripts.render import first_pages
from tests.support import student
from tests.support.charts import charts_of
from tests.support.engines import Stored, errors, mismatches, unlike_a_fresh_build
from tests.support.published import BPHO_PRESSURES

pytestmark = pytest.mark.usefixtures("libreoffice")

EDITS = {
    **{"T_sea": 300, "g_acc": "=9.81/2", "top_1": 15, "lapse_2": 1e-18, "lapse_5": 0.5, "U_2": 0.1, "delta_h": 0.07},
    **{
        "h_top": 40,
        "whatif_case": "A hot day",
        "buck_a": 7,
        "H_boil": 45000,
        "calc_kind": "geopotential",
        "mark_task": "humid",
        "mark_T_unit": "°C",
    },
}
TABLE = [[round(x, 6) for x in row] for row in student.humid(0.5, "no U", step=0.5)]


def pasting(name, rows):
    area = f'doc.NamedRanges.getByName("{name}").getReferredCells()'
    return [
        f"{area}.getCellByPosition({c}, {r}).setValue({x})" for r, row in enumerate(rows) for c, x in enumerate(row)
    ]


@pytest.fixture(scope="module")
def lesson(built, tmp_path_factory):
    """The file as a teacher gets it, edited and saved. Then rows are inserted, and it is saved again."""
    folder = tmp_path_factory.mktemp("lesson")
    office = Office(built.path).export_charts(folder / "before").edit(EDITS)
    office.basic(*pasting("mark_data", TABLE), *pasting("real_data", [[0.2, 11, 990]]))
    office.export_charts(folder / "after").save(folder / "edited.xlsx")
    for sheet, row in (("Inputs", 6), ("Marking", 500)):
        office.basic(f'sheet = doc.Sheets.getByName("{sheet}")')
        office.basic(f"sheet.Rows.insertByIndex({row}, 3)")
    office.save(folder / "moved.xlsx").run()
    return folder


def test_every_stored_value_is_what_libreoffice_computes(built, stripped, tmp_path):
    Office(stripped).save(tmp_path / "recalculated.xlsx").run()
    recalculated = Stored(tmp_path / "recalculated.xlsx")
    assert mismatches(built, recalculated)[:5] == []
    assert tuple(map(round, recalculated.column("BPhO example", "p /Pa", 2)[:21])) == BPHO_PRESSURES["Stratosphere"]


def test_every_chart_moves_after_an_edit(built, lesson):
    pictures = sorted((lesson / "before").iterdir())
    assert len(pictures) == len(charts_of(built))
    assert [old.name for old in pictures if old.read_bytes() == (lesson / "after" / old.name).read_bytes()] == []


def test_a_saved_workbook_rebuilds_to_the_same_numbers_despite_inserted_rows(lesson, capsys):
    assert main(["--from", str(lesson / "moved.xlsx"), "-o", str(lesson / "rebuilt.xlsx")]) == 0
    printed = capsys.readouterr().out
    assert "g_acc = 4.905 (default 9.81)" in printed
    assert printed.count("(default") == len(EDITS)
    rebuilt, edited = Stored(lesson / "rebuilt.xlsx"), Stored(lesson / "edited.xlsx")
    assert rebuilt["real_data"] == 0.2
    assert rebuilt["mark_verdict"].startswith("Incorrect")
    assert errors(rebuilt, edited) == []
    assert unlike_a_fresh_build(rebuilt, edited)[:5] == []


def test_a_saved_workbook_keeps_its_charts_and_still_recalculates(built, lesson):
    office = Office(lesson / "edited.xlsx").export_charts(lesson / "reopened")
    office.edit({"T_sea": 288, "g_acc": 9.81, "top_1": 11, "lapse_5": 0, "buck_a": 6.1121, "H_boil": 40700, "U_2": 0.2})
    office.export_charts(lesson / "restored").save(lesson / "again.xlsx").run()
    assert Stored(lesson / "again.xlsx")["p_base_3"] == pytest.approx(5461, abs=0.5)
    pictures = list((lesson / "reopened").iterdir())
    assert len(pictures) == len(charts_of(built))
    assert all(old.read_bytes() != (lesson / "restored" / old.name).read_bytes() for old in pictures)


def test_an_input_dragged_onto_another_is_named_and_refused(built, tmp_path, capsys):
    cells = {name: f'doc.NamedRanges.getByName("{name}").getReferredCells()' for name in ("U_2", "U_3")}
    target = f"{cells['U_3']}.getCellByPosition(0, 0).CellAddress"
    drag = f'doc.Sheets.getByName("Humid air").moveRange({target}, {cells["U_2"]}.RangeAddress)'
    Office(built.path).basic(drag).save(tmp_path / "dragged.xlsx").run()
    assert re.match(r"U_2 \(Humid air \w+\) shares its cell", Stored(tmp_path / "dragged.xlsx")["input_status"])
    assert main(["--from", str(tmp_path / "dragged.xlsx"), "-o", str(tmp_path / "new.xlsx")]) == 2
    assert "U_2 and U_3 are both in Humid air" in capsys.readouterr().err


def deleting(sheet, *rows):
    lines = (f"sheet.Rows.removeByIndex({row - 1}, 1)" for row in sorted(rows, reverse=True))
    return [f'sheet = doc.Sheets.getByName("{sheet}")', *lines]


def test_a_bad_reading_or_a_row_of_words_can_be_deleted(built, tmp_path):
    readings = [[h, 99 if h in (0, 3, 4) else 15 - 6 * h, student.dry(h)[1] / 100] for h in range(11)]
    first = built.cells_of("real_data")[0][0][1]
    words = [row for (row, _), text in built.layout["Worlds"].items() if str(text).startswith(("For a", "Scroll"))]
    office = Office(built.path).basic(*pasting("real_data", readings))
    office.basic(*deleting("Real data", first, first + 3, first + 4, *range(first + 11, first + 40)))
    office.basic(*deleting("Worlds", *words)).edit({"world_h": 11, "world_a": "Earth"})
    office.export_charts(tmp_path / "charts").save(tmp_path / "deleted.xlsx").run()
    after = Stored(tmp_path / "deleted.xlsx")
    assert len(words) == 2
    assert errors(after, after) == []
    assert after["check_status"] == "OK"
    assert after.says("Real data", "Rows compared with the model: 8")
    assert after.value(
        "Real data", *min(cell for cell in after.formulas["Real data"] if cell[0] == 5)
    ) == pytest.approx(6)
    assert after["world_a_p"] == pytest.approx(student.dry(11)[1])
    assert main(["--from", str(tmp_path / "deleted.xlsx"), "-o", str(tmp_path / "again.xlsx")]) == 0
    assert Stored(tmp_path / "again.xlsx").says("Real data", "Rows compared with the model: 8")


def test_no_number_is_too_wide_for_its_cell_in_a_heavy_sky(built, tmp_path):
    if shutil.which("pdftotext") is None:
        pytest.skip("Poppler's pdftotext is not installed")
    Office(built.path).edit({"g_acc": 19.62, "M_dry": 0.04401, "p_sea": 9e6}).save(tmp_path / "heavy.pdf").run()
    text = subprocess.run(["pdftotext", tmp_path / "heavy.pdf", "-"], capture_output=True, check=True).stdout
    assert b"9,000,000" in text
    assert b"###" not in text


def test_the_example_keeps_to_three_places_after_an_awkward_edit(tmp_path):
    if shutil.which("pdftotext") is None:
        pytest.skip("Poppler's pdftotext is not installed")
    office = Office(build_workbook(tmp_path / "example.xlsx", edition="example"))
    office.edit({"example_top_1": 8.849, "example_lapse_1": 6.49}).save(tmp_path / "example.pdf").run()
    text = subprocess.run(["pdftotext", tmp_path / "example.pdf", "-"], capture_output=True, check=True).stdout
    assert b"285.128" in text.split()  # 288 − 6.49 × 8.849 ÷ 20 is 285.1285, less a hair
    assert b"###" not in text


def test_the_plan_and_the_derivation_print_on_two_sides_each(tmp_path):
    if shutil.which("pdftotext") is None:
        pytest.skip("Poppler's pdftotext is not installed")
    Office(build_workbook(tmp_path / "lesson.xlsx", edition="lesson")).save(tmp_path / "lesson.pdf").run()
    starts = dict(first_pages(tmp_path / "lesson.pdf"))
    assert (starts["Inputs"] - starts["Lesson"], starts["ISA"] - starts["Derivation"]) == (2, 2)
    text = subprocess.run(["pdftotext", tmp_path / "lesson.pdf", "-"], capture_output=True, check=True).stdout
    assert b"Why the temperature falls" in text.split(b"\f")[starts["Derivation"]]  # the second side
