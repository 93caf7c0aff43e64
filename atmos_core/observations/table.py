"""From a file of any supported kind to its table of observations."""

import html
import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from atmos_core.errors import InputError
from atmos_core.inputs.files import OLD_EXCEL, ZIP, decode, open_workbook, read_bytes
from atmos_core.observations.headings import Candidate, altitude_and_another, any_two_quantities, columns_headed
from atmos_core.observations.refusal import no_table, rough_rows
from atmos_core.tables.cells import Field, Row
from atmos_core.tables.header import MAX_COLUMNS, SEARCHED_ROWS, Header, HeadingTest, find_header
from atmos_core.tables.text import SEPARATORS, split_at, split_at_spaces

FILE_LIMIT_MB = 20
UNPACKED_LIMIT_MB = 50
ROW_LIMIT = 100_000
LINE_LIMIT = 10_000  # characters

_LAST_EXCEL_ROW = 1_048_576
_WYOMING_HEADINGS = re.compile(r"PRES +HGHT +TEMP")
_WYOMING_FOOTER = re.compile(r"</pre>|Station (information|identifier|number)", re.IGNORECASE)


@dataclass(frozen=True)
class Table:
    rows: list[Row]
    header: Header
    test: HeadingTest  # the one that the header passed
    comma_separated: bool
    notes: list[str]

    @property
    def columns(self) -> list[Candidate]:
        return columns_headed(self.header.headings)


def read_table(path: Path) -> Table:
    data = read_bytes(path, FILE_LIMIT_MB)
    return _from_workbook(data, path) if data.startswith((ZIP, OLD_EXCEL)) else _from_text(decode(data, path), path)


def _from_text(text: str, path: Path) -> Table:
    notes = []
    if (headings := _WYOMING_HEADINGS.search(text)) and (footer := _WYOMING_FOOTER.search(text, headings.end())):
        if _WYOMING_HEADINGS.search(text, footer.end()):
            notes.append("The file holds more than one sounding: only the first was read.")
        text = html.unescape(re.sub(r"<[^<>\n]*>", "", text[: footer.start()]))
    lines = text.rstrip("\n").split("\n", 2 * ROW_LIMIT + 2 * SEARCHED_ROWS)  # some loggers double every line end
    _check_length(sum(map(bool, lines)) + lines[-1].count("\n"), path)
    if max(map(len, lines)) > LINE_LIMIT:
        raise InputError(f"{path} has a line of more than {LINE_LIMIT:,} characters. Give one observation a line.")
    for test in (altitude_and_another, any_two_quantities):
        for separator in SEPARATORS:
            if found := split_at(separator, lines, test):
                return Table(*found, test, separator == ",", notes)
        if found := split_at_spaces(lines, test):
            return Table(*found, test, False, notes)
    raise no_table(path, rough_rows(lines))


def _from_workbook(data: bytes, path: Path) -> Table:
    without_altitude, longest = None, list[Row]()
    with open_workbook(data, path, UNPACKED_LIMIT_MB) as workbook:
        sheets = [sheet for sheet in workbook.worksheets if sheet.sheet_state == "visible"]
        for sheet in sheets:
            # Explicit bounds, because some programs store a wrong size for the sheet.
            rows = _filled_rows(sheet.iter_rows(1, _LAST_EXCEL_ROW, 1, MAX_COLUMNS, values_only=True), path)
            notes = [f'Read only the sheet "{sheet.title}", the first with observations.'] if len(sheets) > 1 else []
            if header := find_header(rows, altitude_and_another):
                return Table(rows, header, altitude_and_another, False, notes)
            if not without_altitude and (header := find_header(rows, any_two_quantities)):
                without_altitude = Table(rows, header, any_two_quantities, False, notes)
            longest = max(longest, rows, key=len)
    if without_altitude:
        return without_altitude
    raise no_table(path, longest)


def _filled_rows(sheet_rows: Iterable[tuple[object, ...]], path: Path) -> list[Row]:
    rows = []
    for number, values in enumerate(sheet_rows, 1):
        if values.count(None) < len(values):
            width = max(index for index, value in enumerate(values) if value is not None) + 1
            rows.append(Row(number, [_cell(value) for value in values[:width]]))
            _check_length(len(rows), path)
    return [row for row in rows if any(cell != "" for cell in row.cells)]


def _cell(value: object) -> Field:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return "" if value is None else str(value).strip()


def _check_length(rows: int, path: Path) -> None:
    if rows > ROW_LIMIT + SEARCHED_ROWS:
        raise InputError(
            f"{path} has more than the limit of {ROW_LIMIT:,} rows. Keep a part of it, or every tenth row."
        )
