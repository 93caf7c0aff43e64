"""Finding every table on a sheet, by its key column: side by side, stacked, under titles, or sharing one key."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import groupby, pairwise

import numpy as np
from numpy.typing import NDArray

from atmos_core.tables.cells import Field, is_marker
from atmos_core.tables.grids import Grid

_HEADING_ROWS = 4  # with units, and perhaps a rule or a blank row
_TITLE_ROWS = 6
_LONGEST_BREAK = 8  # rows
_SUMMARY_ROWS = 6
_SUMMARY = re.compile(r"(?i)(average|avg|mean|median|(max|min)(imum)?|total|sum|range)\b")
_SHARED_ROWS = 0.8  # a column that stands apart belongs to a key if it fills this much of the key's rows


@dataclass(frozen=True)
class Found:
    """`headings` has the cells over each column, from the key's heading down. `keys` begins with the table's own."""

    grid: Grid
    heading_row: int
    rows: NDArray[np.intp]
    keys: list[int]
    headings: dict[int, list[Field]]
    title_rows: range

    def titles(self, columns: range) -> list[list[Field]]:
        """The rows above the table, nearest first, across these columns."""
        return [[self.grid.at(row, column) for column in columns] for row in reversed(self.title_rows)]


def is_error(cell: Field) -> bool:
    """What a spreadsheet or a script leaves where a sum has failed. #N/A is not, for it is used to leave gaps."""
    if isinstance(cell, float):
        return False
    return (cell[:1] == "#" and cell[-1] in "!?") or cell[:4] == "Err:" or cell.lower().strip("+-") in ("nan", "inf")


def find_tables(grid: Grid, is_key: Callable[[str], bool], is_wanted: Callable[[str], bool]) -> Iterator[Found]:
    starts = {
        (row, column): start
        for column, cells in enumerate(grid.columns)
        for row, cell in enumerate(cells)
        if type(cell) is str and cell and (start := _first_number(grid, row, column)) and is_key(cell)
    }
    # Of "Altitude" over "h" over "km", the top one begins the headings.
    tops = {(start, column): row for (row, column), start in sorted(starts.items(), reverse=True)}
    for start, places in groupby(sorted(tops), lambda place: place[0]):
        columns = [column for _, column in places]
        row = min(tops[start, column] for column in columns)
        headings = {n: [c for c in cells[row:start] if c != ""] for n, cells in enumerate(grid.columns)}
        for keys, near, apart in _shares(columns, headings, is_wanted):
            for titles, rows in _runs(grid, row, start, keys[0], near, lambda text: is_key(text) or is_wanted(text)):
                filled = [column for group in apart if _fills(grid, rows, group) for column in group]
                own = {column: headings[column] for column in sorted({*near, *filled, *keys})}
                yield Found(grid, row, rows, keys, own, titles)


def _first_number(grid: Grid, row: int, column: int) -> int:
    """The row where a column of rising or falling numbers starts beneath this cell, or 0."""
    cells = grid.columns[column]
    for start in range(row + 1, min(row + 1 + _HEADING_ROWS, grid.height)):
        if type(cells[start]) is float:
            numbers = [cell for cell in cells[start : start + 12] if type(cell) is float]
            return start if len(set(numbers)) > 1 or type(grid.at(start, column + 1)) is float else 0
    return 0


def _shares(
    keys: list[int], headings: dict[int, list[Field]], is_wanted: Callable[[str], bool]
) -> list[tuple[list[int], list[int], list[list[int]]]]:
    """For each table in a row of headings: its keys, the columns that adjoin them, and groups that stand apart."""
    texts = {n: " ".join(cell for cell in cells if isinstance(cell, str)) for n, cells in headings.items()}
    wanted = {n for n, text in texts.items() if text and n not in keys and is_wanted(text)}
    groups = [list(group) for headed, group in groupby(headings, lambda n: bool(headings[n])) if headed]
    tables: list[tuple[list[int], list[int], list[list[int]]]] = []
    for group in groups:
        if not (own := [column for column in group if column in keys]):
            if tables:
                tables[-1][2].append(group)
            continue
        if wanted.intersection(range(group[0], own[0])) and not wanted.intersection(range(own[-1], group[-1] + 1)):
            edges = [group[0], *(key + 1 for key in own[:-1]), group[-1] + 1]  # each key follows its columns
        else:
            edges = [group[0], *own[1:], group[-1] + 1]
        waiting: list[int] = []
        for key, (left, right) in zip(own, pairwise(edges), strict=True):
            waiting.append(key)
            if wanted.intersection(range(left, right)) or (key == own[-1] and len(waiting) == len(own)):
                # An earlier key may be the true one, where this is a working column that is headed like a key.
                tables.append(([*waiting, *(k for k in own if k < waiting[0])], list(range(left, right)), []))
                waiting = []
        tables[-1][0].extend(waiting)
    return tables


def _runs(
    grid: Grid, heading: int, start: int, key: int, columns: list[int], is_heading: Callable[[str], bool]
) -> Iterator[tuple[range, NDArray[np.intp]]]:
    """The rows with a key, down to the next headings. Where the key starts again, so does a table, under any titles."""
    beside = range(min(key, *columns) - 1, max(key, *columns) + 1)
    cells, rows, last = grid.columns[key], list[int](), start - 1
    for row in range(start, grid.height):
        if type(cells[row]) is float:
            rows.append(row)
            last = row
        elif row - last > _LONGEST_BREAK or _is_headings([grid.at(row, n) for n in beside], is_heading):
            break
    rows[-_SUMMARY_ROWS:] = [row for row in rows[-_SUMMARY_ROWS:] if not _is_summary(grid, row, beside)]
    numbers, places = np.array([cells[row] for row in rows]), np.array(rows, np.intp)
    steps = np.diff(numbers) * (1 if len(rows) < 2 or np.median(np.diff(numbers)) >= 0 else -1)
    restarts = (steps < 0) & ((np.diff(places) > 1) | (numbers[1:] == numbers[0]))
    above = max(heading - _TITLE_ROWS, 0), heading
    for n, run in enumerate(np.split(places, np.flatnonzero(restarts) + 1)):
        if n:
            above = above[0], int(run[0])
        if len(run) > (2 if n else 0):  # a row or two below a table is a summary, or a note
            yield range(*above), _without_strays(run)
        above = int(run[-1]) + 1, 0


def _without_strays(rows: NDArray[np.intp]) -> NDArray[np.intp]:
    """A lone row beneath an unbroken table is not part of it."""
    breaks = np.flatnonzero(np.diff(rows) > 1)
    return rows[:-1] if len(rows) > 4 and breaks.tolist() == [len(rows) - 2] else rows


def _is_summary(grid: Grid, row: int, columns: range) -> bool:
    return any(_SUMMARY.match(str(grid.at(row, column))) for column in columns)


def _is_headings(cells: list[Field], is_heading: Callable[[str], bool]) -> bool:
    """As opposed to a title between two parts of one table."""
    words = [cell for cell in cells if isinstance(cell, str) and not is_marker(cell) and not is_error(cell)]
    return not any(type(cell) is float for cell in cells[1:]) and (len(words) > 2 or sum(map(is_heading, words)) > 1)


def _fills(grid: Grid, rows: NDArray[np.intp], columns: list[int]) -> bool:
    sample = rows[:: max(len(rows) // 50, 1)]
    return any(np.mean([type(grid.columns[n][row]) is float for row in sample]) >= _SHARED_ROWS for n in columns)
