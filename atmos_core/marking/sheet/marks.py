"""Marking a student's table against the model, row by row, in the student's own units.

Every formula here is written 1,200 times, so each is short, and gives up at once on a blank row.
"""

from atmos_core.formula.functions import (
    ABS,
    AND,
    AVERAGE,
    CHOOSE,
    COUNT,
    IF,
    IFERROR,
    INDEX,
    ISNUMBER,
    MATCH,
    MAX,
    TRIM,
    VALUE,
    N,
    across,
    if_number,
)
from atmos_core.formula.labels import Label
from atmos_core.formula.tree import Column, Expr, Range
from atmos_core.marking.sheet.habits import Habits
from atmos_core.marking.sheet.options import DIGITS, HEADINGS, Options, Quantities, working
from atmos_core.marking.sheet.profile import Profile
from atmos_core.model import quantities as q

RIGHT, TEXT, WRONG = "right", "has text", "wrong"
HEADING, NO_ALTITUDE, BEYOND, FAR = "heading", "no altitude", "too high", "far out"
ROUNDING_KM = 0.0005
TASK_3_KM = 11
_FAR_FACTOR = 1.1  # an altitude this far above the whole atmosphere is a mistake, not just an ambitious table
# Honest constants and steps compound, so high up the pressure's tolerance widens, as this power of the altitude.
_WIDENING, _DRY_WIDENS_FROM = 1.5, 0.8
_STEPPED_T_FACTOR = 1.6  # in Task 3 they compound in T too, to 0.94 K


class Marks:
    def __init__(self, options: Options, altitude: Column, given: Quantities[Column]) -> None:
        self.options, self.altitude, self.given = options, altitude, given
        # These are made first, so that they are the workings nearest to the table.
        group = "The model, in the student's units"
        self.model = model = Quantities(
            *(Column(altitude.rows, label=Label(name, "", DIGITS), group=group) for name in HEADINGS)
        )
        self.h, piece, self.so_far = h, _, so_far = [
            Column(altitude.rows, label=label, group="Looking each row up")
            for label in (q.H, Label("Piece"), Label("Altitudes so far"))
        ]
        self.habits = Habits(options, given, so_far, model.p)
        self.profile = Profile(options, self.habits.dew_offset)
        self._set_tolerances()

        h.define(self._altitude_or_kind())
        counts = IF(h.eq(FAR), 1, COUNT(h))
        so_far.recur(counts, so_far.above + counts)
        self.look_up(h, piece, model, given.L)
        self.wrong = Quantities(*(self.differs(i, given[i], model[i], h) for i in range(len(given))))
        self.result = altitude.derive(Label("Row"), if_number(h, self._outcome(), IF(h.eq(FAR), WRONG, h)))

    def _set_tolerances(self) -> None:
        k, options = self.options.k, self.options
        in_T = k["mark_tol_T"] * IF(options.dry, 1, _STEPPED_T_FACTOR)
        typed: tuple[Expr | float, ...] = in_T, 0, k["mark_tol_L"], in_T, in_T
        self._allowed = [
            working(f"{name}: allowed", IFERROR(rounding + tolerance, 0))
            for name, rounding, tolerance in zip(HEADINGS, self.habits.rounding, typed, strict=True)
        ]
        self._share = working("Pressure: share allowed", IFERROR(k["mark_tol_p"] / 100, 0))
        from_km = IF(options.dry, _DRY_WIDENS_FROM * options.atmosphere.top.h, TASK_3_KM)
        self._widens = working("It widens above /km", from_km)
        self._no_liquid = working("No liquid below this pressure", options.from_pascals(k.p_triple))

    def allowed(self, i: int, model: Expr, h: Expr) -> Expr:
        """How far the quantity with this index may be from the model's value."""
        if HEADINGS[i] != HEADINGS.p:
            return self._allowed[i]
        return self._allowed[i] + self._share * model * MAX(1, h / self._widens) ** _WIDENING

    def differs(self, i: int, value: Expr, model: Expr, h: Expr) -> Expr:
        return IF(COUNT(value, model).eq(2), ABS(value - model) > self.allowed(i, model, h), 0)

    def look_up(self, h: Column, piece: Column, model: Quantities[Column], given_L: Column) -> None:
        """Gives `piece` and `model` their formulas, for altitudes h."""
        profile, lapse_rates = self.profile, self.profile.L_line.at_zero.whole
        piece.define(if_number(h, profile.piece_at(h), ""))
        # On a boundary, either layer's lapse rate is right.
        not_upper = AND(self.options.dry, ABS(N(given_L) - INDEX(lapse_rates, piece)) > self._allowed[2])
        either = profile.piece_at(h - IFERROR(IF(not_upper, ROUNDING_KM, 0), 0))
        L = INDEX(lapse_rates, either) + INDEX(profile.L_line.slope.whole, piece) * h
        rules = (
            profile.T_line.at(piece, h),
            profile.pressure(piece, h, model.T),
            L,
            IF(model.p < self._no_liquid, "", self.habits.boiling_point(model.p)),
            profile.dew_line.at(piece, h),
        )
        for column, rule in zip(model, rules, strict=True):
            column.define(IFERROR(rule, ""))

    def _altitude_or_kind(self) -> Expr:
        altitude, profile, scale = self.altitude, self.profile, self.options.h_scale
        T, p, L, boil, dew = self.given
        limits = {
            "Lowest altitude": profile.lowest,
            "Too high from": profile.highest + ROUNDING_KM,
            "Far out from": _FAR_FACTOR * MAX(self.options.atmosphere.top.h, profile.highest + ROUNDING_KM),
        }
        band = MATCH(altitude, Range([working(name, scale * km) for name, km in limits.items()]), 1)
        with_numbers = if_number(altitude, IFERROR(CHOOSE(band, altitude / scale, BEYOND, FAR), FAR), NO_ALTITUDE)
        words = IF(ISNUMBER(VALUE(TRIM(altitude))), TEXT, HEADING)
        without = IFERROR(IF(TRIM(T & p & L & boil & dew).eq(""), "", words), TEXT)
        return IF(COUNT(across(*self.given)), with_numbers, without)

    def _outcome(self) -> Expr:
        """The worst of the row's cells. An error, pasted or in the sums, counts against the row as text does."""
        outcomes = "", RIGHT, TEXT, WRONG
        blank, right, text, wrong = range(1, len(outcomes) + 1)
        codes = []
        for i, (value, model) in enumerate(zip(self.given, self.model, strict=True)):
            # The AVERAGE of one cell is its number, or else an error, which saves naming the cell twice.
            number = IF(ABS(AVERAGE(value) - model) > self.allowed(i, model, self.h), wrong, right)
            code = IFERROR(number, IFERROR(IF(TRIM(value).eq(""), blank, text), text))
            # The model always has a T and a pressure. Where it has no other value, anything may stand.
            codes.append(code if i < 2 else IF(model.eq(""), blank, code))
        return CHOOSE(MAX(*codes), *outcomes)
