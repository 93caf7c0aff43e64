"""From one table as it was found to its tables of results: one for each humidity."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from atmos_core.basics.arrays import Indices
from atmos_core.basics.quantity_names import ALTITUDE
from atmos_core.marking.collect import columns, stated_humidity
from atmos_core.marking.collect.blocks import Result, ResultGroup, grouped, without_conversions
from atmos_core.marking.collect.column_roles import is_result, task_in, why_not_a_result
from atmos_core.marking.collect.unmarked import UnmarkedColumn, Why
from atmos_core.marking.collect.work import ResultsTable, WrittenColumn
from atmos_core.rubric.challenge import Challenge
from atmos_core.tables.cells import UNSTORED
from atmos_core.tables.found import FoundColumn, FoundTable, numbers_in
from atmos_core.tables.opener import Unstored
from atmos_core.tables.tabs import has_number
from atmos_core.tables.vocabulary import PRESSURE_STEP, Trait

_GRADES_OF_RISING = 5  # coarse enough that two true columns of altitudes tie, and so keep their order


def results_tables(
    challenge: Challenge, file: str, found: FoundTable, sheet_humidity: Callable[[], float | None]
) -> Iterator[ResultsTable]:
    """Yields nothing if the table has no altitudes or no results that can be read."""
    wanted = [n for n, column in found.columns.items() if n not in found.keys and is_result(column.meaning)]
    if any(UNSTORED in found.cells(n) for n in (*found.keys, *wanted)):
        raise Unstored(file)
    found = replace(found, keys=sorted(found.keys, key=lambda key: -_rising_grade(found, key)))
    stepped = any(column.meaning.quantity == PRESSURE_STEP for column in found.columns.values())
    for rows, row_humidity in stated_humidity.by_rows(found) if wanted else ():
        rows = rows[np.argsort(numbers_in(found.cells(found.keys[0], rows)), kind="stable")]
        if not (heights := _altitudes(challenge, found, rows)):
            continue
        results, spare = without_conversions(list(_results(challenge, found, rows, heights[0])))
        taken = {series.column for series in (*heights, *(result.series for result in results))}
        unmarked = unmarked_columns(replace(found, rows=rows), taken, spare | _ratios_of_working(found, results))
        parts = grouped(results) if results else []
        for group in parts:
            own = [result.series.column for result in group.results]
            headed = any(stated_humidity.in_heading(found, found.columns[n]) is not None for n in own)
            U = group.humidity if row_humidity is None else row_humidity
            certain = row_humidity is not None or headed or (U is not None and len(parts) > 1)
            if U is None:
                U = stated_humidity.in_titles(found, own if len(parts) > 1 else found.span)
            yield replace(
                _table(file, found, rows, heights, group),
                humidity=sheet_humidity() if U is None and len(parts) == 1 else U,
                humidity_is_certain=certain,
                stepped=stepped,
                unmarked=unmarked,
            )


def unmarked_columns(found: FoundTable, taken: set[int], reasons: dict[int, Why]) -> tuple[UnmarkedColumn, ...]:
    """Accounts for each other column of numbers, by the reason given or else by its heading."""

    def account(column: FoundColumn, why: Why) -> UnmarkedColumn:
        return UnmarkedColumn(column.heading, column.index, why, column.meaning.quantity, column.meaning.unknown_unit)

    rest = [column for n, column in found.columns.items() if n not in taken]
    filled = [column for column in rest if column.meaning.unknown_unit or has_number(found.cells(column.index))]
    own = [account(each, reasons.get(each.index) or why_not_a_result(each.heading, each.meaning)) for each in filled]
    headless = [account(column, Why.NO_HEADING) for column in found.unclaimed if not column.heading]
    return tuple(sorted((*own, *headless), key=lambda column: column.column))


def _ratios_of_working(found: FoundTable, results: list[Result]) -> dict[int, Why]:
    """Returns the columns such as T/T₀ that stand beside the quantity itself, whatever their values."""
    quantities = {result.quantity for result in results}
    ratios = (column for column in found.columns.values() if column.meaning.has(Trait.RATIO))
    return {column.index: Why.WORKING for column in ratios if column.meaning.quantity in quantities}


def _rising_grade(found: FoundTable, key: int) -> int:
    """Grades how steadily a column rises. A scale height is headed H too, but it does not rise row by row."""
    steps = np.diff(numbers_in(found.cells(key)))
    return round(_GRADES_OF_RISING * int((steps > 0).sum()) / max(int((steps != 0).sum()), 1))


def _altitudes(challenge: Challenge, found: FoundTable, rows: Indices) -> list[WrittenColumn]:
    keys = sorted((found.columns[key] for key in found.keys), key=lambda key: key.meaning.has(Trait.GEOMETRIC))
    meanings = (series for key in keys for series in columns.altitudes(challenge, key, found.cells(key.index, rows)))
    return [series for series in meanings if (np.diff(series.shown) >= 0).all()]


def _results(challenge: Challenge, found: FoundTable, rows: Indices, h: WrittenColumn) -> Iterator[Result]:
    """A humidity that is stated over a column holds for the next result, since it may stand over the working."""
    pending = None
    for n, column in found.columns.items():
        if (U := stated_humidity.of_column(found, column, rows)) is not None:
            pending = U
        if is_result(column.meaning) and n not in found.keys:
            if series := columns.result(challenge, column, found.cells(n, rows), h.values):
                yield Result(column.meaning.quantity or "", series, pending)
            pending = None


def _table(
    file: str, found: FoundTable, rows: Indices, heights: list[WrittenColumn], group: ResultGroup
) -> ResultsTable:
    chosen, spares = {ALTITUDE: heights[0]}, [(ALTITUDE, series) for series in heights[1:]]
    for result in group.results:
        if chosen.setdefault(result.quantity, result.series) is not result.series:
            spares.append((result.quantity, result.series))
    tab, titles = found.tab, found.titles
    return ResultsTable(
        file,
        tab.name,
        rows,
        chosen,
        tuple(spares),
        task=next(filter(None, map(task_in, (*titles, tab.name, file))), None),
        across=tab.across,
        titles=titles,
        rows_without_altitude=_rows_without_altitude(found, [result.series.column for result in group.results]),
    )


def _rows_without_altitude(found: FoundTable, results: list[int]) -> dict[int, str]:
    tab, key = found.tab, found.keys[0]
    return {row: str(tab.at(row, key)) for row in found.keyless_rows if has_number(tab.row(row, results))}
