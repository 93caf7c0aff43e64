"""Marking a student's table against the model, row by row, in the student's own units."""

from collections.abc import Sequence
from typing import NamedTuple

from atmos_core.formula.functions import (
    ABS,
    AND,
    CHOOSE,
    COUNT,
    IF,
    IFERROR,
    INDEX,
    ISNUMBER,
    MATCH,
    MAX,
    MIN,
    MOD,
    NOT,
    OR,
    first_of,
    holds_text,
    if_number,
)
from atmos_core.formula.labels import Label
from atmos_core.formula.tree import Cell, Column, Expr, Operand, Range
from atmos_core.model import moist
from atmos_core.model import quantities as q
from atmos_core.model.atmosphere import LOWEST_KM, Atmosphere
from atmos_core.model.sampling import Between
from atmos_core.model.scheme import HumidColumns
from atmos_core.physics import water
from atmos_core.physics.constants import M_PER_KM, PA_PER_MBAR

RIGHT, TEXT, WRONG = "right", "has text", "wrong"
HEADING, NO_ALTITUDE, BEYOND, FAR = "heading", "no altitude", "too high", "far out"
RIGHT_CODE, TEXT_CODE, WRONG_CODE = 0, 1, 2
ROUNDING_KM = 0.0005
_FAR_FACTOR = 1.1  # an altitude this far above the whole atmosphere is a mistake, not just an ambitious table


HEADINGS = ("T", "Pressure", "L", "Boiling point", "Dew point")
DIGITS = "[>=100000]0;[<=-100000]-0.00E+00;0.000"


def working(label: str, content: Operand) -> Cell:
    return Cell(content, label=Label(label))


class Quantities(NamedTuple):
    """What a student may give for each altitude."""

    T: Column
    p: Column
    L: Column
    boil: Column
    dew: Column


class Reference:
    """What the drop-downs select: the task, the units, and the humid profile."""

    def __init__(self, atmosphere: Atmosphere, profiles: Sequence[HumidColumns]) -> None:
        self.atmosphere = atmosphere
        k = atmosphere.k
        self.dry = working("The task is dry", k["mark_task"].eq("dry"))
        self.h_scale = working("Altitude units in a km", IF(k["mark_h_unit"].eq("m"), M_PER_KM, 1))
        self.T_offset = working("Added to °C", IF(k["mark_T_unit"].eq("K"), k.T_zero, 0))
        self.p_scale = working("Pressure units in a mbar", IF(k["mark_p_unit"].eq("Pa"), PA_PER_MBAR, 1))
        self.humidities = Range([k[f"U_{n}"] for n in range(1, len(profiles) + 1)])
        self.which = working("Which humidity", IFERROR(MATCH(k["mark_U"], self.humidities, 0), 0))
        self.tolerances = (k["mark_tol_T"], k["mark_tol_p"] / 100, k["mark_tol_L"], k["mark_tol_T"], k["mark_tol_T"])

        h, *chosen = (CHOOSE(MAX(self.which, 1), *alternatives) for alternatives in zip(*profiles, strict=True))
        self.h = Column(profiles[0].h.rows, h, label=q.H, group="The chosen humid profile")
        rules = zip(HEADINGS, self.in_student_units(*chosen), strict=True)
        self.humid = Quantities(*(self.h.derive(Label(name, "", DIGITS), IFERROR(x, "none")) for name, x in rules))
        self.lowest = working("Lowest h /km", IF(self.dry, LOWEST_KM, 0))
        self.highest = working("Highest h /km", IF(self.dry, atmosphere.top.h, self.h.at(-1)))
        self.far = working("Far out above /km", _FAR_FACTOR * MAX(atmosphere.top.h, self.highest))

    def in_student_units(self, T: Expr, P: Expr, L: Expr, boil: Expr, dew: Expr) -> list[Expr]:
        """From °C and mbar."""
        return [T + self.T_offset, P * self.p_scale, L, boil + self.T_offset, dew + self.T_offset]


class Expected:
    """The model's values at altitudes h, which hold words where there is nothing to look up."""

    def __init__(self, reference: Reference, h: Column, dry: Expr) -> None:
        atmosphere = reference.atmosphere
        k = atmosphere.k
        self.air = air = atmosphere.air_at(h, only_if=AND(dry, ISNUMBER(h)))
        self.between = between = Between(reference.h, h, AND(NOT(dry), ISNUMBER(h)))
        P = air.p / PA_PER_MBAR
        self.boil = h.derive(q.BOIL, if_number(air.p, moist.boiling_point(k, P)))
        # On a boundary, either layer's lapse rate is right.
        L = IF(AND(air.layer > 1, h < INDEX(atmosphere.base_h, air.layer) + ROUNDING_KM), "either", air.L)
        T, p, L, boil, _ = reference.in_student_units(water.celsius(k, air.T), P, L, self.boil, P)
        self.values = Quantities(
            *(
                h.derive(
                    Label(f"Model: {name}", "", DIGITS),
                    if_number(h, IFERROR(IF(dry, when_dry, between.of(when_humid)), "none"), ""),
                )
                for name, when_dry, when_humid in zip(HEADINGS, (T, p, L, boil, "none"), reference.humid, strict=True)
            )
        )


class Marks:
    def __init__(self, reference: Reference, altitude: Column, given: Quantities) -> None:
        derive = altitude.derive
        self.altitude, self.given = altitude, given
        self.numbers_so_far = seen = derive(Label("Altitudes so far"))
        seen.recur(COUNT(altitude), seen.above + COUNT(altitude))
        anything = holds_text(altitude & given.T & given.p & given.L & given.boil & given.dew)
        # A heading comes before the numbers, or repeats the first one where tables were pasted one after another.
        heading = AND(COUNT(*given).eq(0), OR(seen.eq(0), IFERROR(altitude.eq(altitude.at(0)), False)))
        self.kind = derive(
            Label("Kind of row"), if_number(altitude, "", IF(anything, IF(heading, HEADING, NO_ALTITUDE), ""))
        )
        self.asked = asked = derive(q.H.called("h given"), if_number(altitude, altitude / reference.h_scale, self.kind))
        outside = (
            (OR(asked < reference.lowest, asked > reference.far), FAR),
            (asked > reference.highest + ROUNDING_KM, BEYOND),
        )
        self.h = h = derive(q.H, if_number(asked, first_of(*outside, otherwise=MIN(asked, reference.highest))))
        self.expected = Expected(reference, h, reference.dry)

        def code(name: str, value: Column, model: Column, tolerance: Expr) -> Column:
            # BPhO's example shows whole pascals, which high up is coarser than any percentage.
            half_pascal = IF(MOD(value, 1).eq(0), reference.p_scale / (2 * PA_PER_MBAR), 0)
            allowed = tolerance * model + half_pascal if value is given.p else tolerance
            number = if_number(model, IF(ABS(value - model) > allowed, WRONG_CODE, RIGHT_CODE), _far_out(h))
            return derive(
                Label(f"Mark: {name}"),
                if_number(value, number, IF(AND(ISNUMBER(model), holds_text(value)), TEXT_CODE, "")),
            )

        self.codes = codes = Quantities(*map(code, HEADINGS, given, self.expected.values, reference.tolerances))
        worst = CHOOSE(MAX(*codes) + 1, RIGHT, TEXT, WRONG)
        self.result = derive(Label("Row"), IF(COUNT(*codes) > 0, worst, if_number(h, "")))
        self.marked_so_far = marked = derive(Label("Marked so far"))
        this = IF(COUNT(*codes) > 0, 1, 0)
        marked.recur(this, marked.above + this)


def _far_out(h: Expr) -> Expr:
    return IF(h.eq(FAR), WRONG_CODE, "")
