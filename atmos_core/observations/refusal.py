"""Saying what a file holds, when it holds no table of observations."""

import re
from pathlib import Path

from atmos_core.errors import InputError
from atmos_core.observations.headings import columns_headed
from atmos_core.tables.cells import Row, has_number, number_in
from atmos_core.tables.header import MAX_COLUMNS, SEARCHED_ROWS
from atmos_core.tables.text import SEPARATORS
from atmos_core.tables.units import QUANTITIES

_EXAMPLES = dict(zip(QUANTITIES, ('"Altitude (m)"', '"Temperature (°C)"', '"Pressure (hPa)"'), strict=True))
_MOST_QUOTED, _LONGEST_QUOTED = 12, 30


def rough_rows(lines: list[str]) -> list[Row]:
    """The first rows of a text, split well enough to quote from."""
    filled = [(number, line) for number, line in enumerate(lines, 1) if line.strip()][:SEARCHED_ROWS]
    usual = (re.escape(mark) for mark in SEPARATORS if 2 * sum(mark in line for _, line in filled) > len(filled))
    separator = next(usual, r"\s+(?![(\[/])")
    return [Row(number, [cell.strip('" ') for cell in re.split(separator, line.strip())]) for number, line in filled]


def no_table(path: Path, rows: list[Row]) -> InputError:
    rows = rows[:SEARCHED_ROWS]
    data = next((i for i, row in enumerate(rows) if sum(number_in(cell) is not None for cell in row.cells) > 1), None)
    texts = [[str(cell) for cell in row.cells[:MAX_COLUMNS] if cell] for row in rows[:data] if not has_number(row)]
    headings = max(texts, key=lambda cells: (len(columns_headed(cells)), len(cells)), default=[])
    found = {column.quantity for column in columns_headed(headings)}
    missing = [quantity for quantity in QUANTITIES if quantity not in found]
    examples = f"such as {', '.join(_EXAMPLES[quantity] for quantity in missing or QUANTITIES)}"
    if data is not None and not headings:
        return InputError(
            f"{path} has numbers from line {rows[data].line}, with no headings above them.\n"
            f"Add a row that names each column and its unit, {examples}."
        )
    if not found and data is None:
        return InputError(
            f"{path} has no numbers in columns, and no headings {examples}, in its first {SEARCHED_ROWS} rows.\n"
            "Give a table with one observation a row."
        )
    quoted = ", ".join(f'"{" ".join(heading.split())[:_LONGEST_QUOTED]}"' for heading in headings[:_MOST_QUOTED])
    has = f"{path} has the headings {quoted}{', ...' if len(headings) > _MOST_QUOTED else ''}"
    if len(found) > 1:
        return InputError(f"{has}, but no numbers under them.\nCheck that each row has its values in those columns.")
    known = f"They give the {found.pop()}, but not" if found else "They do not give"
    return InputError(
        f"{has}. {known} the {' or the '.join(missing)}.\n"
        f"Two of the three are needed. Rename the columns that hold them, with headings {examples}."
    )
