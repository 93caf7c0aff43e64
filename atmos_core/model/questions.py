"""The worksheet's questions. Each student has one value of their own in each."""

from collections.abc import Callable
from typing import Generic, NamedTuple

from atmos_core.formula.functions import ABS, MOD, ROUND
from atmos_core.formula.tree import Expr, as_expr
from atmos_core.model.atmosphere import Atmosphere, Home, Layer
from atmos_core.physics import dry_air, water

# A prime just above the number of students: multiplying by any smaller number shuffles them without a repeat.
_PRIME = 41
_DEW_U = 0.6


class Answer(NamedTuple):
    symbol: str
    unit: str
    rule: Expr
    places: int
    tolerance: float
    relative: bool = False

    def accepts(self, typed: Expr) -> Expr:
        return ABS(typed / self.rule - 1 if self.relative else typed - self.rule) <= self.tolerance


class Question(NamedTuple, Generic[Home]):
    task: int
    text: str
    symbol: str
    unit: str
    given: Home
    places: int
    answer: Answer


def questions(atmosphere: Atmosphere, student: Expr, home: Callable[[Expr], Home]) -> list[Question[Home]]:
    k, (first, second, third) = atmosphere.k, atmosphere.layers[:3]
    shuffles = iter((17, 11, 29, 7, 23, 13, 31, 19))

    def own(low: Expr | float, high: Expr | float, places: int) -> Home:
        return home(ROUND(low + (high - low) * MOD(next(shuffles) * student, _PRIME) / _PRIME, places))

    def temperature(layer: Layer) -> Question[Home]:
        h = own(layer.base.h_km, layer.top.h, 2)
        answer = Answer("T", "K", dry_air.temperature(layer.base, h), 1, 0.2)
        return Question(1, f"Find the temperature at altitude h, in layer {layer.number}.", "h", "km", h, 2, answer)

    def pressure(layer: Layer) -> Question[Home]:
        h = own(layer.base.h_km, layer.top.h, 2)
        rule = dry_air.pressure(k, layer.base, h, dry_air.temperature(layer.base, h))
        answer = Answer("p", "Pa", rule, 0, 0.003, relative=True)
        return Question(2, f"Find the pressure at altitude h, in layer {layer.number}.", "h", "km", h, 2, answer)

    p, r, P, T = own(first.top.p, first.base.p_Pa, 0), own(0.001, 0.01, 4), own(300, 1000, 0), own(10, 35, 1)
    altitude = Answer("h", "km", dry_air.altitude_of_pressure(k, first.base, p), 2, 0.02)
    lapse_rate = Answer("L", "K per km", water.lapse_rate(k, r, k.T_sea), 2, 0.02)
    boil = Answer("Boils at", "°C", water.boiling_point(k, P), 1, 0.2)
    dew = Answer("Dew point", "°C", water.dew_point(k, as_expr(_DEW_U), T), 1, 0.1)
    return [
        temperature(first),
        temperature(third),
        pressure(first),
        pressure(second),
        Question(2, "A barometer in layer 1 reads p. Find its altitude.", "p", "Pa", p, 0, altitude),
        Question(3, "Air at sea level has mixing ratio r. Find its lapse rate.", "r", "kg per kg", r, 4, lapse_rate),
        Question(3, "Find the boiling point of water at pressure P.", "P", "mbar", P, 0, boil),
        Question(3, f"Air at temperature T has U = {_DEW_U}. Find its dew point.", "T", "°C", T, 1, dew),
    ]
