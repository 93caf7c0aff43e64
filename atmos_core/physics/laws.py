"""The laws of the challenge as one record, so that any of them can be replaced by a student's own version."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeAlias, TypeVar

from atmos_core.formula.tree import Expr
from atmos_core.physics import dry_air, water
from atmos_core.physics.constants import Constants
from atmos_core.physics.dry_air import Base

_Value = TypeVar("_Value", covariant=True)


class Place(NamedTuple):
    """An altitude in a layer. The right laws need only `base`: the rest is what a formula may point at by mistake."""

    h_km: Expr
    base: Base
    base_beneath: Base  # of the layer below, or the layer's own if it is the first
    row_above: Base  # the last row of the table before this one, with this layer's lapse rate


class HumidRow(NamedTuple, Generic[_Value]):
    """A row of BPhO's scheme in its order of calculation, in °C, mbar and K/km."""

    T: _Value
    E_s: _Value
    change: _Value  # ΔP, on the way up to this row
    P: _Value
    r: _Value
    L: _Value
    boil: _Value
    dew: _Value


class Step(NamedTuple):
    """One step of the scheme. A law may use all of the row `above`, and what comes before it in the row `here`."""

    U: Expr
    rise_km: Expr
    above: HumidRow[Expr]
    here: HumidRow[Expr]

    def having(self, **values: Expr) -> "Step":
        """The same step, with other values in this row."""
        return self._replace(here=self.here._replace(**values))


LayerLaw: TypeAlias = Callable[[Constants, Place], Expr]
PressureLaw: TypeAlias = Callable[[Constants, Place, Expr], Expr]  # it is also given the temperature there
StepLaw: TypeAlias = Callable[[Constants, Step], Expr]


@dataclass(frozen=True)
class Laws:
    """A set of laws. `Laws()` is the right ones."""

    # Dry air in layers, in km, K and Pa. The first turns a table's altitude into the one that the laws take.
    altitude: Callable[[Constants, Expr], Expr] = lambda k, h_km: h_km
    temperature: LayerLaw = lambda k, at: dry_air.temperature(at.base, at.h_km)
    pressure: PressureLaw = lambda k, at, T_K: dry_air.pressure(k, at.base, at.h_km, T_K)

    # Humid air in steps: one law for each field of a HumidRow.
    next_temperature: StepLaw = lambda k, step: step.above.T - step.above.L * step.rise_km
    saturation_pressure: StepLaw = lambda k, step: water.saturation_pressure(k, step.here.T)
    pressure_change: StepLaw = lambda k, step: water.pressure_change(
        k, step.above.P, step.U * step.here.E_s, water.kelvin(k, step.here.T), step.rise_km
    )
    next_pressure: StepLaw = lambda k, step: step.above.P + step.here.change
    mixing_ratio: StepLaw = lambda k, step: water.mixing_ratio(k, step.U * step.here.E_s, step.here.P)
    lapse_rate: StepLaw = lambda k, step: water.lapse_rate(k, step.here.r, water.kelvin(k, step.here.T))
    boiling_point: StepLaw = lambda k, step: water.boiling_point(k, step.here.P)
    dew_point: StepLaw = lambda k, step: water.dew_point(k, step.U, step.here.T)


RIGHT_LAWS = Laws()
