"""Scale heights, and how well a single exponential describes the lower atmosphere."""

from typing import NamedTuple

from atmos_core.formula.functions import IF, IFERROR, MIN, OR, if_number
from atmos_core.formula.labels import Label
from atmos_core.formula.tree import Cell, Column, Expr
from atmos_core.model import quantities as q
from atmos_core.model.atmosphere import MG_R, Atmosphere
from atmos_core.model.sampling import altitudes_to
from atmos_core.physics import dry_air
from atmos_core.physics.constants import M_PER_KM

_HIGHEST_KM, _ROWS = 20, 21
_NONE = "none"


class Gas(NamedTuple):
    """An atmosphere made of one gas, with the ISA's temperatures."""

    Mg_R: Cell
    H_n: Cell
    H_p: Cell
    H_TP: Cell
    share: Cell
    rounded_share: Cell


def gas(atmosphere: Atmosphere, M: Expr) -> Gas:
    k, base, top = atmosphere.k, atmosphere.layers[0].base, atmosphere.layers[0].top
    Mg_R = Cell(dry_air.hydrostatic_constant(M, k.g_acc, k.R_gas), label=MG_R)
    # Where the lapse rate reaches Mg/R, density no longer falls with height.
    H_n = IF(M_PER_KM * Mg_R > base.L_K_per_km, dry_air.density_scale_height(Mg_R, base), _NONE)
    never_reached = OR(dry_air.is_isothermal(base.L_K_per_km), (base.T_K - k.T_rounded) * base.L_K_per_km < 0)
    # A power too small to hold is an error in LibreOffice. All the mass is then below.
    share = IFERROR(1 - dry_air.pressure_ratio(Mg_R, base, top.h, top.T), 1)
    rounded_share = IF(never_reached, _NONE, IFERROR(1 - dry_air.power_law(Mg_R, base, k.T_rounded), 1))
    H_p, H_TP = (dry_air.pressure_scale_height(Mg_R, T) for T in (base.T_K, top.T))
    return Gas(Mg_R, *map(Cell, (H_n, H_p, H_TP, share, rounded_share)))


class Comparison(NamedTuple):
    exact: Column
    approximate: Column
    error: Column
    tropopause: Column


class Approximations:
    def __init__(self, atmosphere: Atmosphere, air: Gas) -> None:
        k, (h_1, T_1, p_1) = atmosphere.k, atmosphere.levels[1]
        self.h = h = altitudes_to(MIN(_HIGHEST_KM, atmosphere.top.h), _ROWS, "The exponentials")
        exact = atmosphere.air_at(h)

        def compared(exact: Column, digits: str, name: str, scale_height: Expr, at_tropopause: Expr) -> Comparison:
            rule = if_number(scale_height, exact.at(0) * dry_air.exponential_fall(h, scale_height))
            approximate = h.derive(Label(f"Exponential with {name}", digits=digits), rule)
            error = h.derive(Label("Error", digits="0.0%"), if_number(approximate, approximate / exact - 1))
            outside = OR(h < h_1, h > atmosphere.levels[2].h)
            above = IF(outside, "–", at_tropopause * dry_air.exponential_fall(h - h_1, air.H_TP))
            return Comparison(exact, approximate, error, h.derive(Label("Tropopause with HTP", digits=digits), above))

        density = h.derive(q.DENSITY, dry_air.density(k, exact.p, exact.T))
        self.density = compared(density, q.DENSITY.digits, "Hn", air.H_n, dry_air.density(k, p_1, T_1))
        self.pressure = compared(exact.p, q.PASCALS, "Hp", air.H_p, p_1)
