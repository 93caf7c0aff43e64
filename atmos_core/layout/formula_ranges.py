"""Where a sheet's formulas are, as a few rectangles."""

from collections.abc import Iterable

from atmos_core.formula.tree import Cell, Column, Literal, Range
from atmos_core.xlsx.records import Entry, Region

_Run = tuple[Region, list[Cell | Column]]


def formula_ranges(entries: Iterable[Entry]) -> dict[Region, Range]:
    """Returns the rectangles that hold formulas. An input's formula is there to be typed over, so it does not count."""
    runs = (
        (Region(region.row, region.column, content.rows if isinstance(content, Column) else 1), [content])
        for region, content, style in entries
        if style.role != "input" and not all(isinstance(rule, Literal) for rule in content.rules)
    )
    return {region: Range(members) for region, members in _rectangles(runs)}


def formulas_only(entries: Iterable[Entry]) -> list[Region]:
    """Returns the regions that hold formulas, without the plain number that starts some columns."""
    runs: list[_Run] = []
    for region, content, style in entries:
        if style.role != "input" and content.rules and not isinstance(content.rules[-1], Literal):
            rows, skipped = content.rows if isinstance(content, Column) else 1, isinstance(content.rules[0], Literal)
            runs.append((Region(region.row + skipped, region.column, rows - skipped), [content]))
    return [region for region, _ in _rectangles(runs)]


def _rectangles(pieces: Iterable[_Run]) -> Iterable[_Run]:
    """Joins pieces of columns, first downwards and then across."""
    runs: list[_Run] = []
    for region, members in sorted(pieces, key=lambda piece: (piece[0].column, piece[0].row)):
        if runs and (last := runs[-1][0]).column == region.column and last.row + last.rows == region.row:
            runs[-1] = last._replace(rows=last.rows + region.rows), [*runs[-1][1], *members]
        else:
            runs.append((region, members))
    by_next_column: dict[Region, _Run] = {}
    for region, members in runs:
        before, earlier = by_next_column.pop(region, (region._replace(columns=0), []))
        wider = before._replace(columns=before.columns + 1)
        by_next_column[region._replace(column=region.column + 1)] = wider, [*earlier, *members]
    return by_next_column.values()
