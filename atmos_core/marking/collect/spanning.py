"""Completing a heading that is only a unit, a humidity or a layer, from a heading or a title that spans its column."""

import re
from dataclasses import replace

from atmos_core.marking.collect import stated_humidity
from atmos_core.marking.collect.column_roles import is_plain, is_result, is_working
from atmos_core.tables.found import FoundColumn, FoundTable
from atmos_core.tables.headings import Clue, meaning_of
from atmos_core.tables.vocabulary import HUMIDITY, Trait

_NEAREST_TITLES = 3  # a title that is higher than this is the sheet's, and not one column's
_AFTER_THE_SUBJECT = re.compile(" against | vs| v | with | for ")  # "Dew point against altitude" is about the dew point


def with_spanning_headings(found: FoundTable, file: str) -> FoundTable:
    """Returns the table with each such column's meaning completed. Its heading stays as it was written."""
    return replace(found, columns={n: _completed(found, column, file) for n, column in found.columns.items()})


def _completed(found: FoundTable, column: FoundColumn, file: str) -> FoundColumn:
    own = column.meaning
    is_settled = own.clue is Clue.VALUES or (own.quantity != HUMIDITY and is_plain(own))
    if column.index in found.keys or is_working(own) or is_settled:
        return column
    is_a_part = own.quantity is None and own.has(Trait.DESCRIBED)  # such as "Troposphere", beneath "Pressure"
    if stated_humidity.in_heading(found, column) is None and not is_a_part and (own.quantity is None or is_plain(own)):
        return column
    leftwards = range(column.index, found.span.start - 1, -1)
    rows = (found.heading_rows.start, *reversed(found.title_rows[-_NEAREST_TITLES:]))
    spanning = (next((c for c in found.tab.row(row, leftwards) if isinstance(c, str) and c), "") for row in rows)
    for title in (*spanning, found.tab.name, file.rpartition(".")[0]):
        both = meaning_of(f"{_AFTER_THE_SUBJECT.split(title)[0]} {column.heading}")
        if is_result(both) and is_plain(both):
            return replace(column, meaning=both) if own.unit in (None, both.unit) else column
    return column
