"""A column's cells as numbers in one unit, with whatever else they hold."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from atmos_core.basics.arrays import Floats
from atmos_core.tables.cells import Content, SpeltNumber
from atmos_core.tables.found import numbers_in, other_numbers_in
from atmos_core.tables.headings import measured_as
from atmos_core.tables.units import Unit


@dataclass(frozen=True, eq=False)
class Measures:
    """`numbers` has NaN for a blank and for text, and `texts` tells the two apart."""

    numbers: Floats
    other_numbers: Floats | None  # under the other decimal mark, if that is in doubt
    unit: Unit | None
    texts: dict[int, str]  # by place in `numbers`


def measures_in(cells: Sequence[Content], quantity: str, headed_unit: Unit | None) -> Measures:
    """Converts each cell to the first unit that any cell states. A number in another quantity's unit counts as text."""
    numbers, others = numbers_in(cells), other_numbers_in(cells)
    texts = {n: cell for n, cell in enumerate(cells) if isinstance(cell, str) and cell}
    with_units = {
        n: (cell.text, cell.unit) for n, cell in enumerate(cells) if isinstance(cell, SpeltNumber) and cell.unit
    }
    if not with_units:
        return Measures(numbers, others, headed_unit, texts)
    own = {n: unit for n, (_, unit) in with_units.items() if unit.quantity == measured_as(quantity)}
    foreign = {n: text for n, (text, _) in with_units.items() if n not in own}
    common = next(iter(own.values()), headed_unit)
    for values in (numbers,) if others is None else (numbers, others):
        values[list(foreign)] = np.nan
        for n in range(len(cells)):
            if common and (unit := own.get(n, headed_unit)) and unit is not common:
                values[n] = unit.converted(values[n], common)
    return Measures(numbers, others, common, texts | foreign)
