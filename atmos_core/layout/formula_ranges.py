"""Where a sheet's formulas are, as a few rectangles."""

from collections.abc import Iterable

from atmos_core.formula.tree import Cell, Column, Literal, Range
from atmos_core.xlsx.sheet import Entry, Region

_Run = tuple[Region, list[Cell | Column]]


def formula_ranges(entries: Iterable[Entry]) -> dict[Region, Range]:
    """An input that holds a formula is there to be typed over, so it does not count."""
    runs: list[_Run] = []
    for region, content, style in sorted(entries, key=lambda entry: (entry.region.column, entry.region.row)):
        if style.role == "input" or all(isinstance(rule, Literal) for rule in content.rules):
            continue
        rows = content.rows if isinstance(content, Column) else 1
        if runs and (last := runs[-1][0]).column == region.column and last.row + last.rows == region.row:
            runs[-1] = last._replace(rows=last.rows + rows), [*runs[-1][1], content]
        else:
            runs.append((Region(region.row, region.column, rows), [content]))
    by_next_column: dict[Region, _Run] = {}
    for region, members in runs:
        before, earlier = by_next_column.pop(region, (region._replace(columns=0), []))
        wider = before._replace(columns=before.columns + 1)
        by_next_column[region._replace(column=region.column + 1)] = wider, [*earlier, *members]
    return {region: Range(members) for region, members in by_next_column.values()}
