"""The worksheet's questions. Each student has one value of their own in each."""

from typing import Generic, NamedTuple

from atmos_core.formula.functions import ABS, MOD, ROUND
from atmos_core.formula.labels import ONE, TWO, Label
from atmos_core.formula.tree import Expr, Kept, as_expr
from atmos_core.model import quantities as q
from atmos_core.model.atmosphere import Atmosphere, Layer
from atmos_core.physics import dry_air, water

# A prime just above the number of students: multiplying by any smaller number shuffles them without a repeat.
_PRIME = 41
_DEW_U = 0.6


class Answer(NamedTuple):
    label: Label
    rule: Expr
    tolerance: float
    relative: bool = False

    def accepts(self, typed: Expr) -> Expr:
        return ABS(typed / self.rule - 1 if self.relative else typed - self.rule) <= self.tolerance


class Question(NamedTuple, Generic[Kept]):
    task: int
    text: str
    given: Kept
    answer: Answer


def questions(atmosphere: Atmosphere, student: Kept) -> list[Question[Kept]]:
    k, (first, second, third) = atmosphere.k, atmosphere.layers[:3]
    shuffles = iter((17, 11, 29, 7, 23, 13, 31, 19))

    def own(symbol: str, unit: str, low: Expr | float, high: Expr | float, places: int) -> Kept:
        value = ROUND(low + (high - low) * MOD(next(shuffles) * student, _PRIME) / _PRIME, places)
        return student.derive(Label(symbol, unit, f"0.{'0' * places}" if places else "#,##0"), value)

    def temperature(layer: Layer) -> Question[Kept]:
        h = own("h", "km", layer.base.h_km, layer.top.h, 2)
        answer = Answer(Label("T", "K", ONE), dry_air.temperature(layer.base, h), 0.2)
        return Question(1, f"Find the temperature at altitude h, in layer {layer.number}.", h, answer)

    def pressure(layer: Layer) -> Question[Kept]:
        h = own("h", "km", layer.base.h_km, layer.top.h, 2)
        rule = dry_air.pressure(k, layer.base, h, dry_air.temperature(layer.base, h))
        answer = Answer(q.P_PA, rule, 0.003, relative=True)
        return Question(2, f"Find the pressure at altitude h, in layer {layer.number}.", h, answer)

    p, r = own("p", "Pa", first.top.p, first.base.p_Pa, 0), own("r", "kg/kg", 0.001, 0.01, 4)
    P, T = own("P", "mbar", 300, 1000, 0), own("T", "°C", 10, 35, 1)
    altitude = Answer(Label("h", "km", TWO), dry_air.altitude_of_pressure(k, first.base, p), 0.02)
    lapse_rate = Answer(Label("L", "K/km", TWO), water.lapse_rate(k, r, k.T_sea), 0.02)
    boil = Answer(Label("Boils at", "°C", ONE), water.boiling_point(k, P), 0.2)
    dew = Answer(Label("Dew point", "°C", ONE), water.dew_point(k, as_expr(_DEW_U), T), 0.1)
    return [
        temperature(first),
        temperature(third),
        pressure(first),
        pressure(second),
        Question(2, "A barometer in layer 1 reads p. Find its altitude.", p, altitude),
        Question(3, "Air at sea level has mixing ratio r. Find its lapse rate.", r, lapse_rate),
        Question(3, "Find the boiling point of water at pressure P.", P, boil),
        Question(3, f"Air at temperature T has U = {_DEW_U}. Find its dew point.", T, dew),
    ]
