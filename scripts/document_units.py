"""Writes the table of units in docs/reading.md from the reader's own."""

import re
from pathlib import Path

from atmos_core.basics.quantity_names import ALTITUDE, LAPSE_RATE, PRESSURE, TEMPERATURE
from atmos_core.tables.units import ALL_UNITS, CELSIUS, K_PER_KM, KELVIN, METRES, PASCALS, SPELLINGS, Unit

PAGE = Path(__file__).parents[1] / "docs" / "reading.md"

_TABLE = re.compile(r"(?m)^\| Quantity \| Unit \|.*\n(?:\|.*\n)*")
_HEADINGS = "| Quantity | Unit | Size | Also spelt |\n|---|---|---|---|\n"
_COMPARED_WITH = {ALTITUDE: METRES, TEMPERATURE: KELVIN, PRESSURE: PASCALS, LAPSE_RATE: K_PER_KM}


def _row(unit: Unit) -> str:
    usual = _COMPARED_WITH[unit.quantity]
    size = f"{usual.divisor / unit.divisor:,.7g} {usual.name}"
    if unit.quantity == TEMPERATURE:
        size += f", and water freezes at {CELSIUS.converted(0, unit):g}"
    others = (word for word in SPELLINGS.get(unit, "").split() if word != unit.name.lower())
    return f"| {unit.quantity} | {unit.name} | {size} | {', '.join(others)} |\n"


def page_text() -> str:
    """Returns the page with its table of units written afresh."""
    before, after = _TABLE.split(PAGE.read_text("utf-8"))
    return before + _HEADINGS + "".join(map(_row, ALL_UNITS)) + after


if __name__ == "__main__":
    PAGE.write_text(page_text(), encoding="utf-8", newline="\n")
