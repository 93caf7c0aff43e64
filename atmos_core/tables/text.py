"""Splitting text into rows of cells, at a separator or by the position of each value under its heading."""

import csv
import re
from collections import Counter
from collections.abc import Iterable
from itertools import pairwise

from atmos_core.tables.cells import Field, Row, has_number, number_in
from atmos_core.tables.header import SEARCHED_ROWS, Header, HeadingTest, find_header, header_at

# The comma is last because it also appears inside numbers.
SEPARATORS = "\t;|,"

_Span = tuple[int, int]
HEADINGS_TWO_SPACES_APART = re.compile(r"\S+(?: \S+)*")
HEADINGS_ONE_SPACE_APART = re.compile(r"[^\s#]+(?: (?:/ ?\S+|\([^()]*\)|\[[^\[\]]*\]))?")
_FIELD = re.compile(r"\S+")
_RULE = re.compile(r"[-=_+|\s]*")


def split_at(separator: str, lines: list[str], test: HeadingTest) -> tuple[list[Row], Header] | None:
    if not _has_headings(split_lines(separator, lines[: 10 * SEARCHED_ROWS]), test):
        return None
    rows = split_lines(separator, lines)
    if not (header := find_header(rows, test)):
        return None
    usual = Counter(len(row.cells) for row in rows[header.end :]).most_common(1)[0][0]
    return [row if _fits(row.cells, header, usual, separator) else row._replace(fits=False) for row in rows], header


def _has_headings(rows: list[Row], test: HeadingTest) -> bool:
    return any(header_at(rows, index, test) for index in range(min(len(rows), SEARCHED_ROWS)))


def split_lines(separator: str, lines: list[str]) -> list[Row]:
    """The rows that hold anything."""
    reader = csv.reader((line + "\n" for line in lines), delimiter=separator, skipinitialspace=True, strict=True)
    try:
        records = [(reader.line_num, fields) for fields in reader]
        sound = len(records) == len(lines) or not any(_swallows_rows(fields, separator) for _, fields in records)
    except csv.Error:
        sound = False
    if not sound:  # a stray quotation mark must not spoil more than its own line
        records = [(number, _split_line(line, separator)) for number, line in enumerate(lines, 1)]
    rows = (Row(number, [field.strip() for field in fields]) for number, fields in records)
    return [row for row in rows if any(row.cells)]


def _swallows_rows(fields: Iterable[str], separator: str) -> bool:
    later_lines = (line for field in fields for line in field.split("\n")[1:])
    return any(separator in line and any(map(number_in, line.split(separator))) for line in later_lines)


def _split_line(line: str, separator: str) -> list[str]:
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        return [line]


def _fits(cells: list[Field], header: Header, usual_length: int, separator: str) -> bool:
    """False if a row is longer than the headings in a way that may have moved its values along."""
    width = len(header.headings)
    extra = cells[width:]
    if not extra or (len(cells) == usual_length and not any(extra)):
        return True
    if separator != ",":
        return not any(map(number_in, extra))
    neighbours = pairwise(cells[: header.wanted[-1] + 2])
    return not any(re.fullmatch(r"[-+−]?\d+,\d+(\.\d+)?", f"{left},{right}") for left, right in neighbours)


def split_at_spaces(lines: list[str], test: HeadingTest) -> tuple[list[Row], Header] | None:
    numbered = [(number, line.expandtabs()) for number, line in enumerate(lines, 1) if not _RULE.fullmatch(line)]
    tables = (_under_headings(numbered, style, test) for style in (HEADINGS_TWO_SPACES_APART, HEADINGS_ONE_SPACE_APART))
    return max(filter(None, tables), key=lambda table: sum(row.fits for row in table[0]), default=None)


def _under_headings(
    lines: list[tuple[int, str]], style: re.Pattern[str], test: HeadingTest
) -> tuple[list[Row], Header] | None:
    rows = [Row(number, list(line.split())) for number, line in lines[: 10 * SEARCHED_ROWS]]
    rows = [row if has_number(row) else Row(row.line, style.findall(lines[i][1])) for i, row in enumerate(rows)]
    if not (header := find_header(rows, test)):
        return None
    heading_line, body = lines[header.start][1], lines[header.end :]
    spans = [match.span() for match in style.finditer(heading_line)]
    if header.end > header.start + 1 and len(rows[header.start + 1].cells) != len(spans):
        # Some columns have no unit, so only position tells which unit is whose.
        number, line = lines[header.start + 1]
        rows[header.start + 1] = Row(number, _by_position(line, spans) or [])
        if not (header := header_at(rows, header.start, test)):
            return None

    placed = [_by_position(line, spans) for _, line in body]
    aligned = sum(cells is not None and "  " in line for cells, (_, line) in zip(placed, body, strict=True))
    rows = rows[: header.end]
    for (number, line), cells in zip(body, placed, strict=True):
        if line == heading_line:
            cells = rows[header.start].cells
        elif cells is None or aligned < len(body) / 2:
            cells = list(line.split())
        rows.append(Row(number, cells, fits=len(cells) == len(spans)))
    return rows, header


def _by_position(line: str, headings: list[_Span]) -> list[Field] | None:
    """None unless each field lies under a heading of its own. A heading with nothing under it gets a blank."""
    cells: list[Field] = [""] * len(headings)
    index = 0
    for field in _FIELD.finditer(line):
        while index < len(headings) and headings[index][1] <= field.start():
            index += 1
        if index == len(headings) or field.end() <= headings[index][0]:
            return None
        cells[index] = field[0]
        index += 1
        if index < len(headings) and headings[index][0] < field.end():
            return None
    return cells
