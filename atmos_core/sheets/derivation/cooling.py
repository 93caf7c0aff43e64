"""How fast air cools as it rises from sea level, if it is dry and if it is saturated."""

from atmos_core.formula.labels import TWO, Label
from atmos_core.formula.tree import Cell
from atmos_core.model import moist
from atmos_core.model import quantities as q
from atmos_core.model.atmosphere import Atmosphere
from atmos_core.physics import dry_air, water
from atmos_core.physics.constants import PA_PER_MBAR

RATE = Label("L", "K/km", TWO)


class CoolingRates:
    """`saturated` holds words where the air is too hot to be saturated."""

    def __init__(self, atmosphere: Atmosphere) -> None:
        k = atmosphere.k
        self.dry = Cell(dry_air.adiabatic_lapse_rate(k), "L_dry", RATE)
        E_s = Cell(water.saturation_pressure(k, water.celsius(k, k.T_sea)), "Es_sea", q.E_S.called("Es at sea level"))
        self.r = Cell(moist.mixing_ratio(k, E_s, k.p_sea / PA_PER_MBAR), "r_sea", Label("r", "kg/kg", "0.0000"))
        self.saturated = Cell(moist.lapse_rate(k, self.r, k.T_sea), "L_saturated", RATE)
