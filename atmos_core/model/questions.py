"""The worksheet's questions. Each student has one value of their own in each."""

from collections.abc import Mapping, Sequence
from typing import Generic, NamedTuple

from atmos_core.formula.functions import ABS, MOD, ROUND
from atmos_core.formula.labels import ONE, TWO, Label
from atmos_core.formula.tree import Expr, Kept, as_expr
from atmos_core.model import quantities as q
from atmos_core.model.atmosphere import Atmosphere, Layer
from atmos_core.physics import dry_air, water
from atmos_core.physics.equation import Equation

# A prime just above the number of students: multiplying by any smaller number shuffles them without a repeat.
_PRIME = 41
_DEW_U = 0.6
_FOUR_FIGURES = "[>=1]0.000;0.000E+00"


class Answer(NamedTuple):
    label: Label
    rule: Expr
    tolerance: float
    relative: bool = False

    @property
    def allowance(self) -> str:
        return f"±{self.tolerance:.1%}" if self.relative else f"±{self.tolerance:g}"

    def accepts(self, typed: Expr) -> Expr:
        return ABS(typed / self.rule - 1 if self.relative else typed - self.rule) <= self.tolerance


class Question(NamedTuple, Generic[Kept]):
    task: int
    text: str
    given: Kept
    answer: Answer


class Reference(NamedTuple):
    """What a student needs beside the questions. `constants` has each one's symbol and name."""

    laws: Sequence[Equation]
    units: str
    constants: Mapping[str, str]


_DRY_LAWS = (dry_air.TEMPERATURE, dry_air.POWER_LAW, dry_air.ISOTHERMAL)
_DRY_CONSTANTS = {"g": "g_acc", "M": "M_dry", "R": "R_gas"}
_WATER_CONSTANTS = {
    **{"0 °C": "T_zero", "R_sd": "R_sd", "R_sw": "R_sw", "c_pd": "c_pd", "H_vap": "H_vap", "H_boil": "H_boil"},
    **{"T*": "T_star", "P*": "p_star", "a": "dew_a", "b": "dew_b"},
}


def reference(atmosphere: Atmosphere) -> Reference:
    units = "Put h in m and L in K per m."
    if not atmosphere.settings.is_earth:
        return Reference((*_DRY_LAWS, dry_air.DENSITY), f"{units} T is in kelvin.", _DRY_CONSTANTS)
    return Reference(
        (*_DRY_LAWS, water.LAPSE_RATE, water.BOILING_POINT, water.DEW_POINT),
        f"{units} T_K, T_boil and T* are in kelvin; T is too, except in the dew point.",
        _DRY_CONSTANTS | _WATER_CONSTANTS,
    )


def questions(atmosphere: Atmosphere, student: Kept) -> list[Question[Kept]]:
    k = atmosphere.k
    first, second, third = (atmosphere.layers[n] for n in range(3))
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

    def altitude(layer: Layer, places: int = 0) -> Question[Kept]:
        p = own("p", "Pa", layer.top.p, layer.base.p_Pa, places)
        answer = Answer(Label("h", "km", TWO), dry_air.altitude_of_pressure(k, layer.base, p), 0.02)
        return Question(2, f"A barometer in layer {layer.number} reads p. Find its altitude.", p, answer)

    def density(layer: Layer) -> Question[Kept]:
        h = own("h", "km", layer.base.h_km, layer.top.h, 2)
        T = dry_air.temperature(layer.base, h)
        rule = dry_air.density(k, dry_air.pressure(k, layer.base, h, T), T)
        answer = Answer(Label("ρ", "kg/m³", _FOUR_FIGURES), rule, 0.003, relative=True)
        return Question(2, f"Find the air's density at altitude h, in layer {layer.number}.", h, answer)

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

    barometer, r = altitude(first), own("r", "kg/kg", 0.001, 0.01, 4)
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
        Question(3, "Air at sea level has mixing ratio r. Find its lapse rate.", r, lapse_rate),
        Question(3, "Find the boiling point of water at pressure P.", P, boil),
        Question(3, f"Air at temperature T has U = {_DEW_U}. Find its dew point.", T, dew),
    ]
