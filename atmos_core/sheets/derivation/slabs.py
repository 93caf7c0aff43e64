"""One slab of air against the drop in pressure across it, and all the slabs against the pressure on the ground."""

from atmos_core.formula.functions import IF, INT, ISNUMBER, LOG10, ROUND, SUM, if_number
from atmos_core.formula.labels import Label
from atmos_core.formula.tree import Cell, Column, Expr
from atmos_core.model import quantities as q
from atmos_core.model.atmosphere import BAD_INPUT, TOO_HIGH, Atmosphere, Layer
from atmos_core.physics import derivation, dry_air
from atmos_core.physics.constants import M_PER_KM
from atmos_core.status.inputs import all_hold, bounds_rule

SLABS_IN_A_LAYER = 20
_NEWTONS = "[>=0.1]#,##0.00;0.000E+00"


class Slab:
    """One slab. Its weight comes from the density at its middle, and the drop from the pressure law at its faces."""

    def __init__(self, atmosphere: Atmosphere) -> None:
        k = atmosphere.k
        self.h, self.thickness = h, thickness = atmosphere.inputs["slab_h"], atmosphere.inputs["slab_dh"]
        is_sound = all_hold([bounds_rule(h), bounds_rule(thickness)])
        too_high = h + thickness / M_PER_KM > atmosphere.top.h
        base = Cell(IF(is_sound, IF(too_high, TOO_HIGH, h), BAD_INPUT), label=q.H.called("The slab's base"))

        def answer(label: Label, rule: Expr) -> Cell:
            return Cell(if_number(base, rule), label=label)

        middle = answer(q.H.called("The slab's middle"), base + thickness / M_PER_KM / 2)
        top = answer(q.H.called("The slab's top"), base + thickness / M_PER_KM)
        below, within, above = (atmosphere.air_at(each, only_if=ISNUMBER(base)) for each in (base, middle, top))
        self.density = answer(q.DENSITY.called("Density at its middle, ρ"), dry_air.density(k, within.p, within.T))
        self.p_below = answer(Label("Pressure beneath it", "Pa", _NEWTONS), below.p)
        self.p_above = answer(Label("Pressure on top of it", "Pa", _NEWTONS), above.p)
        self.weight = answer(
            Label("Its weight, ρ g dh", "N", _NEWTONS), derivation.slab_weight(k, self.density, thickness)
        )
        self.drop = answer(Label("Drop in pressure, −dp", "Pa", _NEWTONS), self.p_below - self.p_above)
        self.weight.name, self.drop.name = "slab_weight", "slab_drop"

    @property
    def looks_balanced(self) -> Expr:
        """Whether the weight and the drop are the same, in the digits that their number format shows."""
        decimals = IF(self.drop >= 0.1, 2, 3 - INT(LOG10(self.drop)))
        return ROUND(self.weight, decimals).eq(ROUND(self.drop, decimals))


def weight_of_layer(atmosphere: Atmosphere, layer: Layer) -> Expr:
    """Adds up the layer's slabs, in N on each m². It takes no difference of pressures, which is what it is to test."""
    k, base = atmosphere.k, layer.base
    thickness = Cell(
        (layer.top.h - base.h_km) / SLABS_IN_A_LAYER, label=q.RISE.called(f"Slabs of layer {layer.number}")
    )
    h = Column(SLABS_IN_A_LAYER, label=q.H.called("Middle h"), group=f"The slabs of layer {layer.number}")
    h.recur(base.h_km + thickness / 2, h.above + thickness)
    T = h.derive(q.T_K, dry_air.temperature(base, h))
    p = h.derive(q.P_PA, dry_air.pressure(k, base, h, T))
    weight = derivation.slab_weight(k, dry_air.density(k, p, T), M_PER_KM * thickness)
    return SUM(h.derive(Label("Weight", "N", _NEWTONS), weight).whole)
