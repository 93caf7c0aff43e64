"""The starter's stored numbers. With several cases, each row of the student's table has a row here for each."""

import math
from collections.abc import Iterable

from atmos_core.basics.arrays import Floats
from atmos_core.formula.functions import ABS, INDEX, MATCH
from atmos_core.formula.labels import Label
from atmos_core.formula.tree import Column, Expr
from atmos_core.rubric.tolerance import Span
from atmos_core.sheets.starter.exercise import Band

_FIGURES, _FIGURES_OF_A_REACH = 5, 3
_POWERS_OF_TEN = range(-12, 9)


def stored(values: Iterable[float], label: str, figures: int = _FIGURES) -> Column:
    return Column.of([float(f"{x:.{figures}g}") if math.isfinite(x) else None for x in values], Label(label))


def is_within(value: Expr, middle: Expr, reach: Expr) -> Expr:
    """As a ratio, since some programs take any two tiny numbers to be equal."""
    return ABS(value - middle) / reach <= 1


class Store:
    def __init__(self) -> None:
        self._powers = Column.of([float(f"1e{n}") for n in _POWERS_OF_TEN], Label("Powers of ten"))
        self._kept: dict[int, tuple[object, list[Column]]] = {}

    @property
    def everything(self) -> list[Column]:
        return [*(column for _, columns in self._kept.values() for column in columns), self._powers]

    def power_of_ten(self, value: Expr) -> Expr:
        """Returns what a value's first digit stands for. It is an error for 0."""
        return INDEX(self._powers.whole, MATCH(ABS(value), self._powers.whole, 1))

    def middle_and_reach(self, band: Band, title: str, position: Expr) -> tuple[Expr, Expr]:
        if id(band) not in self._kept:  # Tasks 1 and 2 share their temperatures
            self._kept[id(band)] = (
                band,
                [stored(band.middle.flat, title), stored(band.reach.flat, "±", _FIGURES_OF_A_REACH)],
            )
        middle, reach = (INDEX(column.whole, position) for column in self._kept[id(band)][1])
        return middle, reach

    def span(self, band: Band, title: str, position: Expr) -> Span:
        return Span(self.value(band.low, f"{title}, from", position), self.value(band.high, "to", position))

    def value(self, values: Floats, title: str, position: Expr) -> Expr:
        if id(values) not in self._kept:
            self._kept[id(values)] = values, [stored(values.flat, title)]
        return INDEX(self._kept[id(values)][1][0].whole, position)
