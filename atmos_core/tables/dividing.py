"""Cutting what lies under one row of headings into tables: side by side, one after another, or sharing one key."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import groupby, pairwise

import numpy as np

from atmos_core.basics.arrays import Indices, spread
from atmos_core.tables.cells import Content, is_error, is_words
from atmos_core.tables.finder import LONGEST_BREAK, HeadingTest
from atmos_core.tables.found import FoundTable, numbers_in
from atmos_core.tables.headings import meaning_of
from atmos_core.tables.tabs import has_number

_SUMMARY = re.compile(r"(?i)(average|avg|mean|median|(max|min)(imum)?|total|sum|range)\b")
_SUMMARY_ROWS = 6  # at a table's foot: one for each of the usual statistics
_FEWEST_LATER_ROWS = 3  # a row or two below a table is a summary, or a note
_FEWEST_UNBROKEN_ROWS = 4  # fewer do not show that the writer leaves no gaps
_FEWEST_HEADINGS = 3  # fewer cells of words may be a title between two parts of one table
_SHARED_ROWS = 0.8  # a column that stands apart belongs to a key if it fills this much of the key's rows
_SAMPLED_ROWS = 50  # enough to tell that


@dataclass
class _Share:
    """One table's part of a row of headings."""

    keys: list[int]
    adjoining: list[int]
    apart: list[list[int]] = field(default_factory=list)  # groups to its right, beyond a gap, with no key of their own


def divided(whole: FoundTable, is_key: HeadingTest, is_wanted: HeadingTest) -> Iterator[FoundTable]:
    """Yields each table, with only the rows that have a key. `is_wanted` tells the columns that need a key."""
    shares = _shares(whole, is_wanted)
    for share in shares:
        elsewhere = {n for other in shares if other is not share for n in (*other.adjoining, *other.keys)}
        keyed = _keyed_rows(whole, share, lambda meaning: is_key(meaning) or is_wanted(meaning))
        for titles, rows in _runs(whole, share.keys[0], keyed):
            sample = rows[spread(len(rows), _SAMPLED_ROWS)]
            filled = (n for group in share.apart if any(_fills(whole, sample, each) for each in group) for n in group)
            own = {n: whole.columns[n] for n in sorted({*share.adjoining, *filled, *share.keys})}
            rest = (column for n, column in whole.columns.items() if n not in own and n not in elsewhere)
            unclaimed = tuple(column for column in rest if _fills(whole, sample, column.index))
            table = replace(whole, title_rows=titles, rows=rows, columns=own, keys=share.keys, unclaimed=unclaimed)
            yield replace(table, keyless_rows=_keyless_rows(table, is_first=rows[0] == keyed[0]))


def _keyless_rows(table: FoundTable, is_first: bool) -> tuple[int, ...]:
    """Returns the rows with no key, from the headings down to the end of any errors that follow the last key."""
    cells, end = table.tab.columns[table.keys[0]], int(table.rows[-1]) + 1
    while end < len(cells) and is_error(cells[end]):
        end += 1
    start = table.heading_rows.stop if is_first else int(table.rows[0])
    return tuple(row for row in range(start, end) if not isinstance(cells[row], float))


def _shares(whole: FoundTable, is_wanted: HeadingTest) -> list[_Share]:
    wanted = {n for n, column in whole.columns.items() if n not in whole.keys and is_wanted(column.meaning)}
    headed = {n: bool(c.heading or c.meaning.quantity) or c.number_over is not None for n, c in whole.columns.items()}
    shares: list[_Share] = []
    for group in (list(group) for is_headed, group in groupby(headed, headed.__getitem__) if is_headed):
        if keys := [column for column in group if column in whole.keys]:
            shares += _shares_of_group(group, keys, wanted)
        elif shares:
            shares[-1].apart.append(group)
    return shares


def _shares_of_group(group: list[int], keys: list[int], wanted: set[int]) -> list[_Share]:
    """Shares an unbroken run of headings among its keys."""
    first, end = group[0], group[-1] + 1
    keys_follow = wanted.intersection(range(first, keys[0])) and not wanted.intersection(range(keys[-1], end))
    edges = [first, *(key + 1 for key in keys[:-1]), end] if keys_follow else [first, *keys[1:], end]
    shares: list[_Share] = []
    waiting: list[int] = []
    for key, (left, right) in zip(keys, pairwise(edges), strict=True):
        waiting.append(key)
        if wanted.intersection(range(left, right)) or len(waiting) == len(keys):
            # An earlier key may be the true one, where this is a working column that is headed like a key.
            shares.append(_Share([*waiting, *(k for k in keys if k < waiting[0])], list(range(left, right))))
            waiting = []
    shares[-1].keys.extend(waiting)
    return shares


def _keyed_rows(whole: FoundTable, share: _Share, is_heading: HeadingTest) -> Indices:
    """Returns the rows that have a key, down to the next headings or a long break, less any summary."""
    tab, key = whole.tab, share.keys[0]
    beside = range(min(key, *share.adjoining) - 1, max(key, *share.adjoining) + 1)
    cells, rows = tab.columns[key], list[int]()
    for row in range(whole.heading_rows.stop, tab.height):
        if isinstance(cells[row], float):
            rows.append(row)
        elif rows and (row - rows[-1] > LONGEST_BREAK or _are_headings(tab.row(row, beside), is_heading)):
            break
    foot = [row for row in rows[-_SUMMARY_ROWS:] if not any(_SUMMARY.match(str(c)) for c in tab.row(row, beside))]
    return np.array(rows[:-_SUMMARY_ROWS] + foot, np.intp)


def _are_headings(cells: list[Content], is_heading: HeadingTest) -> bool:
    """True for a new row of headings. The first cell is outside the table, and may be anything."""
    words = [str(cell) for cell in cells if is_words(cell)]
    known = sum(is_heading(meaning_of(text)) for text in words)
    return not has_number(cells[1:]) and (len(words) >= _FEWEST_HEADINGS or known > 1)


def _runs(whole: FoundTable, key: int, rows: Indices) -> Iterator[tuple[range, Indices]]:
    """Yields the title rows and the rows of each run. Where the key starts again, so does a run, under any titles."""
    if not rows.size:
        return
    numbers = numbers_in(whole.cells(key, rows))
    steps = np.diff(numbers)
    backwards = steps < 0 if not steps.size or np.median(steps) >= 0 else steps > 0
    restarts = backwards & ((np.diff(rows) > 1) | (numbers[1:] == numbers[0]))
    runs = np.split(rows, np.flatnonzero(restarts) + 1)
    yield whole.title_rows, _without_lone_last(runs[0])
    for before, run in pairwise(runs):
        if len(run) >= _FEWEST_LATER_ROWS:
            yield range(before[-1] + 1, run[0]), _without_lone_last(run)


def _without_lone_last(rows: Indices) -> Indices:
    """Leaves out a lone row beneath an unbroken table, which is not part of it."""
    breaks = np.flatnonzero(np.diff(rows) > 1)
    return rows[:-1] if len(rows) > _FEWEST_UNBROKEN_ROWS and breaks.tolist() == [len(rows) - 2] else rows


def _fills(whole: FoundTable, rows: Indices, column: int) -> bool:
    return bool(np.isfinite(numbers_in(whole.cells(column, rows))).mean() >= _SHARED_ROWS)
