"""The mistakes that students make, each as the values that it would give."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from atmos_core.formula.functions import ABS, AND, EXP, IF, IFERROR, INDEX, ISNUMBER, MATCH, MAX, NA, NOT, OR, N
from atmos_core.formula.tree import Cell, Column, Expr, Range
from atmos_core.marking.sheet.diagnosis import LATER_PROBE, NOTHING, Mistake, Probes, probe_column
from atmos_core.marking.sheet.marks import ROUNDING_KM, Expected, Quantities, Reference, working
from atmos_core.model import moist
from atmos_core.model import quantities as q
from atmos_core.model.atmosphere import Atmosphere
from atmos_core.model.sampling import Between, altitudes_to, at_midstep
from atmos_core.model.scheme import HumidColumns
from atmos_core.physics import dry_air, water
from atmos_core.physics.constants import M_PER_KM, PA_PER_MBAR
from atmos_core.physics.dry_air import Base

BASE_T = "the sea-level temperature is used as every layer's base temperature."
BASE_P = "the sea-level pressure is used as every layer's base pressure."
BASE_BOTH = "the sea-level pressure and temperature are used as every layer's base."
ONE_LAW = "the troposphere's law is carried on above the top of the troposphere."
SIGN = "the sign of the lapse rate is reversed."
CELSIUS = "a temperature in °C is used where kelvin is needed."
KM_STEP = "the step is in km with constants in SI units, so the pressure hardly falls."
NO_U = "the mixing ratio is without U (or the table is for U = 1)."
NO_RATIO = "the mixing ratio is without the factor R_sd/R_sw."
NO_EITHER = "the mixing ratio is without both U and R_sd/R_sw, as in BPhO's long notes."
T_STAR = "T* is 100 in the boiling point, where 373 K is needed."
H_UNIT = "the altitudes are not in the unit that the drop-down says (km or m)."
T_UNIT = "the temperatures are not in the unit that the drop-down says (kelvin or °C)."
P_UNIT = "the pressures are not in the unit that the drop-down says (Pa or mbar)."
KILOPASCALS = "the pressures are in kPa, a unit that the drop-down lacks. Convert them to Pa."
L_UNIT = "the lapse rates are in K/m, and the unit here is K/km."
OTHER_TASK = "the table is for the other task. Change the Task drop-down."
ISA_T = "T follows the ISA's layers, as on Humid ISA, and not BPhO's scheme. Mark T and p as “dry”."
OTHER_U = "the table is for another of the five humidities. Change the U drop-down."

_RERUN_ROWS = 56
_CELSIUS_HOLDS_KM = 1  # higher up, a sum in °C nears 0 °C and runs wild


class WrongBases(NamedTuple):
    """The layers' bases as they come out when a mistake is carried from each layer to the next."""

    T: list[Cell]
    p: list[Cell]


class Rerun(NamedTuple):
    """BPhO's scheme with a mistake in it, in coarse second-order steps."""

    T: Column
    P: Column
    E_s: Column
    r: Column
    L: Column
    midway_L: Column


class Mistakes:
    """`all` lists them."""

    def __init__(self, reference: Reference, probes: Probes, profiles: Sequence[HumidColumns]) -> None:
        self._reference, self._probes, self._atmosphere = reference, probes, reference.atmosphere
        self._k = reference.atmosphere.k
        self.rerun_h = altitudes_to(reference.h.at(-1), _RERUN_ROWS, "The scheme, rerun with each mistake")
        self.all = [*self._dry(), *self._humid(), *self._either_task(), *self._drop_downs(profiles)]

    def _helper(self, heading: str, rule: Expr) -> Column:
        return probe_column(heading, IFERROR(rule, NOTHING))

    def _between(self, altitudes: Column) -> Between:
        h = self._probes.h
        return Between(altitudes, h, AND(ISNUMBER(h), N(h) >= 0, N(h) <= altitudes.at(-1)))

    def _expected(self, heading: str, h: Expr, dry: Expr) -> dict[str, Column]:
        highest = IF(dry, self._atmosphere.top.h, self._reference.h.at(-1))
        inside = self._helper(f"{heading}: h /km", IF(AND(h >= 0, h <= highest), h + 0, NOTHING))
        expected = Expected(self._reference, inside, dry)
        return dict(expected.values._asdict())

    def _dry(self) -> Iterator[Mistake]:
        k, atmosphere, reference, h = self._k, self._atmosphere, self._reference, self._probes.h
        air = atmosphere.air_at(h, only_if=AND(reference.dry, ISNUMBER(h)))
        # On a boundary a student may use either layer, and a wrong base makes the two differ.
        lower = self._helper("Lower layer", MATCH(MAX(h - ROUNDING_KM, 0), atmosphere.base_h, 1))
        sides = (air.layer, air.L), (lower, self._helper("Lower layer's L", INDEX(atmosphere.base_L, lower)))
        first = atmosphere.layers[0].base

        def in_units(p: Expr) -> Expr:
            return p * reference.p_scale / PA_PER_MBAR

        def starting_from(cause: str, name: str, change: Callable[[Base, Expr], Base]) -> Mistake:
            Ts, ps = [], []
            for layer, L in sides:
                base = change(atmosphere.base_of(layer, L), layer)
                T = self._helper(f"{name}: T /K", dry_air.temperature(base, h))
                Ts.append(water.celsius(k, T) + reference.T_offset)
                ps.append(in_units(self._helper(f"{name}: p /Pa", dry_air.pressure(k, base, h, T))))
            given = self._probes.given
            return Mistake(cause, {"T": _nearer(given.T, *Ts), "p": _nearer(given.p, *ps)}, reference.dry)

        def carried(cause: str, name: str, change: Callable[[Base], Base]) -> Mistake:
            bases = _carry(atmosphere, change)

            def from_wrong_base(base: Base, layer: Expr) -> Base:
                T, p = (self._helper(f"{name}: base", INDEX(Range(cells), layer)) for cells in bases)
                return change(base._replace(T_K=T, p_Pa=p))

            return starting_from(cause, name, from_wrong_base)

        yield carried(BASE_T, "Base T", lambda base: base._replace(T_K=k.T_sea))
        yield starting_from(BASE_P, "Base p", lambda base, _: base._replace(p_Pa=k.p_sea))
        yield starting_from(BASE_BOTH, "Both", lambda base, _: base._replace(T_K=k.T_sea, p_Pa=k.p_sea))
        yield starting_from(ONE_LAW, "One law", lambda *_: first)
        yield carried(SIGN, "Sign", lambda base: base._replace(L_K_per_km=-base.L_K_per_km))

        def in_first_layer(cause: str, base: Base, T: Expr) -> Mistake:
            p = IF(air.layer.eq(1), in_units(base.p_Pa * dry_air.power_law(k.Mg_R, base, T)), NA())
            return Mistake(cause, {"p": p}, reference.dry)

        reversed_sign = first._replace(L_K_per_km=-first.L_K_per_km)
        yield in_first_layer(SIGN, reversed_sign, air.T)
        yield in_first_layer(SIGN, first, dry_air.temperature(reversed_sign, h))
        yield in_first_layer(CELSIUS, first._replace(T_K=water.celsius(k, first.T_K)), water.celsius(k, air.T))

    def _humid(self) -> Iterator[Mistake]:
        k, reference, U = self._k, self._reference, self._k["mark_U"]
        between, humid = self._between(self.rerun_h), NOT(reference.dry)

        def predicted(name: str, rerun: Rerun) -> dict[str, Expr]:
            T, P = (self._helper(f"{name}: {symbol}", between.of(c)) for symbol, c in (("T", rerun.T), ("P", rerun.P)))
            rules = T, P, between.of(rerun.L), moist.boiling_point(k, P), moist.dew_point(k, U, T)
            return dict(zip(Quantities._fields, reference.in_student_units(*rules), strict=True))

        yield Mistake(NO_U, predicted("No U", self._rerun(with_U=False)), humid)
        yield Mistake(NO_RATIO, predicted("No ratio", self._rerun(with_ratio=False)), humid)
        # At U = 1 this is the same as the last, and leaving U out is no mistake.
        neither = predicted("Neither", self._rerun(with_U=False, with_ratio=False))
        yield Mistake(NO_EITHER, neither, AND(humid, IFERROR(U < 1, False)))
        warming = predicted("Warming", self._rerun(sign=-1))
        yield Mistake(SIGN, {name: rule for name, rule in warming.items() if name != "L"}, humid)
        for name, in_L, in_P in (("°C in L", True, False), ("°C in ΔP", False, True), ("°C in both", True, True)):
            rules = predicted(name, self._rerun(celsius_in_L=in_L, celsius_in_P=in_P))
            holds = self._probes.h <= _CELSIUS_HOLDS_KM
            low = {name: IF(holds, rules[name], NA()) if in_P else rules[name] for name in ("T", "p", "L")}
            yield Mistake(CELSIUS, low, AND(humid, NOT(self._probes.tiny_L)), slack=0.15, every_column=True)

    def _rerun(
        self,
        with_U: bool = True,
        with_ratio: bool = True,
        sign: int = 1,
        celsius_in_L: bool = False,
        celsius_in_P: bool = False,
    ) -> Rerun:
        k, rise, derive = self._k, self.rerun_h.at(1), self.rerun_h.derive
        T, P, slope = map(derive, (q.T_C, q.P_MBAR, q.L.called("Midway L")))
        E_s = derive(
            q.E_S, IFERROR(IF(water.kelvin(k, T) > water.COLDEST_K, water.saturation_pressure(k, T), NOTHING), NOTHING)
        )
        e = k["mark_U"] * E_s if with_U else E_s
        law = water.mixing_ratio(k, e, P) if with_ratio else e / (P - e)
        r = derive(q.R, IFERROR(IF(P - e > 0, law, NOTHING), NOTHING))
        L = derive(q.L, IFERROR(water.lapse_rate(k, r, T if celsius_in_L else water.kelvin(k, T)), NOTHING))
        slope.recur(L, IFERROR(at_midstep(L), NOTHING))
        cooled = T.above - slope.above * rise if sign > 0 else T.above + slope.above * rise
        T.recur(water.celsius(k, k.T_sea), IFERROR(cooled, NOTHING))
        midway = (T.above + T) / 2
        fall = dry_air.e_folds(k, midway if celsius_in_P else water.kelvin(k, midway), rise)
        lighter = water.dry_equivalent(k, 1, k["mark_U"] * E_s.above / P.above)
        P.recur(k.p_sea / PA_PER_MBAR, IFERROR(P.above * EXP(-fall * lighter), NOTHING))
        return Rerun(T, P, E_s, r, L, slope)

    def _either_task(self) -> Iterator[Mistake]:
        k, reference, right = self._k, self._reference, self._probes.right
        sea_p = k.p_sea * reference.p_scale / PA_PER_MBAR
        sea_T = water.celsius(k, k.T_sea) + reference.T_offset
        in_km = NOT(self._probes.far_out)
        hardly_falling = sea_p * (right.p / sea_p) ** (1 / M_PER_KM)
        yield Mistake(KM_STEP, {"p": hardly_falling}, in_km)
        yield Mistake(KM_STEP, {"p": hardly_falling, "T": sea_T + (right.T - sea_T) / M_PER_KM}, in_km)
        yield Mistake(SIGN, {"L": -right.L})
        yield Mistake(L_UNIT, {"L": right.L / M_PER_KM}, self._probes.tiny_L, slack=0)
        raw = self._helper("Boils with T* in °C", water.boiling_point_K(k, right.p / reference.p_scale, k.T_star))
        for shown in (raw + 0, water.celsius(k, raw), water.kelvin(k, raw)):
            yield Mistake(T_STAR, {"boil": shown}, slack=0.005)

    def _drop_downs(self, profiles: Sequence[HumidColumns]) -> Iterator[Mistake]:
        k, reference, probes, right = self._k, self._reference, self._probes, self._probes.right
        rescaled = probes.asked * reference.h_scale**2 / M_PER_KM
        # Metres read as km give the same numbers as a step in km. Only the size of the altitudes tells them apart.
        applies = OR(reference.h_scale > 1, probes.far_out)
        yield Mistake(H_UNIT, self._expected("Other unit", rescaled, reference.dry), applies, slack=0)
        shift = k.T_zero - 2 * reference.T_offset
        yield Mistake(T_UNIT, {"T": right.T + shift, "boil": right.boil + shift, "dew": right.dew + shift}, slack=0)
        yield Mistake(P_UNIT, {"p": right.p * PA_PER_MBAR / reference.p_scale**2}, slack=0)
        yield Mistake(KILOPASCALS, {"p": right.p / reference.p_scale / 10}, slack=0)
        other_task = self._expected("Other task", probes.asked, NOT(reference.dry))
        # Low down the two tasks are alike, so a row further up must bear this one out.
        borne_out = ISNUMBER(other_task["p"].at(LATER_PROBE))
        yield Mistake(OTHER_TASK, other_task, AND(reference.dry, borne_out), slack=0)
        # Beside the ISA's temperatures, L may be the layer's own or the humid air's.
        for names in (("T",), ("T", "L")):
            yield Mistake(
                ISA_T, {name: other_task[name] for name in names}, AND(NOT(reference.dry), borne_out), slack=0
            )
        for n, (h, *curves) in enumerate(profiles, 1):
            between = self._between(h)
            rules = reference.in_student_units(*map(between.of, curves))
            # Only the dew point tells a table for U = 1 from a mixing ratio without U.
            applies = AND(NOT(reference.dry), OR(k[f"U_{n}"] < 1, ISNUMBER(probes.given.dew.at(0))))
            yield Mistake(OTHER_U, dict(zip(Quantities._fields, rules, strict=True)), applies, slack=0)


def _nearer(given: Expr, one: Expr, other: Expr) -> Expr:
    return IF(ABS(given - one) <= ABS(given - other), one, other)


def _carry(atmosphere: Atmosphere, change: Callable[[Base], Base]) -> WrongBases:
    k = atmosphere.k
    bases = WrongBases([working("Base T", k.T_sea)], [working("Base p", k.p_sea)])
    for layer in atmosphere.layers[:-1]:
        base = change(layer.base._replace(T_K=bases.T[-1], p_Pa=bases.p[-1]))
        bases.T.append(working("Base T", dry_air.temperature(base, layer.top.h)))
        bases.p.append(working("Base p", IFERROR(dry_air.pressure(k, base, layer.top.h, bases.T[-1]), NOTHING)))
    return bases
