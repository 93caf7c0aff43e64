"""Water and humid air. U is the relative humidity as a fraction, and e = U E_s is the vapour's pressure.

Source: Dr Andrew French's notes for the BPhO Computational Challenge 2022, "A Standard Atmosphere".
"""

from atmos_core.formula.functions import EXP, LN, OR
from atmos_core.formula.tree import Expr
from atmos_core.physics import dry_air
from atmos_core.physics.constants import M_PER_KM, PA_PER_MBAR, Constants
from atmos_core.physics.equation import Equation

# Buck's and Magnus's formulas have poles near 16 K and 30 K. Nothing is evaluated below this.
COLDEST_K = 100
# Above its critical pressure water does not boil (IAPWS).
CRITICAL_MBAR = 220640


def kelvin(k: Constants, T_C: Expr) -> Expr:
    return T_C + k.T_zero


def celsius(k: Constants, T_K: Expr) -> Expr:
    return T_K - k.T_zero


SATURATION_PRESSURE = Equation(r"E_s = a\,\exp\left(\left(b - \dfrac{T}{d}\right)\dfrac{T}{T + c}\right)")


def saturation_pressure(k: Constants, T_C: Expr) -> Expr:
    """Arden Buck's formula over liquid water, in mbar."""
    return k.buck_a * EXP((k.buck_b - T_C / k.buck_d) * (T_C / (T_C + k.buck_c)))


def is_impossible(e_mbar: Expr, P_mbar: Expr) -> Expr:
    """The vapour's pressure cannot reach that of the air that it is part of."""
    return e_mbar >= P_mbar


MIXING_RATIO = Equation(r"r = \dfrac{R_{sd}}{R_{sw}}\,\dfrac{U E_s}{P - U E_s}")


def mixing_ratio(k: Constants, e_mbar: Expr, P_mbar: Expr) -> Expr:
    """kg of vapour for each kg of dry air."""
    return k.R_sd / k.R_sw * e_mbar / (P_mbar - e_mbar)


LAPSE_RATE = Equation(r"L = g\,\dfrac{1 + r\,H_{vap}/(R_{sd}\,T_K)}{c_{pd} + r\,H_{vap}^{2}/(R_{sw}\,T_K^{2})}")


def lapse_rate(k: Constants, r: Expr, T_K: Expr) -> Expr:
    """Returns how fast rising damp air cools, in K/km."""
    return M_PER_KM * k.g_acc * (1 + r * k.H_vap / (k.R_sd * T_K)) / (k.c_pd + k.H_vap**2 * r / (k.R_sw * T_K**2))


def dry_equivalent(k: Constants, P_mbar: Expr | float, e_mbar: Expr) -> Expr:
    """The pressure at which dry air would be as dense. Vapour is the lighter gas."""
    return P_mbar - (1 - k.M_vap / k.M_dry) * e_mbar


DENSITY = Equation(r"\rho = \dfrac{M}{R\,T_K}\left(P - \left(1 - \dfrac{M_{vap}}{M}\right) U E_s\right)")


def density(k: Constants, P_mbar: Expr, e_mbar: Expr, T_K: Expr) -> Expr:
    """Returns the density of damp air in kg/m³."""
    return dry_air.density(k, PA_PER_MBAR * dry_equivalent(k, P_mbar, e_mbar), T_K)


PRESSURE_CHANGE = Equation(
    r"\Delta P = -\dfrac{Mg}{R\,T_K}\left(P - \left(1 - \dfrac{M_{vap}}{M}\right) U E_s\right) \Delta h"
)
# As the starter writes one step, to show which row each value comes from.
NEXT_TEMPERATURE = Equation(r"T = T_{prev} - L_{prev}\,\Delta h")
CHANGE_IN_A_STEP = Equation(PRESSURE_CHANGE.tex.replace(r"\left(P - ", r"\left(P_{prev} - "))
NEXT_PRESSURE = Equation(r"P = P_{prev} + \Delta P")


def pressure_change(k: Constants, P_mbar: Expr, e_mbar: Expr, T_K: Expr, rise_km: Expr) -> Expr:
    """One Euler step, in mbar."""
    return -dry_air.pressure_drop(k, dry_equivalent(k, P_mbar, e_mbar), T_K, rise_km)


LIFTED_HUMIDITY = Equation(r"U = U_0\,\dfrac{E_s(T_0)}{E_s(T)}\,\dfrac{p}{p_0}")


def lifted_humidity(U_0: Expr, E_s0_mbar: Expr, E_s_mbar: Expr, pressure_ratio: Expr) -> Expr:
    """Returns the relative humidity of a parcel that has risen, and has kept its ratio e/P."""
    return U_0 * (E_s0_mbar / E_s_mbar) * pressure_ratio


def is_below_triple_point(k: Constants, P_mbar: Expr) -> Expr:
    return k.p_triple / PA_PER_MBAR > P_mbar


def has_no_liquid(k: Constants, P_mbar: Expr) -> Expr:
    return OR(is_below_triple_point(k, P_mbar), P_mbar > CRITICAL_MBAR)


BOILING_POINT = Equation(r"\dfrac{1}{T_{boil}} = \dfrac{1}{T^*} - \dfrac{R}{H_{boil}}\,\ln\dfrac{P}{P^*}")


def boiling_point_K(k: Constants, P_mbar: Expr, T_star_K: Expr) -> Expr:
    """The Clausius–Clapeyron relation, with a constant latent heat."""
    return 1 / (1 / T_star_K - k.R_gas / k.H_boil * LN(PA_PER_MBAR * P_mbar / k.p_star))


def boiling_point(k: Constants, P_mbar: Expr) -> Expr:
    """Returns the boiling point in °C."""
    return celsius(k, boiling_point_K(k, P_mbar, kelvin(k, k.T_star)))


def boiling_pressure(k: Constants, T_C: Expr) -> Expr:
    """Returns the pressure in Pa at which water boils at this temperature, by the same relation."""
    return k.p_star * EXP(k.H_boil / k.R_gas * (1 / kelvin(k, k.T_star) - 1 / kelvin(k, T_C)))


DEW_POINT = Equation(r"T_{dew} = \dfrac{\beta\,x}{\alpha - x},\;\; x = \ln U + \dfrac{\alpha\,T}{\beta + T}")


def dew_point(k: Constants, U: Expr, T_C: Expr) -> Expr:
    """Magnus's formula, in °C."""
    x = LN(U) + k.dew_a * T_C / (k.dew_b + T_C)
    return k.dew_b * x / (k.dew_a - x)


def log_humidity_of_dew_point(k: Constants, dew_C: Expr, T_C: Expr) -> Expr:
    """Magnus's formula, solved for ln U."""
    return k.dew_a * dew_C / (k.dew_b + dew_C) - k.dew_a * T_C / (k.dew_b + T_C)
