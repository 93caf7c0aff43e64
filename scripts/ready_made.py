"""Writes the ready-made workbooks in output/ again."""

from pathlib import Path

from atmos_core import build_workbook
from atmos_core.building.editions import EDITIONS

FOLDER = Path(__file__).parents[1] / "output"
READY_MADE = {name: FOLDER / edition.file_name for name, edition in EDITIONS.items() if name != "student"}

if __name__ == "__main__":
    for name, path in READY_MADE.items():
        print(build_workbook(path, edition=name, force=True))
