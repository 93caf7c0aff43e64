"""Saying what a file holds, when it holds no table of observations."""

from pathlib import Path

from atmos_core.basics.errors import InputError
from atmos_core.observations.headings import is_observed
from atmos_core.observations.option import QUANTITIES
from atmos_core.tables.headings import meaning_of
from atmos_core.tables.tabs import Tab, has_number

_SEARCHED_ROWS = 400  # enough to pass a logger's longest preamble
_EXAMPLES = dict(zip(QUANTITIES, ('"Altitude (m)"', '"Temperature (°C)"', '"Pressure (hPa)"'), strict=True))
_MOST_QUOTED, _LONGEST_QUOTED = 12, 30


def _quantities(headings: list[str]) -> set[str | None]:
    return {meaning.quantity for text in headings if text != "t" and is_observed(meaning := meaning_of(text))}


def no_table(path: Path, tab: Tab) -> InputError:
    """Returns a refusal that says what the tab has, and what it lacks."""
    rows = [[cell for cell in tab.row(row) if cell != ""] for row in range(min(tab.height, _SEARCHED_ROWS))]
    data = next((n for n, row in enumerate(rows) if sum(isinstance(cell, float) for cell in row) > 1), None)
    texts = [list(map(str, row)) for row in rows[:data] if not has_number(row)]
    headings = max(texts, key=lambda cells: (len(_quantities(cells)), len(cells)), default=[])
    found = _quantities(headings)
    missing = [quantity for quantity in QUANTITIES if quantity not in found]
    examples = f"such as {', '.join(_EXAMPLES[quantity] for quantity in missing or QUANTITIES)}"
    if data is not None and not headings:
        return InputError(
            f"{path} has numbers from line {data + 1}, with no headings above them.\n"
            f"Add a row that names each column and its unit, {examples}."
        )
    if not found and data is None:
        return InputError(
            f"{path} has no numbers in columns, and no headings {examples}, in its first {_SEARCHED_ROWS} rows.\n"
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
