"""What is worth saying of a table, whether or not it makes it wrong."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from atmos_core.basics.quantity_names import PRESSURE
from atmos_core.formula.evaluate import value_of
from atmos_core.formula.tree import Cell
from atmos_core.marking.diagnose import other_constants
from atmos_core.marking.judge.checking import TableCheck
from atmos_core.rubric.answers import listed_pressures
from atmos_core.rubric.choices import GEOMETRIC_ALTITUDE, ROUND_SEA_LEVEL, ROUNDER_CONSTANTS, Choice
from atmos_core.rubric.mistakes.anywhere import constant_name
from atmos_core.rubric.mistakes.record import Mistake


class Remark(NamedTuple):
    for_teacher: str
    for_student: str

    @classmethod
    def of(cls, record: Choice | Mistake) -> "Remark":
        return cls(record.for_teacher, record.for_student)


def on_its_start_and_altitudes(check: TableCheck) -> list[Remark]:
    challenge = check.way.challenge
    start = other_constants.own_start(challenge, check.table.keeping(*check.marked))
    said = []
    if check.start != 1 and PRESSURE in check.marked:
        start.pop("p_sea", None)
        # A wrong table for a higher layer may suit that start by chance.
        said += [Remark.of(ROUND_SEA_LEVEL)] * (check.passes or bool(check.table.h[0] <= 0))
    said += [Remark.of(cause) for cause in other_constants.causes(challenge, start)]
    return said + [Remark.of(GEOMETRIC_ALTITUDE)] * check.is_geometric


def on_its_constants(check: TableCheck) -> list[Remark]:
    """What every alternative has is stated. If they have nothing in common, they are all listed."""
    alternatives = other_constants.rounder_constants(check) if check.marked else []
    if common := other_constants.shared(alternatives):
        return [Remark.of(cause) for cause in other_constants.causes(check.way.challenge, common)]
    options = (" with ".join(f"{constant_name(name)} = {used:g}" for name, used in c.items()) for c in alternatives)
    words = f"A rounder constant is used: {', or '.join(options)}."
    return [Remark(words, ROUNDER_CONSTANTS.for_student)] if alternatives else []


def on_dry_pressures(checks: Sequence[TableCheck], start: float) -> list[Remark]:
    """Returns a remark if right pressures are beyond what the usual constants give, though no constant can be named."""
    for check in (check for check in checks if PRESSURE in check.marked):
        series, usual = check.table.columns[PRESSURE], listed_pressures(check.way, check.table.h).scaled(start)
        if np.any(value_of(usual.excess(Cell(series.values))) > series.rounding):
            return [Remark.of(ROUNDER_CONSTANTS)]
    return []
