"""The honest choices that show in a student's own columns: their rounding, their units, and the latent heat."""

from atmos_core.formula.functions import (
    ABS,
    COUNT,
    COUNTIF,
    IF,
    IFERROR,
    INDEX,
    MATCH,
    MIN,
    ROUND,
    SUM,
    first_of,
    if_number,
)
from atmos_core.formula.labels import Label
from atmos_core.formula.tree import Cell, Column, Expr
from atmos_core.marking.sheet.options import DIGITS, HEADINGS, NOTHING, Options, Quantities, working
from atmos_core.physics import water
from atmos_core.physics.constants import PA_PER_MBAR, Constants

# Uneven, since evenly spaced rows of a table might all hold round numbers.
_SAMPLED = (0, 0.01, 0.07, 0.13, 0.22, 0.31, 0.43, 0.53, 0.67, 0.79, 0.89, 1)
_MOST_PLACES = 6


class Picked:
    """Some rows of the pasted table, by their places among those that count."""

    def __init__(self, so_far: Column, place: Column, only_if: Expr) -> None:
        self.row = place.derive(Label("Row"), IF(only_if, IFERROR(MATCH(place, so_far.whole, 0), NOTHING), NOTHING))

    def of(self, column: Column) -> Column:
        value = INDEX(column.whole, self.row)
        label = Label(column.label.heading if column.label else "", digits=DIGITS)
        return self.row.derive(label, if_number(self.row, if_number(value, value, NOTHING)))


class Habits:
    def __init__(self, options: Options, given: Quantities[Column], so_far: Column, model_p: Column) -> None:
        k, self._inputs = options.k, options.atmosphere.inputs
        self._p_scale = options.p_scale
        share = Column.of(_SAMPLED, Label("How far down"), "A sample of the student's rows")
        rows = so_far.at(-1)
        sample = Picked(so_far, share.derive(Label("Place"), 1 + ROUND(share * (rows - 1), 0)), rows > 0)
        values = Quantities(*map(sample.of, given))
        self.rounding = Quantities(*map(_half_a_unit, HEADINGS, values))

        def offset(name: str, column: Column, celsius_below: Expr | float) -> Cell:
            in_celsius, count = COUNTIF(column.whole, "<" & ROUND(celsius_below, 0)), COUNT(column.whole)
            rule = IF(count > 0, IF(2 * in_celsius < count, k.T_zero, 0), options.T_offset)
            return working(f"Added to °C in the {name}", IFERROR(rule, 0))

        at_sea_level = water.boiling_point(k, k.p_sea / PA_PER_MBAR)
        self.boil_offset = offset("boiling point", given.boil, at_sea_level + water.COLDEST_K)
        self.dew_offset = offset("dew point", given.dew, water.COLDEST_K)
        self._less_zero = working("Taken from K in the boiling point", k.T_zero - self.boil_offset)

        # BPhO's notes give two latent heats. The student's own pressure is used, so that a slip in it picks neither.
        p = if_number(values.p, values.p, sample.of(model_p))
        heats = k.H_boil, working("The other latent heat /J per mol", k.H_vap * k.M_vap)
        usual, other = (ABS(values.boil - self._boils(p, heat)) for heat in heats)
        nearer = share.derive(Label("Nearer with the other heat by", "K", DIGITS), IFERROR(usual - other, 0))
        self._heat = working("Latent heat for boiling /J per mol", IF(SUM(nearer.whole) > 0, heats[1], heats[0]))

    def boiling_point(self, p: Expr) -> Expr:
        """Both are in the student's units."""
        return self._boils(p, self._heat)

    def _boils(self, p: Expr, heat: Cell) -> Expr:
        k = Constants(self._inputs)
        k.H_boil = heat
        return water.boiling_point_K(k, p / self._p_scale, water.kelvin(k, k.T_star)) - self._less_zero


def _half_a_unit(name: str, values: Column) -> Cell:
    """In the last digit that the column shows."""
    cases = ((ROUND(values, places).eq(values), 5 / 10 ** (places + 1)) for places in range(_MOST_PLACES + 1))
    each = values.derive(Label(f"{name}: half a unit"), if_number(values, IFERROR(first_of(*cases, otherwise=0), 0)))
    return working(f"{name}: rounding", MIN(each.whole))
