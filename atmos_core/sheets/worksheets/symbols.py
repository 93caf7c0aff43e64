"""The worksheet's equations, with the meaning and unit of every symbol in them."""

from collections.abc import Sequence
from typing import NamedTuple

from atmos_core.formula.tree import Expr
from atmos_core.model.atmosphere import Atmosphere
from atmos_core.physics import dry_air, water
from atmos_core.physics.constants import PA_PER_MBAR
from atmos_core.physics.equation import Equation

_DRY_LAWS = dry_air.TEMPERATURE, dry_air.POWER_LAW, dry_air.ISOTHERMAL
_DRY_SYMBOLS = (
    "T (in K) and p (in Pa) are the temperature and pressure at altitude h. T₀, p₀ and h₀ are those at the base of "
    "the layer that h is in. L is the lapse rate: how fast T falls with height. Put h in m and L in K/m."
)


class Constant(NamedTuple):
    """A constant, in the unit that its equation needs, which is not always that of its input."""

    symbol: str
    meaning: str
    unit: str
    value: Expr


class Topic(NamedTuple):
    laws: Sequence[Equation]
    symbols: str
    constants: Sequence[Constant]


def topics(atmosphere: Atmosphere) -> list[Topic]:
    """Returns the topics, with dry air first. Only the Earth has any more."""
    k = atmosphere.k

    def as_input(symbol: str, meaning: str, name: str) -> Constant:
        return Constant(symbol, meaning, atmosphere.inputs[name].entry.unit, k[name])

    dry = [
        as_input("g", "the strength of gravity", "g_acc"),
        as_input("M", "the molar mass of dry air", "M_dry"),
        as_input("R", "the molar gas constant", "R_gas"),
    ]
    if not atmosphere.settings.is_earth:
        return [Topic((*_DRY_LAWS, dry_air.DENSITY), f"{_DRY_SYMBOLS} ρ is the density in kg/m³.", dry)]
    damp_air = Topic(
        [water.LAPSE_RATE],
        "L is in K/m here. r is the mass of vapour per kg of dry air. T_K is the temperature in K.",
        [
            as_input("R_sd", "dry air's gas constant", "R_sd"),
            as_input("R_sw", "vapour's gas constant", "R_sw"),
            as_input("c_pd", "dry air's specific heat", "c_pd"),
            as_input("H_vap", "the latent heat of water", "H_vap"),
        ],
    )
    boiling = Topic(
        [water.BOILING_POINT],
        "T_boil is the boiling point in K, at pressure P in mbar.",
        [
            as_input("H_boil", "the molar latent heat", "H_boil"),
            Constant("T*", "the boiling point at P*", "K", water.kelvin(k, k.T_star)),
            Constant("P*", "a known pressure", "mbar", k.p_star / PA_PER_MBAR),
            as_input("0 °C", "the melting point of ice", "T_zero"),
        ],
    )
    dew = Topic(
        [water.DEW_POINT],
        "Here alone T is in °C, as is the dew point T_dew. U is the relative humidity, as a fraction. "
        "x is a step in the working, and has no unit.",
        [as_input("α", "a fitted constant", "dew_a"), as_input("β", "a fitted constant", "dew_b")],
    )
    return [Topic(_DRY_LAWS, _DRY_SYMBOLS, dry), damp_air, boiling, dew]
