"""The unit of a column whose heading does not settle it, judging by its values."""

import numpy as np

from atmos_core.basics.arrays import Floats
from atmos_core.basics.quantity_names import BOILING_POINT, LAPSE_RATE, PRESSURE, TEMPERATURE
from atmos_core.marking.collect.work import USUAL_UNITS
from atmos_core.physics.constants import PA_PER_MBAR
from atmos_core.rubric.challenge import Challenge
from atmos_core.rubric.runs import model_air
from atmos_core.tables.units import ATMOSPHERES, BAR, CELSIUS, K_PER_KM, K_PER_M, KELVIN, KM, MBAR, METRES, Unit

_IN_SPACE = 20  # times the model's height: no table in km goes so high
_JUST_ABOVE = 1.02  # times the model's height, which allows for geometric altitudes
_FEWEST_METRES = 5  # a table that ends lower than this shows nothing in either unit
_MOST_KM, _MOST_HEIGHTS = 200, 3  # unlabelled altitudes beyond both this, and so many of the model's, are in metres
_MOST_K_PER_M = 0.05  # five times the dry lapse rate, and far below any layer's in K/km
_THIN_AIR_PA = 1e4  # nobody gives the pressures of a thinner atmosphere in bar
_SAME_PRESSURE = 0.02  # in ln p: it tells a bar from an atmosphere no better, but any other two units apart
_TINY = 1e-30  # stands for a negative pressure, which has no logarithm


def altitude_unit(challenge: Challenge, shown: Floats, stated: Unit | None = None) -> Unit:
    """Returns the stated unit, unless by it the table would be in space, or would hardly leave the ground."""
    highest, top = np.nanmax(shown), challenge.tops[-1]
    is_in_space = stated == KM and highest > _IN_SPACE * top
    is_on_the_ground = stated == METRES and _FEWEST_METRES < highest <= _JUST_ABOVE * top
    if stated and not (is_in_space or is_on_the_ground):
        return stated
    return METRES if highest > max(_MOST_HEIGHTS * top, _MOST_KM) else KM


def telling_row(shown: Floats, h_km: Floats) -> int | None:
    """Returns the first row with a value from sea level up, because a mistake has had least room to grow there."""
    known = np.flatnonzero(np.isfinite(shown))
    above = known[h_km[known] >= 0]
    return int(above[0]) if above.size else int(known[-1]) if known.size else None


def result_unit(challenge: Challenge, quantity: str, shown: Floats, h_km: Floats) -> Unit:
    """Returns the usual unit that brings the lowest value nearest to the model's."""
    if (row := telling_row(shown, h_km)) is None:
        return USUAL_UNITS[quantity][0]
    if quantity == LAPSE_RATE:
        return K_PER_M if np.nanmax(np.abs(shown)) < _MOST_K_PER_M else K_PER_KM
    lowest = float(shown[row])
    T, p = model_air(challenge, np.array([0, np.clip(h_km[row], 0, challenge.tops[-1])]))
    if quantity == PRESSURE:
        return _pressure_unit(challenge, lowest, p)
    kelvin = challenge["T_star"] + challenge["T_zero"] if quantity == BOILING_POINT else T[1]
    return KELVIN if lowest > kelvin - challenge["T_zero"] / 2 else CELSIUS


def _pressure_unit(challenge: Challenge, lowest: float, model_Pa: Floats) -> Unit:
    """`model_Pa` has the pressure at sea level, and then at the lowest value's altitude."""
    if lowest == 0:  # all that is left of a small pressure, once it is rounded
        return MBAR
    is_thin = challenge["p_sea"] <= _THIN_AIR_PA
    units = [unit for unit in USUAL_UNITS[PRESSURE] if not (is_thin and unit in (BAR, ATMOSPHERES))]
    model = np.outer(model_Pa / PA_PER_MBAR, [unit.divisor for unit in units])
    from_sea_level, from_own_level = np.abs(np.log(max(lowest, _TINY) / model))
    # A higher layer that starts again from sea level is a mistake, and no sign of a smaller unit.
    starts_again = from_sea_level.min() < _SAME_PRESSURE < from_own_level.min()
    return units[int((from_sea_level if starts_again else from_own_level).argmin())]


def ratio_unit(challenge: Challenge, quantity: str) -> Unit:
    """Returns the unit of p/p₀ or T/T₀, which is the value at sea level."""
    if quantity == PRESSURE:
        return Unit("× p₀", PRESSURE, PA_PER_MBAR / challenge["p_sea"])
    return Unit("× T₀", TEMPERATURE, 1 / challenge["T_sea"], challenge["T_zero"] / challenge["T_sea"])
