"""The stored values of each mistake, and the formulas that find which one gives a student's first wrong value."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from atmos_core.formula.functions import AND, COUNT, IF, IFERROR, INDEX, MATCH, MAX, MIN, if_number
from atmos_core.formula.labels import Label
from atmos_core.formula.tree import Column, Expr
from atmos_core.sheets.starter.checked_column import Fact
from atmos_core.sheets.starter.exercise import Slip
from atmos_core.sheets.starter.store import is_within, stored

_COLUMNS = 10  # more than any task has, so that a stored row and a column make one number


class Nudges:
    """`words` has each nudge with its advice, and `found` is the number of the only one that fits, or else 0."""

    def __init__(
        self, slips: Sequence[Slip], position: Expr, column: Expr, value: Expr, rounding: Expr, fact: Fact
    ) -> None:
        """`position` is the value's stored row, and `column` counts from 1."""
        self.words = list(
            dict.fromkeys((slip.nudge, slip.advice) for slip in slips if np.isfinite(slip.band.low).any())
        )
        entries = sorted(
            {
                (
                    int(row + 1) * _COLUMNS + slip.column + 1,
                    self.words.index((slip.nudge, slip.advice)) + 1,
                    middle,
                    reach,
                )
                for slip in slips
                for row, (middle, reach) in enumerate(zip(slip.band.middle.flat, slip.band.reach.flat, strict=True))
                if np.isfinite(middle + reach)
            }
        )
        cells, numbers, middles, reaches = zip(*entries, strict=True)
        self.stored = (
            stored(cells, "Stored row and column"),
            stored(numbers, "Slip"),
            stored(middles, "It gives"),
            stored(reaches, "±", 2),
        )

        wanted = fact("its stored row and column", IFERROR(position * _COLUMNS + column, 0))
        first = fact("the first slip stored for it", IFERROR(MATCH(wanted, self.stored[0].whole, 0), 1))
        offset = Column.counting(max(Counter(cells).values()), heading="Next slip")
        cell, number, middle, reach = (INDEX(each.whole, first + offset) for each in self.stored)
        fits = AND(cell.eq(wanted), is_within(value, middle, reach + rounding))
        fitting = offset.derive(
            Label("Its number, if it fits"), if_number(value, IFERROR(IF(fits, number, ""), ""), "")
        )
        self.tried = offset, fitting
        is_clear = AND(COUNT(fitting.whole) > 0, MIN(fitting.whole).eq(MAX(fitting.whole)))
        self.found = fact("the one slip that fits", IF(is_clear, MAX(fitting.whole), 0))
