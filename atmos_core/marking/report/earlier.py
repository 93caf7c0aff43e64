"""Reading a report that the teacher has had, for what they typed in it."""

import json
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path
from typing import TYPE_CHECKING, Any

from atmos_core.basics.errors import InputError
from atmos_core.formula.text import column_letters
from atmos_core.inputs.catalogue import all_inputs
from atmos_core.inputs.files import open_workbook, read_bytes
from atmos_core.inputs.saved_workbook import LIMIT_MB, UNPACKED_LIMIT_MB
from atmos_core.inputs.settings import Settings
from atmos_core.inputs.templates import usual_for
from atmos_core.inputs.values import checked
from atmos_core.marking.collect.our_files import REPORT_NAME, REPORT_TITLE
from atmos_core.marking.report import register
from atmos_core.marking.report.register import Record, Row, Source, Value

if TYPE_CHECKING:
    from openpyxl import Workbook

SETTINGS_LABEL = "For marking again"
_MOST_ROWS, _MOST_COLUMNS, _ROWS_OF_A_PAGE = 20_000, 100, 200
# Release 1.1.0's report had these beside the register, and wrote sentences like these only under Feedback.
_BESIDE_THE_FIRST_REGISTER = "Commonest mistakes", "Students"
_ONLY_UNDER_FEEDBACK = re.compile(
    r"At [−\d.,]+ km .*, not .*|It is the only wrong value\.|[\d,]+ of [\d,]+ values are wrong, from no usual cause\."
    r"|The values for U = .* are right\."
)
_TASKS_OF_FEEDBACK = re.compile(r"\bTasks? \d(?: and \d)*: ")

_Cells = list[list[Value]]


@dataclass(frozen=True)
class EarlierReport:
    """A report as the teacher left it.

    `settings` are what it was marked against, if it says. `mark_book_digest` is of the last marks.csv written.
    """

    path: Path
    rows: list[Row]
    settings: Settings | None = None
    mark_book_digest: str = ""


def settings_text(settings: Settings, mark_book_digest: str) -> str:
    usual = usual_for(settings.world).values
    values = {name: value for name, value in settings.values.items() if usual.get(name) != value}
    facts = {"world": settings.world, "layers": settings.layers, "inputs": values, "marks.csv": mark_book_digest}
    return json.dumps(facts, ensure_ascii=False)


def read_report(path: Path) -> EarlierReport | None:
    """Returns what a report holds, or None for a workbook that is no report."""
    data = read_bytes(path, LIMIT_MB)
    with (
        open_workbook(data, path, UNPACKED_LIMIT_MB) as book,
        open_workbook(data, path, UNPACKED_LIMIT_MB, True) as typed,
    ):
        if not (name := _class_sheet(book)):
            return None
        cells = _cells(book, name, _MOST_ROWS)
        top = next((n for n, row in enumerate(cells) if {register.STUDENT, register.VERDICTS[1]} <= set(row)), None)
        if top is None:
            raise InputError(f"{path} has lost the headings Student and Task 1 from its sheet {name}. Put them back.")
        headings = [str(text) or f"Column {column_letters(n)}" for n, text in enumerate(cells[top])]
        if register.MARKS[1] not in headings:
            return EarlierReport(path, list(_first_format_rows(book, headings, cells[top + 1 :])))
        rows = list(_rows(headings, cells[top + 1 :], _cells(typed, name, _MOST_ROWS)[top + 1 :]))
    return EarlierReport(path, rows, *_settings_in(path, cells))


def _class_sheet(book: "Workbook") -> str | None:
    if REPORT_NAME in book.defined_names:
        sheets = [sheet for sheet, _ in book.defined_names[REPORT_NAME].destinations if sheet in book.sheetnames]
        if sheets:
            return str(sheets[0])
    return next(
        (sheet.title for sheet in book.worksheets[:1] if _cells(book, sheet.title, 1)[0][0] == REPORT_TITLE), None
    )


def _cells(book: "Workbook", sheet: str, most_rows: int) -> _Cells:
    own: Any = book[sheet]
    own.reset_dimensions()
    rows = own.iter_rows(max_row=most_rows, max_col=_MOST_COLUMNS, values_only=True)
    return [list(map(_value, row)) for row in rows] or [[""]]


def _value(stored: object) -> Value:
    if stored is None:
        return ""
    return float(stored) if isinstance(stored, int | float) and not isinstance(stored, bool) else str(stored)


def _rows(headings: list[str], values: _Cells, formulas: _Cells) -> Iterator[Row]:
    for line, formula_line in zip(values, formulas, strict=False):
        cells = dict(zip(headings, line, strict=True))
        if line[0] == register.SUMMARY and not any(line[1:]):
            return
        total = dict(zip(headings, formula_line, strict=True)).get(register.TOTAL, "")
        record = Record.from_text(cells.get(register.RECORD, ""))
        if not (record or cells[register.STUDENT]):
            continue
        ours = register.TOTAL, register.PAGE, register.RECORD, *(register.WRITTEN if record else ())
        typed = {heading: value for heading, value in cells.items() if heading not in ours and value != ""}
        typed |= record.typed_over(cells) if record else {}
        typed |= {} if total == "" or str(total).startswith("=") else {register.OWN_TOTAL: total}
        written = {heading: cells[heading] for heading in register.WRITTEN if heading in cells and heading not in typed}
        yield Row(written, typed, record.source if record else Source())


def _first_format_rows(book: "Workbook", headings: list[str], values: _Cells) -> Iterator[Row]:
    """Yields the rows of a report from release 1.1.0. Only each student's page shows what it first wrote."""
    pages: dict[str, list[str]] = {}
    for sheet in book.sheetnames:
        texts = [str(row[0]) for row in _cells(book, sheet, _ROWS_OF_A_PAGE)]
        pages.setdefault(texts[1].removeprefix("From ") if len(texts) > 1 else "", texts)
    for line in values:
        cells = {name: x for name, x in zip(headings, line, strict=True) if name not in _BESIDE_THE_FIRST_REGISTER}
        if not (cells[register.STUDENT] or cells.get(register.FILE)):
            continue
        written = _on_the_page(pages.get(str(cells.get(register.FILE)), []), cells)
        typed = {name: value for name, value in cells.items() if value != written.get(name, "")}
        typed.pop(register.FEEDBACK, None)
        if own := _own_sentences(str(cells.get(register.FEEDBACK, "")), pages.get(str(cells.get(register.FILE)), [])):
            typed[register.COMMENT] = " ".join([*own, str(typed.get(register.COMMENT, ""))]).strip()
        yield Row(written, typed)


def _on_the_page(page: list[str], cells: Mapping[str, Value]) -> dict[str, Value]:
    """Returns what was first written in a row. A verdict stands beneath its task's title."""
    written: dict[str, Value] = {name: cells.get(name, "") for name in (register.FILE, register.FEEDBACK)}
    written[register.STUDENT] = page[0] if page else cells[register.STUDENT]
    for heading in register.VERDICTS.values():
        beneath = (after for text, after in pairwise(page) if text.startswith(f"{heading}: "))
        written[heading] = next(beneath, "Not set")
    return written


def _own_sentences(feedback: str, page: list[str]) -> list[str]:
    printed = " ".join(page)
    sentences = re.split(r"(?<=[.!?])\s+", _TASKS_OF_FEEDBACK.sub("", feedback))
    return [each for each in sentences if each and each not in printed and not _ONLY_UNDER_FEEDBACK.fullmatch(each)]


def _settings_in(path: Path, cells: _Cells) -> tuple[Settings | None, str]:
    texts = (text for row in cells if SETTINGS_LABEL in row for text in row if str(text).startswith("{"))
    if not (text := next(texts, None)):
        return None, ""
    try:
        facts = json.loads(str(text))
        usual, layers = usual_for(facts["world"]), tuple(map(str, facts["layers"]))
        inputs = all_inputs(len(layers), usual.world)
        values = {name: value for name, value in usual.values.items() if name in inputs}
        own = {name: checked(inputs[name], value) for name, value in facts["inputs"].items()}
        return replace(usual, layers=layers, defaults=own | values, values=values | own), str(facts["marks.csv"])
    except (ValueError, LookupError, TypeError, AttributeError):
        cure = "Clear that cell, and give the same --template and --set as before."
        raise InputError(f"{path} has a damaged record beside “{SETTINGS_LABEL}”. {cure}") from None
