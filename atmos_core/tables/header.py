"""Finding the row of headings among title rows, with any row of units beneath it."""

from collections.abc import Callable
from dataclasses import dataclass

from atmos_core.tables.cells import Row, has_number, number_in
from atmos_core.tables.units import unit_named

SEARCHED_ROWS = 200
MAX_COLUMNS = 100

# From a row's texts to the indices of the columns that the caller wants, rising. Empty unless they are headings.
HeadingTest = Callable[[list[str]], list[int]]


@dataclass(frozen=True)
class Header:
    start: int
    end: int  # the index of the first row beneath the headings and units
    headings: list[str]
    wanted: list[int]


def header_at(rows: list[Row], start: int, test: HeadingTest) -> Header | None:
    """The header that begins at this row, if it passes the test."""
    if has_number(rows[start]):
        return None
    headings = _texts(rows[start])
    end = start + 1
    if end < len(rows) and not has_number(rows[end]) and any(map(unit_named, units := _texts(rows[end]))):
        for index, unit in enumerate(units[: len(headings)]):
            if unit and headings[index]:
                headings[index] += f" ({unit.strip('()[]')})"
        end += 1
    wanted = test(headings)
    return Header(start, end, headings, wanted) if wanted else None


def find_header(rows: list[Row], test: HeadingTest) -> Header | None:
    """The last header before the first data, for a title can look like a header."""
    header = None
    for index, row in enumerate(rows):
        if index < SEARCHED_ROWS and (found := header_at(rows, index, test)):
            header = found
        elif header is None and index >= SEARCHED_ROWS:
            break
        elif header and _is_data(row, header):
            return header
    return None


def _is_data(row: Row, header: Header) -> bool:
    cells = [row.cells[index] for index in header.wanted if index < len(row.cells)]
    return sum(number_in(cell) is not None for cell in cells) >= min(2, len(header.wanted))


def _texts(row: Row) -> list[str]:
    return [" ".join(str(cell).split()) for cell in row.cells[:MAX_COLUMNS]]
