"""Settling a column's unit and decimal mark from its values, or refusing where they leave doubt."""

import numpy as np
from numpy.typing import NDArray

from atmos_core.errors import InputError
from atmos_core.observations.headings import Rank
from atmos_core.observations.values import Channel, Reading, Values, doubtful_cell, present
from atmos_core.tables.units import ALTITUDE, PRESSURE, TEMPERATURE, units_of

_SMALLEST_TELLING_CLIMB_KM = 0.2  # about 24 mbar, more than the weather changes during a walk
_TEMPERATURE_RANGE_OF_A_FLIGHT = 40  # no log of the lowest 120 m spans as many degrees


def settle(channels: dict[str, Channel]) -> dict[str, Reading]:
    options = {quantity: _possible_readings(one) for quantity, one in channels.items()}
    settled = {}
    if PRESSURE in channels:
        pressures = options[PRESSURE]
        if len(pressures) > 1:
            pressures = [p for p in pressures if any(_levels_agree(h.values, p.values) for h in options[ALTITUDE])]
        settled[PRESSURE] = _only(pressures, channels[PRESSURE])

    altitudes = options[ALTITUDE]
    if len(altitudes) > 1 and PRESSURE in settled and len(present(settled[PRESSURE].values)):
        altitudes = [h for h in altitudes if _climbs_agree(h.values, settled[PRESSURE].values)]
    elif len(altitudes) > 1 and TEMPERATURE in channels and all(map(_spans_a_flight, options[TEMPERATURE])):
        altitudes = [h for h in altitudes if np.ptp(present(h.values)) > 1]
    settled[ALTITUDE] = _only(altitudes, channels[ALTITUDE])

    if TEMPERATURE in channels:
        could_be_time = channels[TEMPERATURE].column.rank == Rank.LAST_RESORT and not channels[TEMPERATURE].known_unit
        temperatures = [t for t in options[TEMPERATURE] if not (could_be_time and _only_rises(t.written))]
        settled[TEMPERATURE] = _only(temperatures, channels[TEMPERATURE])
    return settled


def far_from_usual(altitude: Values, pressure: Values) -> NDArray[np.bool_]:
    """Where no weather could give that pressure at that altitude."""
    return np.abs(altitude - _rough_altitude(pressure)) > 1 + 0.12 * np.abs(altitude)


def _rough_altitude(pressure: Values) -> Values:
    """The standard troposphere, then one scale height above it, in km."""
    troposphere = 44.33 * (1 - (pressure / 1013.25) ** 0.1903)
    return np.where(pressure > 226.3, troposphere, 11 + 6.6 * np.log(226.3 / pressure))


def _levels_agree(altitude: Values, pressure: Values) -> bool:
    pairs = len(present(altitude + pressure))
    return bool(far_from_usual(altitude, pressure).sum() < pairs / 3)


def _climbs_agree(altitude: Values, pressure: Values) -> bool:
    """Whether the altitude changes as much as the pressure says. The day's weather hardly affects this."""
    both = ~np.isnan(altitude + pressure)
    order = np.argsort(-pressure[both])
    written, implied = altitude[both][order], _rough_altitude(pressure[both][order])
    climbs, implied_climbs = written[::-1] - written, implied[::-1] - implied
    telling = implied_climbs > _SMALLEST_TELLING_CLIMB_KM
    return bool(telling.any() and 0.7 < np.median(climbs[telling] / implied_climbs[telling]) < 1.4)


def _spans_a_flight(temperature: Reading) -> bool:
    values = present(temperature.values)
    return bool(len(values) and np.ptp(values) > _TEMPERATURE_RANGE_OF_A_FLIGHT / temperature.unit.divisor)


def _only_rises(written: Values) -> bool:
    steps = np.diff(present(written))
    return bool(len(steps) and (steps > 0).all())


def _possible_readings(channel: Channel) -> list[Reading]:
    first = channel.readings[0]
    written = np.unique(present(first.written))
    possible = [reading for reading in channel.readings if reading.is_mostly_possible()]
    if not len(written) or (len(written) == 1 and not possible):  # an absent or dead sensor
        return [first]
    if not possible:
        column = channel.column
        unit = f"in {channel.known_unit.name}" if channel.known_unit else "in any unit that --units offers"
        raise InputError(
            f'Most values in the column "{column.heading}" ({written[0]:g} to {written[-1]:g}) are impossible for '
            f"{column.quantity} {unit}. Check the unit and the decimal marks."
        )
    return possible


def _only(readings: list[Reading], channel: Channel) -> Reading:
    # 101,325 Pa and 101.325 kPa are two readings with one result.
    if readings and all(np.allclose(other.values, readings[0].values, equal_nan=True) for other in readings):
        return readings[0]
    heading = channel.column.heading
    if channel.known_unit:
        raise InputError(
            f'In the column "{heading}", {doubtful_cell(channel)} may hold a decimal mark or a thousands separator. '
            "Save the numbers without thousands separators, and with more or fewer than three decimal places."
        )
    units = [reading.unit for reading in readings] if len(readings) > 1 else units_of(channel.column.quantity)
    choices = " or ".join(dict.fromkeys(f"--units {unit.name.lstrip('°')}" for unit in units))
    raise InputError(f'The column "{heading}" has no unit, and its values do not settle one. Give {choices}.')
