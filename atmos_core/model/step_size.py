"""The dry troposphere by numerical steps of several sizes, against its exact solution."""

from atmos_core.formula.functions import ABS, AND, IF, LN, ROUND
from atmos_core.formula.labels import Label
from atmos_core.formula.tree import Cell, Column, Expr
from atmos_core.model import quantities as q
from atmos_core.model.atmosphere import Atmosphere
from atmos_core.physics import dry_air

STEP_COUNTS = (11, 22, 55, 110, 220, 1100)  # 1 km down to 0.01 km, in a troposphere of 11 km
PRESSURE = "[>=1]#,##0.00;[<=-1]-#,##0.00;0.000E+00"
_ERROR_PLACES = 10  # beyond these, an error in per cent is only the computer's rounding


class Run:
    def __init__(self, atmosphere: Atmosphere, steps: int) -> None:
        k, layer = atmosphere.k, atmosphere.layers[0]
        self.steps = Cell(steps, label=Label("Steps"))
        self.rise = rise = Cell(layer.top.h / self.steps, label=q.RISE)
        T = Column(steps + 1, label=q.T_K, group=f"In {steps} steps")
        self.euler = euler = T.derive(Label("Euler p", "Pa", PRESSURE))
        self.midpoint = midpoint = T.derive(Label("Midpoint p", "Pa", PRESSURE))
        T.recur(k.T_sea, T.above - layer.base.L_K_per_km * rise)
        # As in BPhO's scheme: the new T and the old p.
        euler.recur(k.p_sea, euler.above * (1 - dry_air.e_folds(k, T, rise)))
        halfway = midpoint.above * (1 - dry_air.e_folds(k, T.above, rise / 2))
        midpoint.recur(k.p_sea, midpoint.above - halfway * dry_air.e_folds(k, (T.above + T) / 2, rise))
        self.euler_error, self.midpoint_error = (
            Cell(ROUND(100 * ABS(p.at(-1) / layer.top.p - 1), _ERROR_PLACES)) for p in (euler, midpoint)
        )


def order(coarse_rise: Expr, coarse_error: Expr, fine_rise: Expr, fine_error: Expr) -> Expr:
    """The n in error ∝ Δhⁿ."""
    measurable = AND(coarse_error > 0, fine_error > 0)
    return IF(measurable, LN(coarse_error / fine_error) / LN(coarse_rise / fine_rise), "too exact")
