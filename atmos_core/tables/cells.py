"""What one cell holds: a number in any usual spelling, a mark for a missing value, or other text."""

import re
from functools import lru_cache
from typing import NamedTuple

from atmos_core.tables.units import Unit, normalised, unit_named

Field = str | float


class Row(NamedTuple):
    line: int
    cells: list[Field]
    fits: bool = True  # False if its fields cannot be matched to the headings


class Number(NamedTuple):
    """The two values differ only for a spelling such as 101,325 or 101.325."""

    with_decimal_point: float
    with_decimal_comma: float
    decimal_mark: str = ""  # the mark that the spelling proves, if any
    unit: Unit | None = None


_MINUS_SIGNS = str.maketrans(dict.fromkeys("−–—‐‑‒", "-"))
_NUMBER = re.compile(r"([-+]?) ?([.,]?[0-9](?:[0-9.,'’ ]*[0-9])?\.?)([eE][-+]?[0-9]+)?(.*)")
_EITHER_WAY = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_SPELLINGS = (
    (".", re.compile(r"(\d*|[1-9]\d{0,2}([,'’ ]\d{3})+)(\.\d*)?")),
    (",", re.compile(r"(\d*|[1-9]\d{0,2}([.'’ ]\d{3})+)(,\d+)?")),
)
_MARKER = re.compile(r"[-−–—*/?._ ]*|#?n[/.]?[ad]\.?|-?nan|null|none|nil|missing|no data|m|x+", re.IGNORECASE)
_LONGEST_NUMBER = 50


def is_marker(cell: Field) -> bool:
    """True for a blank, and for text that stands in for one."""
    return isinstance(cell, str) and _MARKER.fullmatch(cell) is not None


def number_in(cell: Field) -> Number | None:
    if isinstance(cell, str):
        return _parse(cell) if len(cell) <= _LONGEST_NUMBER else None
    return Number(cell, cell)


def has_number(row: Row) -> bool:
    return any(map(number_in, row.cells))


@lru_cache(maxsize=4096)
def _parse(text: str) -> Number | None:
    if not text.isascii():
        if re.search("[⁰¹²³⁴-⁹]", text):  # normalised() would turn 10³ into 103
            return None
        text = normalised(text).translate(_MINUS_SIGNS)
    match = _NUMBER.fullmatch(text.lstrip("'"))  # a leading apostrophe is a spreadsheet's mark for text
    if not match:
        return None
    sign, digits, exponent, suffix = match.groups("")
    unit = unit_named(suffix) if suffix else None
    if suffix and not unit:
        return None

    def value(mark: str) -> float:
        return float(sign + ".".join(re.sub(r"\D", "", part) for part in digits.split(mark)) + exponent)

    if not exponent and _EITHER_WAY.fullmatch(digits):
        return Number(value("."), value(","), "", unit)
    for mark, spelling in _SPELLINGS:
        if spelling.fullmatch(digits) and not (exponent and mark == "." and "," in digits and "." not in digits):
            number = value(mark)
            return Number(number, number, mark if "." in digits or "," in digits else "", unit)
    return None
