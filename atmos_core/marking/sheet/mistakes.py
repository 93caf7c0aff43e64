"""The mistakes that students make, each as the values that it would give."""

from collections.abc import Callable, Iterator

from atmos_core.formula.functions import ABS, AND, EXP, IF, IFERROR, INDEX, ISNUMBER, MAX, MIN, NA, NOT, OR, N
from atmos_core.formula.tree import Cell, Column, Expr, Range
from atmos_core.inputs.catalogue import HUMIDITIES
from atmos_core.marking.sheet import causes
from atmos_core.marking.sheet.diagnosis import Mistake, Probes
from atmos_core.marking.sheet.marks import ROUNDING_KM, Marks
from atmos_core.marking.sheet.options import HEADINGS, NOTHING, PASCALS_IN, Quantities, working
from atmos_core.marking.sheet.profile import humid_lapse_rate, run_scheme, scheme_reach
from atmos_core.model import quantities as q
from atmos_core.model.atmosphere import Atmosphere
from atmos_core.model.sampling import Between
from atmos_core.physics import dry_air, water
from atmos_core.physics.constants import M_PER_KM
from atmos_core.physics.dry_air import Base

_RERUN_STEPS = 16
_CELSIUS_HOLDS_KM = 1  # higher up, a sum in °C nears 0 °C and runs wild
_COARSEST_KM = 0.1
_MOST_K_PER_M = 0.05

_Law = Callable[[Expr, Expr, Expr], Expr]


class Mistakes:
    """`all` lists them."""

    def __init__(self, marks: Marks, probes: Probes) -> None:
        self._marks, self._probes, self._options = marks, probes, marks.options
        self._atmosphere, self._k = marks.options.atmosphere, marks.options.k
        self._air = self._atmosphere.air_at(probes.h, only_if=ISNUMBER(probes.h))
        self._stepped = NOT(marks.options.layered)
        self._sea_p = marks.options.from_pascals(self._k.p_sea)
        self._tiny_L = working("L looks like K per m", IFERROR(ABS(probes.given.L.at(0)) < _MOST_K_PER_M, False))
        self.all = [*self._in_layers(), *self._in_the_scheme(), *self._in_any_task(), *self._in_units()]

    def _in_students_unit(self, T_K: Expr) -> Expr:
        return water.celsius(self._k, T_K) + self._options.T_offset

    def _in_layers(self) -> Iterator[Mistake]:
        k, atmosphere, probes, options, air = self._k, self._atmosphere, self._probes, self._options, self._air
        h, layered, first = probes.h, options.layered, atmosphere.layers[0].base
        # On a boundary a student may use either layer, and a wrong base makes the two differ.
        sides = air.layer, probes.column("Lower layer", atmosphere.layer_at(h - ROUNDING_KM))

        def starting_from(name: str, base_of: Callable[[Expr], Base]) -> dict[str, Expr]:
            Ts, ps = [], []
            for base in map(base_of, sides):
                T = probes.column(f"{name}: T /K", dry_air.temperature(base, h))
                Ts.append(self._in_students_unit(T))
                ps.append(options.from_pascals(probes.column(f"{name}: p /Pa", dry_air.pressure(k, base, h, T))))
            return {"T": _nearer(probes.given.T, *Ts), "p": _nearer(probes.given.p, *ps)}

        def carried(name: str, change: Callable[[Base], Base]) -> dict[str, Expr]:
            T, p = _carry(atmosphere, name, change)
            return starting_from(
                name, lambda n: change(atmosphere.base_of(n)._replace(T_K=INDEX(T, n), p_Pa=INDEX(p, n)))
            )

        def from_sea_level(name: str, **values: Expr) -> dict[str, Expr]:
            return starting_from(name, lambda layer: atmosphere.base_of(layer)._replace(**values))

        for cause, predicts in (
            (causes.BASE_T, carried("Base T", lambda base: base._replace(T_K=k.T_sea))),
            (causes.BASE_BOTH, from_sea_level("Both", T_K=k.T_sea, p_Pa=k.p_sea)),
            (causes.ONE_LAW, starting_from("One law", lambda _: first)),
            (causes.SIGN, carried("Sign", lambda base: base._replace(L_K_per_km=-base.L_K_per_km))),
        ):
            yield Mistake(cause, predicts, layered)
            # The pressure's formula may have its own copy of the slip, beside a column of T that is right.
            yield Mistake(cause, {"p": predicts["p"]}, layered)
        yield Mistake(causes.BASE_P, from_sea_level("Base p", p_Pa=k.p_sea), layered)
        yield Mistake(causes.ONE_LAPSE_RATE, {"L": first.L_K_per_km + 0}, options.dry, slack=0)

        def in_first_layer(cause: str, base: Base, T: Expr) -> Mistake:
            p = IF(sides[1].eq(1), self._sea_p * dry_air.power_law(k.Mg_R, base, T), NA())
            return Mistake(cause, {"p": p}, layered)

        reversed_sign = first._replace(L_K_per_km=-first.L_K_per_km)
        yield in_first_layer(causes.SIGN, reversed_sign, air.T)
        yield in_first_layer(causes.SIGN, first, dry_air.temperature(reversed_sign, h))
        in_celsius = first._replace(T_K=water.celsius(k, first.T_K))
        yield in_first_layer(causes.CELSIUS, in_celsius, water.celsius(k, air.T))

    def _rerunner(self, title: str, step: Expr) -> Callable[..., dict[str, Expr]]:
        """It reruns the scheme as far as the probes, and gives its values at them. It is idle while none is wrong."""
        k, probes, habits = self._k, self._probes, self._marks.habits
        top = MIN(MAX(probes.h.whole), scheme_reach(k))
        rise = working(
            f"{title}: Δh /km", IF(probes.first_wrong > 0, IFERROR(MAX(step, top / _RERUN_STEPS), 1), NOTHING)
        )
        number = Column.counting(_RERUN_STEPS + 1, group=title)
        h = number.derive(q.H, IFERROR(number * rise, NOTHING))
        between = Between(h, probes.h, AND(ISNUMBER(probes.h), N(probes.h) >= 0, N(probes.h) <= N(h.at(-1)) + 1e-9))

        def rerun(name: str, U: Expr = self._options.U, law: _Law | None = None) -> dict[str, Expr]:
            run = run_scheme(k, h, U, step, law)
            T = probes.column(f"{name}: T /°C", between.of(run.T))
            p = probes.column(f"{name}: p", between.of(run.P) * self._options.p_scale)
            dew = water.dew_point(k, U, T) + habits.dew_offset
            return Quantities(T + self._options.T_offset, p, between.of(run.L), habits.boiling_point(p), dew)._asdict()

        return rerun

    def _in_the_scheme(self) -> Iterator[Mistake]:
        k, probes, U, stepped = self._k, self._probes, self._options.U, self._stepped
        rerun = self._rerunner("The scheme, rerun with each mistake", k.delta_h)

        def without_ratio(e: Expr, T: Expr, P: Expr) -> Expr:
            return water.lapse_rate(k, e / (P - e), water.kelvin(k, T))

        yield Mistake(causes.NO_U, rerun("No U", law=lambda E_s, T, P: humid_lapse_rate(k, E_s, T, P)), stepped)
        yield Mistake(causes.NO_RATIO, rerun("No ratio", law=lambda E_s, T, P: without_ratio(U * E_s, T, P)), stepped)
        # At U = 1 this is the same as the last, and leaving U out is no mistake.
        yield Mistake(causes.NO_EITHER, rerun("Neither", law=without_ratio), AND(stepped, N(U) < 1))
        warming = rerun("Warming", law=lambda E_s, T, P: -humid_lapse_rate(k, U * E_s, T, P))
        yield Mistake(causes.SIGN, {name: warming[name] for name in ("T", "p")}, stepped)

        in_L = rerun("°C in L", law=lambda E_s, T, P: water.lapse_rate(k, water.mixing_ratio(k, U * E_s, P), T))
        in_celsius, low = AND(stepped, NOT(self._tiny_L)), probes.h <= _CELSIUS_HOLDS_KM
        yield Mistake(causes.CELSIUS, {name: in_L[name] for name in ("T", "p", "L")}, in_celsius, slack=0.15)
        for T, others in ((probes.right.T, {}), (in_L["T"], {"T": in_L["T"], "L": in_L["L"]})):
            midway = (water.celsius(k, k.T_sea) + T - self._options.T_offset) / 2
            rules = {"p": self._sea_p / EXP(dry_air.e_folds(k, midway, probes.h)), **others}
            yield Mistake(causes.CELSIUS, {name: IF(low, x, NA()) for name, x in rules.items()}, in_celsius, slack=0.15)

        spacing = working("The rows' spacing /km", IFERROR(ABS(probes.h.at(2) - probes.h.at(0)), 0))
        coarse = self._rerunner("The scheme, in steps from row to row", spacing)("Coarse")
        yield Mistake(causes.COARSE_STEP, coarse, AND(stepped, spacing > _COARSEST_KM + ROUNDING_KM))

        yield Mistake(causes.OTHER_TASK, rerun("Humid"), self._options.layered, slack=0)
        isa = {"T": self._in_students_unit(self._air.T), "p": self._options.from_pascals(self._air.p)}
        yield Mistake(causes.ISA_T, isa, stepped, slack=0)
        # With L given, the first wrong value may be there. It is the layer's own, or the humid air's.
        T_C, P = water.celsius(k, self._air.T), isa["p"] / self._options.p_scale
        humid_L = probes.column("L on the ISA", humid_lapse_rate(k, U * water.saturation_pressure(k, T_C), T_C, P))
        yield Mistake(causes.ISA_T, {**isa, "L": _nearer(probes.given.L, self._air.L, humid_L)}, stepped, slack=0)
        for other in (k[f"U_{n}"] for n in range(1, HUMIDITIES + 1)):
            # Only the dew point tells a table for U = 1 from a mixing ratio without U.
            applies = AND(stepped, OR(N(other) < 1, ISNUMBER(probes.given.dew.at(0))))
            yield Mistake(causes.OTHER_U, rerun(str(other.name), other), applies, slack=0)

    def _in_any_task(self) -> Iterator[Mistake]:
        k, probes, options, right, sea_p = self._k, self._probes, self._options, self._probes.right, self._sea_p
        sea_T, in_km = self._in_students_unit(k.T_sea), NOT(probes.far_out)
        p = sea_p * (right.p / sea_p) ** (1 / M_PER_KM)
        yield Mistake(causes.KM_STEP, {"p": p}, AND(in_km, NOT(options.dry)))
        yield Mistake(causes.KM_IN_P, {"p": p}, AND(in_km, options.dry))
        T = sea_T + (right.T - sea_T) / M_PER_KM
        yield Mistake(causes.KM_STEP, {"p": p, "T": T}, AND(in_km, probes.first_column.eq(1)))
        yield Mistake(causes.SIGN, {"L": -right.L})
        raw = probes.column("Boils with T* in °C", water.boiling_point_K(k, right.p / options.p_scale, k.T_star))
        for shown in (raw + 0, water.celsius(k, raw), water.kelvin(k, raw)):
            yield Mistake(causes.T_STAR, {"boil": shown}, slack=0.005)
        is_T = ABS(probes.given.p - right.T) <= self._marks.allowed(0, right.T, probes.h)
        swapped = {"T": right.p + 0, "p": IF(is_T, probes.given.p, right.T + 0)}
        yield Mistake(causes.SWAPPED, swapped, ISNUMBER(probes.given.p.at(0)))

    def _in_units(self) -> Iterator[Mistake]:
        probes, options, right = self._probes, self._options, self._probes.right
        rescaled = probes.altitude * options.h_scale / M_PER_KM
        inside = AND(rescaled >= 0, rescaled <= self._marks.profile.highest)
        h, piece = probes.column("Other unit: h /km", IF(inside, rescaled, NOTHING)), probes.column("Piece")
        model = Quantities(*(probes.column(f"Other unit: {name}") for name in HEADINGS))
        self._marks.look_up(h, piece, model, probes.given.L)
        # Metres read as km give the same numbers as a step in km. Only the size of the altitudes tells them apart.
        yield Mistake(causes.H_UNIT, model._asdict(), OR(options.h_scale > 1, probes.far_out), slack=0)
        yield Mistake(causes.T_UNIT, {"T": right.T + self._k.T_zero - 2 * options.T_offset}, slack=0)
        for unit, pascals in PASCALS_IN.items():
            p = right.p / options.from_pascals(pascals)
            yield Mistake(causes.P_UNIT.format(unit), {"p": p}, slack=0)
        yield Mistake(causes.L_UNIT, {"L": right.L / M_PER_KM}, self._tiny_L, slack=0)


def _nearer(given: Expr, one: Expr, other: Expr) -> Expr:
    return IF(ABS(given - one) <= ABS(given - other), one, other)


def _carry(atmosphere: Atmosphere, name: str, change: Callable[[Base], Base]) -> tuple[Range, Range]:
    """The layers' base T and p, as they come out when a mistake is carried from each layer to the next."""
    k = atmosphere.k
    Ts: list[Cell] = [working(f"{name}: T at base 1", k.T_sea)]
    ps: list[Cell] = [working(f"{name}: p at base 1", k.p_sea)]
    for n, layer in enumerate(atmosphere.layers[:-1], 2):
        base, top = change(layer.base._replace(T_K=Ts[-1], p_Pa=ps[-1])), layer.top.h
        Ts.append(working(f"{name}: T at base {n}", dry_air.temperature(base, top)))
        ps.append(working(f"{name}: p at base {n}", IFERROR(dry_air.pressure(k, base, top, Ts[-1]), NOTHING)))
    return Range(Ts), Range(ps)
