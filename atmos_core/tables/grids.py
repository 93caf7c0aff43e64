"""A whole sheet, or a whole text file, as a grid in which every number is a float."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice, zip_longest

from atmos_core.tables.cells import Field, Row, number_in
from atmos_core.tables.text import HEADINGS_ONE_SPACE_APART, HEADINGS_TWO_SPACES_APART, SEPARATORS, split_lines

_SAMPLE = 300  # lines
_LABELLED_NUMBER = re.compile(
    r"([^\W\d][^=:,;|\t]*?) *[=:] *([-+]?\d[\d.]*(?:[eE][-+]?\d+)?) ?([^\s=:,;|]*(?= |[,;|\t]|$))?"
)


@dataclass(frozen=True)
class Grid:
    """Cells by column, then row, counting from A1. A blank is an empty string."""

    name: str
    columns: Sequence[Sequence[Field]]
    across: bool = False  # its columns are the rows of the sheet

    @classmethod
    def of(cls, name: str, rows: Iterable[Sequence[object]]) -> "Grid":
        columns = list(zip_longest(*rows, fillvalue=""))
        texts = (cell for column in columns for cell in column[:_SAMPLE] if type(cell) is str and cell)
        marks = [number.decimal_mark for text in texts if (number := number_in(text.strip()))]
        comma = marks.count(",") > marks.count(".")
        return cls(
            name, [[c if type(c) is float or c == "" else _field(c, comma) for c in column] for column in columns]
        )

    @cached_property
    def height(self) -> int:
        return len(self.columns[0]) if self.columns else 0

    def at(self, row: int, column: int) -> Field:
        return self.columns[column][row] if 0 <= column < len(self.columns) and 0 <= row < self.height else ""

    def turned(self) -> "Grid":
        return Grid(self.name, list(zip(*self.columns, strict=True)), not self.across)


def _field(cell: object, decimal_comma: bool) -> Field:
    if type(cell) is int:
        return float(cell)
    text = str(cell).strip()
    try:
        if not decimal_comma and math.isfinite(plain := float(text)):
            return plain
    except ValueError:
        pass
    if (number := number_in(text)) and not number.unit:
        value = number.with_decimal_comma if decimal_comma else number.with_decimal_point
        return value if math.isfinite(value) else "inf"
    return float(number.with_decimal_point) if number else text


def rows_of_text(text: str) -> list[list[Field]]:
    """Split in the first way that gives about as many rows of numbers as any. A row's place is its line's."""
    lines = [re.sub(r"np\.float64\(([^)]*)\)", r"\1", line) if "np." in line else line for line in text.split("\n")]
    lines = [line.strip("[]() ,") if line.lstrip()[:1] in "[(" and "," in line else line for line in lines]
    ways = [*(lambda part, mark=mark: split_lines(mark, part) for mark in SEPARATORS), _split_at_spaces, _labelled]
    counts = [_rows_of_numbers(way(lines[:_SAMPLE])) for way in ways]
    best = next(way for way, count in zip(ways, counts, strict=True) if count >= 0.7 * max(counts))
    rows: list[list[Field]] = [[] for _ in lines]
    for row in best(lines):
        rows[row.line - 1] = row.cells
    return rows


def _rows_of_numbers(rows: list[Row]) -> int:
    """Only roughly, so that a separator that finds nearly as many rows is not beaten by one that comes later."""
    count = sum(len(list(islice(filter(number_in, row.cells), 2))) == 2 for row in rows)
    return round(math.log(1 + count, 1.5))


def _split_at_spaces(lines: list[str]) -> list[Row]:
    rows, width = [], 0
    for number, line in reversed(list(enumerate(lines, 1))):
        cells: list[Field] = list(line.split())
        if len(cells) > 1 and all(map(number_in, cells[:2])):
            width = len(cells)
        else:
            text = line.lstrip("# ")
            splits = [style.findall(text) for style in (HEADINGS_TWO_SPACES_APART, HEADINGS_ONE_SPACE_APART)]
            # A printed data frame has no heading over its row numbers.
            fitting = (["", *split][-width:] for short in (0, 1) for split in splits if len(split) == width - short)
            cells = next(fitting, [text])
        rows.append(Row(number, cells))
    return rows[::-1]


def _labelled(lines: list[str]) -> list[Row]:
    """Lines printed as "h = 1 km, T = 281.5 K" are a table with no line of headings, so each row moves down by one."""
    found = [(number, _LABELLED_NUMBER.findall(line[:500])) for number, line in enumerate(lines[:-1], 1)]
    found = [(number, fields) for number, fields in found if len(fields) > 1]
    rows, headings = [], list[Field]()
    for number, fields in found:
        if (own := [f"{label} {unit}" for label, _, unit in fields]) != headings:
            headings = list(own)
            rows.append(Row(number, headings))
        rows.append(Row(number + 1, [value for _, value, _ in fields]))
    return rows
