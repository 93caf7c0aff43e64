"""A column's values, under every unit and decimal mark that the file leaves open."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from atmos_core.basics.errors import InputError
from atmos_core.basics.quantity_names import ALTITUDE, PRESSURE, TEMPERATURE
from atmos_core.observations.headings import Candidate
from atmos_core.observations.option import Stated
from atmos_core.tables import units
from atmos_core.tables.cells import Content, SpeltNumber
from atmos_core.tables.found import numbers_in, other_numbers_in, units_in
from atmos_core.tables.units import Unit

Values = NDArray[np.float64]

# A column with no unit is taken to be in one of these. With any more, the values would seldom settle it.
INFERRED_UNITS = {
    ALTITUDE: (units.METRES, units.KM, units.FEET),
    TEMPERATURE: (units.CELSIUS, units.KELVIN, units.FAHRENHEIT),
    PRESSURE: (units.PASCALS, units.HECTOPASCALS, units.KILOPASCALS),
}
# In km, °C and mbar. The temperatures exclude −127 and 85, the fault codes of a common sensor.
_POSSIBLE = {ALTITUDE: (-0.5, 120), TEMPERATURE: (-120, 70), PRESSURE: (1e-5, 1200)}
_ALWAYS_MARKERS = (-999, -999.9, -999.99, -999.25, -9999, -9999.9, -99999, -32768, 999999)
_MARKERS_WHEN_OUT_OF_LINE = (-99, -99.9, -99.99, 99.9, 999, 999.9, 9999, 9999.9, 99999, 32767, 65535)
_JUMP_IN_STEPS, _JUMP_AS_SHARE = 3, 0.02  # a value is out of line if it jumps by more than both of these


@dataclass(frozen=True, eq=False)
class Reading:
    """One way to read a column. NaN stands for a missing value."""

    unit: Unit
    decimal_mark: str
    written: Values
    values: Values  # in km, °C or mbar, and NaN too where impossible

    def is_mostly_possible(self) -> bool:
        """True if half the values are possible. Each counts once, so a repeated fault code cannot rule a unit out."""
        possible = np.unique(self.written[~np.isnan(self.values)])
        return 2 * len(possible) >= len(np.unique(present(self.written)))


@dataclass(frozen=True)
class Channel:
    column: Candidate
    cells: list[Content]
    known_unit: Unit | None
    readings: list[Reading]


def present(values: Values) -> Values:
    return values[~np.isnan(values)]


def channel_of(column: Candidate, cells: list[Content], stated: Stated) -> Channel:
    """Returns every way to read the column's cells."""
    known, spellings = _known_unit(column, cells, stated), {".": numbers_in(cells)}
    if (others := other_numbers_in(cells)) is not None:
        mark = _first_in_doubt(cells).decimal_mark
        spellings = {mark: numbers_in(cells), "," if mark == "." else ".": others}
    low, high = _POSSIBLE[column.quantity]
    readings = []
    for mark in sorted(spellings, reverse=True):
        written = _without_markers(spellings[mark])
        for unit in [known] if known else INFERRED_UNITS[column.quantity]:
            values = np.round((written - unit.zero) / unit.divisor, 10)  # 288.15 K is 15, not 14.999…
            readings.append(Reading(unit, mark, written, np.where((low <= values) & (values <= high), values, np.nan)))
    return Channel(column, cells, known, readings)


def _first_in_doubt(cells: list[Content]) -> SpeltNumber:
    return next(cell for cell in cells if isinstance(cell, SpeltNumber) and cell.other is not None)


def doubtful_cell(channel: Channel) -> str:
    return _first_in_doubt(channel.cells).text


def _known_unit(column: Candidate, cells: list[Content], stated: Stated) -> Unit | None:
    written = list(filter(None, dict.fromkeys([column.unit, *units_in(cells)])))
    if any(unit.quantity != column.quantity or not unit.is_same_as(written[0]) for unit in written):
        names = " and ".join(sorted(unit.name for unit in written))
        raise InputError(f'The column "{column.heading}" has values in {names}. Use one unit of {column.quantity}.')
    unit, option = next(iter(written), None), stated.units.get(column.quantity)
    if unit and option and not unit.is_same_as(option):
        raise InputError(
            f'--units says {option.name}, but the column "{column.heading}" is in {unit.name}. Correct one of them.'
        )
    return unit or option


def _without_markers(written: Values) -> Values:
    """Returns NaN for each marker of a gap. One that can be real, as 9999 m can, must be far from both neighbours."""
    written = np.where(np.isin(written, _ALWAYS_MARKERS) | (np.abs(written) > 1e100), np.nan, written)
    suspect = np.isin(written, _MARKERS_WHEN_OUT_OF_LINE)
    trusted = np.flatnonzero(~suspect & ~np.isnan(written))
    if len(trusted) > 1:
        usual_step = np.quantile(np.abs(np.diff(written[trusted])), 0.9)
        for index in np.flatnonzero(suspect):
            after = int(np.searchsorted(trusted, index))
            neighbours = written[trusted[max(after - 1, 0) : after + 1]]
            largest_real_jump = max(_JUMP_IN_STEPS * usual_step, _JUMP_AS_SHARE * abs(written[index]))
            if np.abs(neighbours - written[index]).min() > largest_real_jump:
                written[index] = np.nan
    return written
