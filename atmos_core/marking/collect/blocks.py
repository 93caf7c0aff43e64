"""Sharing a table's columns among its humidities."""

from collections import Counter
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from atmos_core.basics.quantity_names import PRESSURE, TEMPERATURE
from atmos_core.marking.collect.unmarked import Why
from atmos_core.marking.collect.work import WrittenColumn
from atmos_core.tables.units import ICE_POINT_K
from atmos_core.tables.vocabulary import Trait

_SAME_PRESSURE = 1e-4  # as a share: a factor between two units is often given to four figures
_SAME_TEMPERATURE_K = 0.16  # 0 °C may be 273 K or 273.15 K
_NEIGHBOURS_ALIKE = 1 / 3  # of the columns: with this many beside one of their own kind, they are grouped by quantity
_OF_OWNERSHIP = frozenset({Trait.QUOTED, Trait.LABELLED, Trait.ACTUAL, Trait.MEASURED})


@dataclass(frozen=True)
class Result:
    quantity: str
    series: WrittenColumn
    humidity: float | None = None  # as its own heading has it, or the cell just above


@dataclass
class ResultGroup:
    """The results for one humidity. Where a quantity comes twice, either may be the student's answer."""

    results: list[Result] = field(default_factory=list)

    @property
    def humidity(self) -> float | None:
        return next((result.humidity for result in self.results if result.humidity is not None), None)

    @property
    def quantities(self) -> set[str]:
        return {result.quantity for result in self.results}


def grouped(results: list[Result]) -> list[ResultGroup]:
    """Returns the results in a group for each humidity, or for each layer that has columns of its own."""
    labels = [result.humidity for result in results if result.humidity is not None]
    repeated = [quantity for quantity, count in Counter(result.quantity for result in results).items() if count > 1]
    if len(set(labels)) > 1 and len(labels) > len(results) / 2:
        found = [
            ResultGroup([r for r in results if r.humidity == U]) for U in dict.fromkeys(r.humidity for r in results)
        ]
    elif len(repeated) > 1 or len(set(labels)) > 1:
        found = _by_repetition(results)
    else:
        found = _by_rows(results, repeated)
    shared = [r for r in found[0].results if r.quantity == TEMPERATURE and len(found) > 1 and found[0].humidity is None]
    for group in found[1:]:
        if TEMPERATURE not in group.quantities and len(group.quantities) > 1:
            group.results += shared
    return found


def _by_repetition(results: list[Result]) -> list[ResultGroup]:
    """T, P, T, P is group after group. T, T, P, P is quantity after quantity."""
    if sum(left.quantity == right.quantity for left, right in pairwise(results)) >= _NEIGHBOURS_ALIKE * len(results):
        counts, seen = Counter(result.quantity for result in results), Counter[str]()
        found = [ResultGroup() for _ in range(max(counts.values()))]
        for result in results:
            # A quantity with a column too few lacks the first, as the dew point does for dry air.
            short = len(found) - counts[result.quantity] if counts[result.quantity] > 1 else 0
            found[seen[result.quantity] + short].results.append(result)
            seen[result.quantity] += 1
        return found
    found = [ResultGroup()]
    for result in results:
        last = found[-1]
        relabelled = None not in (result.humidity, last.humidity) and result.humidity != last.humidity
        if relabelled or (result.quantity in last.quantities and result.quantity != last.results[-1].quantity):
            found.append(ResultGroup())
        found[-1].results.append(result)
    return found


def _by_rows(results: list[Result], repeated: list[str]) -> list[ResultGroup]:
    """Columns of one quantity that fill different rows are one for each layer."""
    same = [result for result in results if result.quantity in repeated]
    filled = np.array([np.isfinite(result.series.shown) for result in same])
    if not same or (filled.sum(axis=0) > 1).sum() > len(same):
        return [ResultGroup(results)]
    return [
        ResultGroup([result for result in results if result is one or result.quantity not in repeated]) for one in same
    ]


def without_conversions(results: list[Result]) -> tuple[list[Result], dict[int, Why]]:
    """Returns the results that add something, and why each other column does not.

    A ratio such as p/p₀ is working if the quantity itself is there too, since its p₀ may be a layer's.
    """
    outright = {result.quantity for result in results if not result.series.traits & {Trait.RATIO, *_OF_OWNERSHIP}}
    kept: list[Result] = []
    reasons = {}
    for result in results:
        last = next((other for other in reversed(kept) if other.quantity == result.quantity), None)
        if Trait.RATIO in result.series.traits and result.quantity in outright:
            reasons[result.series.column] = Why.WORKING
        elif last and result.humidity in (None, last.humidity) and _is_conversion(last, result):
            reasons[result.series.column] = Why.CONVERSION
        else:
            kept.append(result)
    return kept, reasons


def _is_conversion(first: Result, second: Result) -> bool:
    one, other = first.series, second.series
    if one.unit == other.unit or (one.traits ^ other.traits) & _OF_OWNERSHIP:
        return False
    values = [series.values - (ICE_POINT_K if series.is_absolute else 0) for series in (one, other)]
    slack = _SAME_PRESSURE * np.abs(one.values) if first.quantity == PRESSURE else _SAME_TEMPERATURE_K
    differs = np.abs(values[0] - values[1]) > one.rounding + other.rounding + slack
    return bool((np.isnan(values[0]) == np.isnan(values[1])).all() and not differs.any())
