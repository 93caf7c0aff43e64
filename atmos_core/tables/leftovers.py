"""Finding the blocks of numbers on a tab that no table has claimed, so that none is passed over in silence."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from atmos_core.basics.arrays import Flags
from atmos_core.formula.text import column_letters
from atmos_core.tables.tabs import Tab

_FEWEST_NUMBERS = 6  # two columns of three: fewer are constants or notes
_FEWEST_IN_A_LINE = 16  # a single column or row that is shorter may be a list of constants


@dataclass(frozen=True)
class NumberBlock:
    """A rectangle of numbers, with the text that stands over each column, or before each row if it has none."""

    rows: range
    columns: range
    headings: tuple[str, ...]

    @property
    def address(self) -> str:
        first, last = column_letters(self.columns[0]), column_letters(self.columns[-1])
        return f"{first}{self.rows.start + 1}:{last}{self.rows.stop}"

    def holds(self, row: int, column: int) -> bool:
        return int(row) in self.rows and column in self.columns


def blocks_outside(tab: Tab, taken: Iterable[tuple[Iterable[int], Iterable[int]]]) -> Iterator[NumberBlock]:
    """Yields the blocks that are large enough to be tables. `taken` has the rows and columns of each known table."""
    free = np.zeros((tab.height, len(tab.columns)), bool)
    for n, cells in enumerate(tab.columns):
        free[:, n] = [isinstance(cell, float) for cell in cells]
    for own_rows, own_columns in taken:
        free[np.ix_(np.fromiter(own_rows, np.intp), np.fromiter(own_columns, np.intp))] = False
    for rows, columns in _rectangles(free):
        above, before = tab.row(rows.start - 1, columns), [tab.at(row, columns.start - 1) for row in rows]
        texts = ([cell if isinstance(cell, str) else "" for cell in side] for side in (above, before))
        yield NumberBlock(rows, columns, tuple(next(filter(any, texts), ())))


def _rectangles(free: Flags) -> Iterator[tuple[range, range]]:
    """Cuts the tab along its empty rows and columns, again and again, until no piece can be cut."""
    waiting = [(range(free.shape[0]), range(free.shape[1]))]
    while waiting:
        rows, columns = waiting.pop()
        piece = free[rows.start : rows.stop, columns.start : columns.stop]
        bands = _stretches(piece, rows.start)
        if bands != [rows]:
            waiting += [(band, columns) for band in reversed(bands) if len(band) * len(columns) >= _FEWEST_NUMBERS]
        elif (bands := _stretches(piece.T, columns.start)) != [columns]:
            waiting += [(rows, band) for band in reversed(bands) if len(band) * len(rows) >= _FEWEST_NUMBERS]
        elif piece.sum() >= (_FEWEST_IN_A_LINE if 1 in piece.shape else _FEWEST_NUMBERS):
            yield rows, columns


def _stretches(piece: Flags, first: int) -> list[range]:
    """Returns each unbroken run of the piece's rows that have a number, counting from `first`."""
    edges = (first + np.flatnonzero(np.diff(piece.any(axis=1), prepend=False, append=False))).tolist()
    return list(map(range, edges[::2], edges[1::2]))
