"""The worksheet's calculations. Each student has one value of their own in each.

The values and their order must stay as they are, since a saved workbook carries only the answers that were typed.
"""

from typing import Generic, NamedTuple

from atmos_core.formula.functions import ABS, INT, LOG10, MOD, OR, ROUND
from atmos_core.formula.labels import ONE, TWO, Label
from atmos_core.formula.tree import Expr, Kept, as_expr
from atmos_core.model import quantities as q
from atmos_core.model.atmosphere import Atmosphere, Layer
from atmos_core.physics import dry_air, water

# A prime just above the number of students: multiplying by any smaller number shuffles them without a repeat.
_PRIME = 41
_DEW_U = 0.6
_FIGURES = 3  # as many as g has
_FOUR_FIGURES = "[>=1]0.000;0.000E+00"


class Answer(NamedTuple):
    """What is to be found: to three figures if its tolerance is relative, and else to its label's places."""

    label: Label
    rule: Expr
    tolerance: float
    relative: bool = False

    @property
    def allowance(self) -> str:
        return f"±{self.tolerance:.1%}" if self.relative else f"±{self.tolerance:g}"

    @property
    def precision(self) -> str:
        if self.relative:
            return f"to {_FIGURES} significant figures"
        return f"to the nearest {10 ** -decimal_places(self.label):g} {self.label.unit}"

    def accepts(self, typed: Expr) -> Expr:
        if not self.relative:
            return ABS(typed - self.rule) <= self.tolerance
        # Rounding as asked can move an answer by 0.5%, which is more than the tolerance.
        rounded = ROUND(self.rule, _FIGURES - 1 - INT(LOG10(self.rule)))
        return OR(ABS(typed / self.rule - 1) <= self.tolerance, typed.eq(rounded))


class Question(NamedTuple, Generic[Kept]):
    """A calculation. `wording` leads up to the given value. `layer` is for the key: the student has to work it out."""

    task: int
    wording: str
    given: Kept
    answer: Answer
    layer: int | None = None

    @property
    def given_label(self) -> Label:
        return self.given.label or Label("")


def decimal_places(label: Label) -> int:
    return len(label.digits.partition(".")[2])


def questions(atmosphere: Atmosphere, student: Kept) -> list[Question[Kept]]:
    k = atmosphere.k
    first, second, third = (atmosphere.layers[n] for n in range(3))
    shuffles = iter((17, 11, 29, 7, 23, 13, 31, 19))

    def own(symbol: str, unit: str, low: Expr | float, high: Expr | float, places: int, zeros: int = 0) -> Kept:
        """Returns the student's own value. `zeros` follow its last place, to give it as many figures as its answer."""
        value = ROUND(low + (high - low) * MOD(next(shuffles) * student, _PRIME) / _PRIME, places)
        return student.derive(Label(symbol, unit, f"0.{'0' * (places + zeros)}" if places else "#,##0"), value)

    def temperature(layer: Layer) -> Question[Kept]:
        h = own("h", "km", layer.base.h_km, layer.top.h, 2)
        answer = Answer(Label("T", "K", ONE), dry_air.temperature(layer.base, h), 0.2)
        return Question(1, "Find the temperature at altitude", h, answer, layer.number)

    def pressure(layer: Layer) -> Question[Kept]:
        h = own("h", "km", layer.base.h_km, layer.top.h, 2)
        rule = dry_air.pressure(k, layer.base, h, dry_air.temperature(layer.base, h))
        answer = Answer(q.P_PA, rule, 0.003, relative=True)
        return Question(2, "Find the pressure at altitude", h, answer, layer.number)

    def altitude(layer: Layer, places: int = 0) -> Question[Kept]:
        p = own("p", "Pa", layer.top.p, layer.base.p_Pa, places)
        answer = Answer(Label("h", "km", TWO), dry_air.altitude_of_pressure(k, layer.base, p), 0.02)
        return Question(2, "Find the altitude where the pressure is", p, answer, layer.number)

    def density(layer: Layer) -> Question[Kept]:
        h = own("h", "km", layer.base.h_km, layer.top.h, 2)
        T = dry_air.temperature(layer.base, h)
        rule = dry_air.density(k, dry_air.pressure(k, layer.base, h, T), T)
        answer = Answer(Label("ρ", "kg/m³", _FOUR_FIGURES), rule, 0.003, relative=True)
        return Question(2, "Find the air's density at altitude", h, answer, layer.number)

    if not atmosphere.settings.is_earth:
        # There is no water to ask about, and an isothermal layer would give every student the same temperature.
        upper = third if atmosphere.settings.values["lapse_3"] else second
        return [
            temperature(first),
            temperature(upper),
            pressure(first),
            pressure(second),
            pressure(third),
            altitude(first, places=1),
            altitude(second, places=1),
            density(first),
        ]

    barometer, r = altitude(first), own("r", "kg/kg", 0.001, 0.01, 4, zeros=1)
    P, T = own("P", "mbar", 300, 1000, 0), own("T", "°C", 10, 35, 1)
    lapse_rate = Answer(Label("L", "K/km", TWO), water.lapse_rate(k, r, k.T_sea), 0.02)
    boil = Answer(Label("Boils at", "°C", ONE), water.boiling_point(k, P), 0.2)
    dew = Answer(Label("Dew point", "°C", ONE), water.dew_point(k, as_expr(_DEW_U), T), 0.1)
    return [
        temperature(first),
        temperature(third),
        pressure(first),
        pressure(second),
        barometer,
        Question(3, "Find damp air's lapse rate at sea level, given", r, lapse_rate),
        Question(3, "Find the boiling point of water at pressure", P, boil),
        Question(3, f"Find the dew point, given U = {_DEW_U:.{_FIGURES}f} and", T, dew),
    ]
