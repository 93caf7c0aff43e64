"""From the cells under a heading to a column of numbers with a unit."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from atmos_core.basics.arrays import Floats
from atmos_core.basics.quantity_names import ALTITUDE, BOILING_POINT, LAPSE_RATE, PRESSURE, TEMPERATURE
from atmos_core.marking.collect.column_roles import is_plain
from atmos_core.marking.collect.units import altitude_unit, ratio_unit, result_unit, telling_row
from atmos_core.marking.collect.work import USUAL_UNITS, ResultsTable, WrittenColumn
from atmos_core.physics.constants import PA_PER_MBAR
from atmos_core.rubric.challenge import Challenge
from atmos_core.rubric.runs import model_air
from atmos_core.tables.cells import Content, is_error
from atmos_core.tables.found import FoundColumn
from atmos_core.tables.headings import Clue
from atmos_core.tables.measures import Measures, measures_in
from atmos_core.tables.units import Unit
from atmos_core.tables.vocabulary import Trait

_FEWEST_EVEN_ROWS = 11  # fewer may lie near to even steps by chance
_EXACT = 1e-6  # altitudes that are this near to even steps were not rounded
# How near to the model's a value must be to show what its column is. Honest choices and rounding move it far less.
_NEAR_PRESSURE, _NEAR_TEMPERATURE_K, _NEAR_BOILING_K = 0.05, 6, 5
_LOWEST_DEW_K, _HIGHEST_DEW_K = -50, 1  # from the air's temperature: U = 0.02 and U = 1
_HUMID_LAPSE_RATES = 2, 12  # K/km: from hot saturated air's to beyond dry air's


def altitudes(challenge: Challenge, found: FoundColumn, cells: Sequence[Content]) -> list[WrittenColumn]:
    """Returns each thing that the column could mean, with the likeliest first. It has none if its unit is unknown."""
    meaning, measures = found.meaning, measures_in(cells, ALTITUDE, found.meaning.unit)
    shown, stated = measures.numbers, measures.unit
    if not np.isfinite(shown).all() or meaning.unknown_unit or (meaning.loose_scale != 1 and not stated):
        return []
    if stated and meaning.loose_scale != 1:
        unit = _scaled_altitude_unit(challenge, shown, stated, meaning.loose_scale)
    else:
        unit = altitude_unit(challenge, shown, stated)
    series = _written(found, measures, shown, unit, unit_is_stated=unit == stated)
    meanings = [series]
    if stated and stated != unit and meaning.loose_scale == 1:
        meanings.append(_written(found, measures, shown, stated))
    # Even steps such as 0.25 km may be shown rounded, as 0.3, 0.5, 0.8.
    even, last_place = np.linspace(shown[0], shown[-1], len(shown)), 2 * series.rounding.max() * abs(unit.divisor)
    if len(shown) >= _FEWEST_EVEN_ROWS and _EXACT < np.abs(even - shown).max() <= last_place:
        meanings.append(replace(series, shown=even))
    return meanings


def _scaled_altitude_unit(challenge: Challenge, shown: Floats, stated: Unit, scale: float) -> Unit:
    """Reads "ft ×1000" in whichever way brings the table's top nearer to the model's."""
    highest = max(float(shown.max()), _EXACT)
    units = stated.times(scale), stated.times(1 / scale)
    return min(units, key=lambda unit: abs(np.log(highest / unit.divisor / challenge.tops[-1])))


def result(challenge: Challenge, found: FoundColumn, cells: Sequence[Content], h_km: Floats) -> WrittenColumn | None:
    """Returns None if the column is blank, if its unit is unknown, or if neither heading nor values show what it is."""
    meaning, quantity = found.meaning, found.meaning.quantity or ""
    measures = measures_in(cells, quantity, meaning.unit)
    if meaning.unknown_unit or not (np.isfinite(measures.numbers).any() or measures.texts):
        return None
    readings = list(_readings(challenge, found, measures, h_km))
    is_known = is_plain(meaning) or meaning.clue is Clue.VALUES
    if is_known and len(readings) == 1:
        return readings[0]
    if likely := next((series for series in readings if is_plausible(challenge, quantity, series, h_km)), None):
        return replace(likely, leaned_on_model=True)
    return replace(readings[0], leaned_on_model=True) if is_known and meaning.loose_scale == 1 else None


def _readings(challenge: Challenge, found: FoundColumn, measures: Measures, h_km: Floats) -> Iterator[WrittenColumn]:
    """Yields the column under each decimal mark and each unit that the file leaves open."""
    meaning, quantity = found.meaning, found.meaning.quantity or ""
    scale, stated = meaning.loose_scale, measures.unit
    if meaning.has(Trait.RATIO):
        stated = ratio_unit(challenge, quantity)
    for shown in (measures.numbers, measures.other_numbers):
        if shown is None:
            continue
        if scale != 1:  # "p ×10⁴" may mean either that the values have been multiplied, or that they should be
            units = [
                unit.times(by) for unit in ([stated] if stated else USUAL_UNITS[quantity]) for by in (scale, 1 / scale)
            ]
        else:
            units = [stated or result_unit(challenge, quantity, shown, h_km)]
        yield from (_written(found, measures, shown, unit, unit_is_stated=stated is not None) for unit in units)


def _written(
    found: FoundColumn, measures: Measures, shown: Floats, unit: Unit, unit_is_stated: bool = True
) -> WrittenColumn:
    failed = np.zeros(len(shown), bool)
    failed[[row for row, text in measures.texts.items() if is_error(text)]] = True
    leaned = not unit_is_stated or found.meaning.clue is Clue.VALUES
    return WrittenColumn(
        shown,
        failed,
        unit,
        found.index,
        unit_is_stated,
        heading=found.heading,
        traits=found.meaning.traits,
        texts=measures.texts,
        leaned_on_model=leaned,
    )


def is_plausible(challenge: Challenge, quantity: str, series: WrittenColumn, h_km: Floats) -> bool:
    """True if the lowest value is near enough to the model's for the column to be nothing else."""
    if (row := telling_row(series.shown, h_km)) is None:
        return False
    lowest, h = float(series.values[row]), np.clip(h_km[row : row + 1], 0, challenge.tops[-1])
    T, p = (x[0] for x in model_air(challenge, h))
    if quantity == PRESSURE:
        could_be_any_ratio = series.shown[row] == 1 and not series.unit_is_stated
        return bool(abs(lowest * PA_PER_MBAR / p - 1) < _NEAR_PRESSURE and not could_be_any_ratio)
    if quantity == LAPSE_RATE:
        least, most = _HUMID_LAPSE_RATES
        return least < abs(lowest) < most or abs(lowest) == abs(challenge.lapse_rates[challenge.layer_at(h, True)][0])
    kelvin = lowest + (0 if series.is_absolute else challenge["T_zero"])
    if quantity == TEMPERATURE:
        return bool(abs(kelvin - T) < _NEAR_TEMPERATURE_K)
    if quantity == BOILING_POINT:
        return abs(kelvin - challenge["T_star"] - challenge["T_zero"]) < _NEAR_BOILING_K
    return bool(_LOWEST_DEW_K < kelvin - T < _HIGHEST_DEW_K)


def in_like_units(challenge: Challenge, tables: list[ResultsTable]) -> list[ResultsTable]:
    """A higher layer's table may be wrong from its first row, so a unit that it lacks is that of the lowest table."""
    lowest = min(tables, key=lambda table: abs(table.h[0]), default=None)
    alike = []
    for table in tables:
        for quantity, series in table.results.items():
            model = lowest.columns.get(quantity) if lowest and table.h[0] > lowest.h[0] else None
            if model and not series.unit_is_stated and not is_plausible(challenge, quantity, series, table.h):
                table = table.with_column(quantity, replace(series, unit=model.unit))
        alike.append(table)
    return alike
