"""What the sheet's drop-downs select, and what all of its workings share."""

import operator
from collections.abc import Iterable
from functools import reduce
from typing import Generic, NamedTuple, TypeVar

from atmos_core.basics.quantity_names import RESULTS
from atmos_core.formula.functions import EXP, IF, IFERROR, MIN, first_of
from atmos_core.formula.labels import Label
from atmos_core.formula.tree import Cell, Column, Expr, Operand, as_expr
from atmos_core.model.atmosphere import Atmosphere
from atmos_core.physics.constants import M_PER_KM, PA_PER_MBAR

NOTHING = "–"
DIGITS = "[>=10000]0;[<=-10000]-0.00E+00;0.000"
PASCALS_IN = {"Pa": 1, "mbar": PA_PER_MBAR, "kPa": 1000}
ROUNDING_KM = 0.0005  # an altitude may be rounded to the nearest metre
A_HAIR_KM = 1e-9  # added to settle a tie between equal altitudes, on which programs disagree

_Each = TypeVar("_Each", covariant=True)


class Quantities(NamedTuple, Generic[_Each]):
    """What a student may give for each altitude."""

    T: _Each
    p: _Each
    L: _Each
    boil: _Each
    dew: _Each


HEADINGS = Quantities("T", "Pressure", "L", "Boiling point", "Dew point")
NAMES = Quantities(*RESULTS)
POSITION = Quantities(*range(len(RESULTS)))


def working(label: str, content: Operand) -> Cell:
    return Cell(content, label=Label(label))


def working_column(beside: Column, heading: str, rule: Expr | None = None) -> Column:
    """Returns another column of the same table, which holds `NOTHING` wherever its formula fails."""
    return beside.derive(Label(heading, digits=DIGITS), None if rule is None else IFERROR(rule, NOTHING))


def capped_exp(power: Expr, most: float) -> Expr:
    """Returns EXP of a power that is held to `most`, since IFERROR does not catch an overflow in every program."""
    return EXP(MIN(power, most))


def joined(parts: Iterable[Operand]) -> Expr:
    """Returns a formula that joins these pieces of text."""
    return reduce(operator.and_, map(as_expr, parts))


class Options:
    def __init__(self, atmosphere: Atmosphere) -> None:
        self.atmosphere = atmosphere
        self.k = k = atmosphere.k
        self.dry = working("The task is dry", k["mark_task"].eq("dry"))
        self.layered = working("T follows the layers", k["mark_task"].ne("humid"))
        self.U = working("The air's humidity", IF(self.dry, 0, k["mark_U"]))
        self.h_scale = working("Altitude units in a km", IF(k["mark_h_unit"].eq("m"), M_PER_KM, 1))
        self.T_offset = working("Added to °C in T", IF(k["mark_T_unit"].eq("K"), k.T_zero, 0))
        units = ((k["mark_p_unit"].eq(unit), PA_PER_MBAR / size) for unit, size in PASCALS_IN.items() if size > 1)
        self.p_scale = working("Pressure units in a mbar", first_of(*units, otherwise=PA_PER_MBAR))

    def from_pascals(self, p_Pa: Expr | float) -> Expr:
        return p_Pa * self.p_scale / PA_PER_MBAR
