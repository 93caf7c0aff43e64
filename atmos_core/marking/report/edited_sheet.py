"""The cells of a report that a teacher may have rearranged: which columns are ours, and what is typed elsewhere."""

import re
from collections.abc import Collection, Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

from atmos_core.formula.text import column_letters
from atmos_core.marking.report import register
from atmos_core.marking.report.register import Record, Value
from atmos_core.xlsx.styles import USUAL_TYPE

_MOST_ROWS, _MOST_COLUMNS = 20_000, 200
_ROWS_OF_A_TITLE = 2
_LOOKED_UP = re.compile(r"(?:INDEX|MATCH|COUNTA)\([^$(]*\$([A-Z]+)\$")  # as our formulas refer to the register
_OUR_TOTAL = re.compile(r'=(IF\(\$?(?P<own>[A-Z]+)\d+="",)?SUM\([$A-Z\d:,]+\)(?(own),[$A-Z\d]+\))')


class SavedCell(NamedTuple):
    address: str = ""
    value: Value = ""
    formula: str = ""
    has_our_style: bool = False
    is_a_title: bool = False

    @property
    def is_filled(self) -> bool:
        return self.value != "" or bool(self.formula)

    @property
    def is_our_total(self) -> bool:
        return bool(_OUR_TOTAL.fullmatch(self.formula))


Lines = list[list[SavedCell]]


def lines_of(values: Any, formulas: Any) -> Lines:
    """Returns a sheet's rows, all of one length, from its two readings by openpyxl."""
    for sheet in (values, formulas):
        sheet.reset_dimensions()
    rows = zip(values.iter_rows(max_row=_MOST_ROWS), formulas.iter_rows(max_row=_MOST_ROWS), strict=True)
    lines = [[_saved(*pair) for pair in zip(row[:_MOST_COLUMNS], typed, strict=False)] for row, typed in rows]
    width = max(map(len, lines), default=0)
    return [line + [SavedCell()] * (width - len(line)) for line in lines]


def _saved(stored: Any, typed: Any) -> SavedCell:
    if typed.value is None:
        return SavedCell()
    value = "" if stored.value is None else stored.value
    is_a_number = isinstance(value, int | float) and not isinstance(value, bool)
    value = float(value) if is_a_number else str(value).removesuffix(" 00:00:00" * stored.is_date)
    # A cell that nobody has styled is set at the bottom of its row, and none of ours is.
    has_our_style = typed.alignment.vertical in ("top", "center")
    formula = str(typed.value) if typed.data_type == "f" else ""
    return SavedCell(typed.coordinate, value, formula, has_our_style, (typed.font.sz or 0) > USUAL_TYPE)


def headings_of(register_lines: Lines, ours: Collection[str], pages: Collection[Lines]) -> list[str]:
    """Returns a different heading for each column. One that the teacher has added never has a heading of ours."""
    top, *lines = register_lines
    formulas = (cell.formula for page in pages for line in page for cell in line)
    looked_up = {letters for formula in formulas for letters in _LOOKED_UP.findall(formula)}
    looked_up |= {found["own"] for line in lines for cell in line if (found := _OUR_TOTAL.fullmatch(cell.formula))}
    records = [record_in(line) for line in lines]

    def signs_of_ours(heading: str, column: int) -> tuple[bool, int, bool]:
        cells = [line[column] for line in lines]
        as_written = sum(
            cell.is_our_total
            if heading == register.TOTAL
            else bool(record_in([cell])) or record.has(heading, cell.value)
            for cell, record in zip(cells, records, strict=True)
            if record and cell.is_filled
        )
        return top[column].has_our_style, as_written, column_letters(column) in looked_up

    has_own_total = any(cell.is_our_total and cell.formula.startswith("=IF") for line in lines for cell in line)
    headings = [""] * len(top)
    for heading in (*ours, *[register.OWN_TOTAL] * has_own_total):
        if columns := [n for n, cell in enumerate(top) if reads_as(cell.value, heading)]:
            headings[max(columns, key=partial(signs_of_ours, heading))] = heading
    for n in (n for n, heading in enumerate(headings) if not heading):
        wanted = register.as_text(top[n].value) or f"Column {column_letters(n)}"
        names = (wanted, *(f"{wanted} ({copy})" for copy in range(2, _MOST_COLUMNS + 2)))
        headings[n] = next(name for name in names if name not in (*headings, *register.OURS, register.OWN_TOTAL))
    return headings


def reads_as(value: object, words: str) -> bool:
    return str(value).casefold().split() == words.casefold().split()


def record_in(line: Sequence[SavedCell]) -> Record | None:
    return next(filter(None, (Record.from_text(cell.value) for cell in line if str(cell.value)[:1] == "[")), None)


def typed_outside(sheet: str, lines: Lines, is_a_page: bool) -> Iterator[str]:
    """Yields the place of what was typed in empty cells, or over the parts of a page that follow the register."""
    cells = [cell for line in lines for cell in line if cell.is_filled]
    added = [cell.address for cell in cells if not cell.has_our_style]
    follows = is_a_page and any(_LOOKED_UP.search(cell.formula) for cell in cells)
    for cell in (line[0] for line in lines[_ROWS_OF_A_TITLE:] if line and line[0].has_our_style):
        if cell.is_a_title:
            follows = follows and str(cell.value).startswith(tuple(register.VERDICTS.values()))
        elif follows and not cell.formula:
            added.append(cell.address)
    if added and len(added) == len(cells):
        yield f"the sheet “{sheet}”"
    else:
        yield from (f"{address} of “{sheet}”" for address in added)


def notes_on(sheet: Any) -> Iterator[str]:
    """Yields the place of each note on a cell. When it only reads, openpyxl leaves them in the archive."""
    from openpyxl.comments.comment_sheet import CommentSheet
    from openpyxl.packaging.relationship import get_dependents
    from openpyxl.xml.constants import COMMENTS_NS
    from openpyxl.xml.functions import fromstring

    folder, _, part = sheet._worksheet_path.rpartition("/")
    archive, links = sheet.parent._archive, f"{folder}/_rels/{part}.rels"
    for link in get_dependents(archive, links).find(COMMENTS_NS) if links in archive.namelist() else ():
        notes: Any = CommentSheet.from_tree(fromstring(archive.read(link.target)))
        yield from (f"the note on {address} of “{sheet.title}”" for address, _ in notes.comments)
