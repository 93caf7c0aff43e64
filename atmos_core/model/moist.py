"""The water laws, with words wherever the physics has no answer."""

from atmos_core.formula.functions import ABS, IF, ROUND, N, first_of, if_number
from atmos_core.formula.tree import Expr
from atmos_core.physics import water
from atmos_core.physics.constants import Constants
from atmos_core.physics.laws import RIGHT_LAWS, Laws, Step

NO_DEW_POINT, NO_LIQUID, IMPOSSIBLE, TOO_COLD = "none", "no liquid", "impossible", "too cold"
GAS_CONSTANT_TOLERANCE = 0.005


def saturation_pressure(k: Constants, T: Expr) -> Expr:
    """Returns E_s, or zero where it is too cold for the formula."""
    return IF(water.kelvin(k, T) < water.COLDEST_K, 0, water.saturation_pressure(k, T))


def mixing_ratio(k: Constants, e: Expr, P: Expr, T_K: Expr | None = None) -> Expr:
    """Returns r, or words where there is none. Give T_K unless it is known to be warm enough."""
    cold = [] if T_K is None else [(T_K < water.COLDEST_K, TOO_COLD)]
    return first_of(*cold, (water.is_impossible(e, P), IMPOSSIBLE), otherwise=water.mixing_ratio(k, e, P))


def lapse_rate(k: Constants, r: Expr, T_K: Expr) -> Expr:
    return if_number(r, water.lapse_rate(k, r, T_K))


def boiling_point(k: Constants, P: Expr) -> Expr:
    return IF(water.has_no_liquid(k, P), NO_LIQUID, water.boiling_point(k, P))


def boiling_point_aloft(k: Constants, P: Expr) -> Expr:
    """Returns the boiling point above the Earth's sea level, where P cannot reach water's critical pressure."""
    return IF(water.is_below_triple_point(k, P), NO_LIQUID, water.boiling_point(k, P))


def dew_point(k: Constants, U: Expr, T: Expr, r: Expr | None = None) -> Expr:
    """Returns the dew point, or words for dry air and wherever the mixing ratio r holds words."""
    law = water.dew_point(k, U, T)
    return IF(U.eq(0), NO_DEW_POINT, law if r is None else if_number(r, law))


def _next_temperature(k: Constants, step: Step) -> Expr:
    """Returns the next row's T. Where L holds words the scheme has stopped, and T stays as it is."""
    return RIGHT_LAWS.next_temperature(k, step._replace(above=step.above._replace(L=N(step.above.L))))


LAWS = Laws(
    next_temperature=_next_temperature,
    mixing_ratio=lambda k, step: mixing_ratio(k, step.U * step.here.E_s, step.here.P),
    lapse_rate=lambda k, step: lapse_rate(k, step.here.r, water.kelvin(k, step.here.T)),
    boiling_point=lambda k, step: boiling_point_aloft(k, step.here.P),
    dew_point=lambda k, step: dew_point(k, step.U, step.here.T, step.here.r),
)


def gas_constant_caution(k: Constants) -> tuple[Expr, Expr]:
    """Returns when to warn that R_sd and M_dry describe different gases, and what to say."""
    expected = k.R_gas / k.M_dry
    return ABS(k.R_sd / expected - 1) > GAS_CONSTANT_TOLERANCE, "For humid air, set R_sd to " & ROUND(expected, 0)


def gas_constant_warning(k: Constants) -> Expr:
    mismatched, cure = gas_constant_caution(k)
    return IF(mismatched, "R_sd does not match M_dry. " & cure & ", and c_pd to suit.", "")
