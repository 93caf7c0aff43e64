"""The commonest slips in Task 3.

Only the first wrong value is diagnosed. All that it depends on is right, so each slip is one step from the right rows.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

from atmos_core.formula.functions import EXP, LN
from atmos_core.formula.tree import Expr
from atmos_core.physics import water
from atmos_core.physics.constants import M_PER_KM, PA_PER_MBAR, Constants


class Mistake(NamedTuple):
    quantity: str
    nudge: str
    advice: str
    value: Expr
    rows: int = 4  # within which it first shows


def mistakes(
    k: Constants, U: Expr, h: Expr, T: Expr, E_s: Expr, change: Expr, P: Expr, r: Expr, L: Expr
) -> Iterator[Mistake]:
    yield from _temperature(k, h, T)
    yield from _vapour(k, U, T, E_s, P, r)
    yield from _pressure(k, T, change, P)
    yield from _lapse_rate(k, T, r, L)
    yield from _boiling_point(k, P)
    yield from _dew_point(k, U, T)


def _temperature(k: Constants, h: Expr, T: Expr) -> Iterator[Mistake]:
    start, units = water.celsius(k, k.T_sea), "L is in K per km, so keep Δh in km here."
    yield Mistake("T", "K for °C?", "This looks like kelvin. The column is in °C: subtract T_zero.", water.kelvin(k, T))
    yield Mistake("T", "the sign of L?", "The air cools as it rises, so subtract L Δh.", start - (T - start))
    yield Mistake("T", "km for m?", f"T hardly changes. {units}", start + (T - start) / M_PER_KM)
    yield Mistake("T", "m for km?", f"T falls 1000 times too fast. {units}", start + (T - start) * M_PER_KM)
    own_L = "This is Task 1's temperature. Here the air cools at your own L, from the row above."
    yield Mistake("T", "the layer's L?", own_L, start - k["lapse_1"] * h, rows=60)


def _vapour(k: Constants, U: Expr, T: Expr, E_s: Expr, P: Expr, r: Expr) -> Iterator[Mistake]:
    yield Mistake("Es", "K for °C?", "This formula takes T in °C.", water.saturation_pressure(k, water.kelvin(k, T)))
    yield Mistake("Es", "Pa for mbar?", "The formula already gives mbar.", E_s * PA_PER_MBAR)
    yield Mistake("Es", "U too soon?", "Es is for saturated air. U comes in later, in ΔP and r.", U * E_s)
    no_U, ratio = "r needs U Es, both on top and beneath.", k.R_sd / k.R_sw
    yield Mistake("r", "no U?", no_U, water.mixing_ratio(k, E_s, P))
    yield Mistake("r", "no R_sd/R_sw?", "r needs the factor R_sd/R_sw.", r / ratio)
    neither = "BPhO's long notes leave out U and R_sd/R_sw. Use the equation on this sheet."
    yield Mistake("r", "no U or R_sd/R_sw?", neither, water.mixing_ratio(k, E_s, P) / ratio)
    yield Mistake("r", "g for kg?", "r is in kg of vapour for each kg of dry air, so it is small.", r * 1000)
    in_Pa = water.mixing_ratio(k, U * E_s, P * PA_PER_MBAR)
    yield Mistake("r", "Pa for mbar?", "P and Es must be in the same unit.", in_Pa)


def _pressure(k: Constants, T: Expr, change: Expr, P: Expr) -> Iterator[Mistake]:
    yield Mistake("ΔP", "km for m?", "Δh must be in metres here: delta_h*1000.", change / M_PER_KM)
    yield Mistake("ΔP", "°C for K?", "T_K is in kelvin: T + T_zero.", change * water.kelvin(k, T) / T)
    yield Mistake("ΔP", "the sign?", "Pressure falls with height, so ΔP is negative.", -change)
    yield Mistake("ΔP", "Pa for mbar?", "Keep P in mbar, and ΔP will be too.", change * PA_PER_MBAR)
    yield Mistake("P", "Pa for mbar?", "p_sea is in Pa, and this column is in mbar: divide by 100.", P * PA_PER_MBAR)
    yield Mistake("P", "the sign?", "ΔP is already negative, so add it.", P - 2 * change)


def _lapse_rate(k: Constants, T: Expr, r: Expr, L: Expr) -> Iterator[Mistake]:
    yield Mistake("L", "m for km?", "The equation gives K per m. Multiply by 1000.", L / M_PER_KM)
    yield Mistake("L", "°C for K?", "T_K is in kelvin: T + T_zero, in both places.", water.lapse_rate(k, r, T))
    yield Mistake("L", "the sign?", "L is positive when the air cools with height.", -L)


def _boiling_point(k: Constants, P: Expr) -> Iterator[Mistake]:
    name, boil = "Boiling point", water.boiling_point(k, P)
    yield Mistake(name, "K for °C?", "This looks like kelvin. Subtract T_zero.", water.kelvin(k, boil))
    in_celsius, advice = water.boiling_point_K(k, P, k.T_star), "T* must be in kelvin: T_star + T_zero."
    yield Mistake(name, "°C for K?", advice, in_celsius, rows=12)
    yield Mistake(name, "°C for K?", advice, water.celsius(k, in_celsius))
    same_unit = "P and P* must be in the same unit: p_star/100 is in mbar."
    yield Mistake(name, "Pa for mbar?", same_unit, water.boiling_point(k, P / PA_PER_MBAR))
    P_star = k.p_star / PA_PER_MBAR
    as_if = P_star * EXP(LN(P / P_star) / math.log(10))
    yield Mistake(name, "LOG for LN?", "ln is LN in a sheet. LOG is to base 10.", water.boiling_point(k, as_if), 12)


def _dew_point(k: Constants, U: Expr, T: Expr) -> Iterator[Mistake]:
    name, in_kelvin = "Dew point", water.dew_point(k, U, water.kelvin(k, T))
    yield Mistake(name, "K for °C?", "The formula already gives °C.", water.kelvin(k, water.dew_point(k, U, T)))
    for value in (in_kelvin, water.celsius(k, in_kelvin)):
        yield Mistake(name, "K for °C?", "This formula takes T in °C.", value)
    as_if = EXP(LN(U) / math.log(10))
    yield Mistake(name, "LOG for LN?", "ln is LN in a sheet. LOG is to base 10.", water.dew_point(k, as_if, T))
