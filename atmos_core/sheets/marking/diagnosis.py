"""Which known cause explains a student's first wrong row.

Each cause predicts the student's values at the probes. It is named only if it explains the first wrong value, no
column that it would spoil contradicts it, and no other cause does as well.
"""

from collections.abc import Mapping, Sequence
from string import Formatter
from typing import NamedTuple

from atmos_core.formula.functions import ABS, AND, CHOOSE, COUNT, IF, IFERROR, INDEX, ISNUMBER, LN, MAX, MIN
from atmos_core.formula.tree import Cell, Expr, Operand, Range, as_expr
from atmos_core.physics import water
from atmos_core.physics.constants import PA_PER_MBAR
from atmos_core.sheets.marking.marks import MarkedRows
from atmos_core.sheets.marking.options import HEADINGS, NOTHING, POSITION, Quantities, working
from atmos_core.sheets.marking.probes import Probes

CANNOT_TELL = "This sheet cannot tell the cause."
_CONTRADICTS, _ALLOWS, _BEARS_OUT = 0, 1, 2

# A student who makes a mistake makes honest choices too. They move a value by this much at sea level: in K, as a share
# of the pressure, and in K/km.
_AT_SEA_LEVEL = Quantities(T=0.35, p=0.001, L=0.02, boil=0.35, dew=0.35)
# Higher up they add this share of the value's change from sea level, in the exact laws and in steps.
_DRIFT_IN_LAWS, _DRIFT_IN_STEPS = 0.004, 0.007
# A mistake magnifies them, by this share of its own effect.
_SLACK, _SLACK_IF_WILD = 0.03, 0.15


class Cause(NamedTuple):
    """`predicts` has a formula, in the student's units, for each field of `Quantities` that the cause would spoil.

    Where a formula fails, the cause predicts nothing. Causes with the same `name` are forms of one mistake.
    """

    name: str
    words: Operand
    predicts: Mapping[str, Expr]
    applies: Expr | bool = True
    is_several: bool = False  # it is named only if no single mistake fits
    runs_wild: bool = False
    lead: str = "Likely cause: "


def worded(template: str, **fields: Operand) -> Expr:
    """Returns a formula for the rubric's words, with cells in their fields."""
    parts = [part for text, field, *_ in Formatter().parse(template) for part in (text, fields.get(field or "", ""))]
    first, *others = (part for part in parts if isinstance(part, Expr) or part)
    words = as_expr(first)
    for part in others:
        words &= part
    return words


def likely_cause(marks: MarkedRows, probes: Probes, causes: Sequence[Cause]) -> Cell:
    words = {cause.name: as_expr(cause.lead) & cause.words for cause in causes}
    numbers = {name: number for number, name in enumerate(words, 1)}
    trials = _Trials(marks, probes)
    alone, several = (
        Range([trials.of(cause, numbers[cause.name]) for cause in causes if cause.is_several == is_several])
        for is_several in (False, True)
    )
    listed = Range([working(f"Cause {numbers[name]}", each) for name, each in words.items()])

    def only_one(fitting: Range) -> Expr:
        is_clear = AND(probes.enough, COUNT(fitting) > 0, MIN(fitting).eq(MAX(fitting)))
        return IF(is_clear, INDEX(listed, MAX(fitting)), CANNOT_TELL)

    return working("Likely cause", IF(COUNT(alone) > 0, only_one(alone), only_one(several)))


class _Trials:
    def __init__(self, marks: MarkedRows, probes: Probes) -> None:
        self._marks, self._probes = marks, probes
        options, offsets = marks.options, marks.sample.offsets
        k = options.k
        self._drift = working("Drift from honest choices", IF(options.dry, _DRIFT_IN_LAWS, _DRIFT_IN_STEPS))
        T_C = water.celsius(k, k.T_sea)
        boils = marks.way.boiling_point(k.p_sea / PA_PER_MBAR)
        starts: Quantities[Operand] = Quantities(
            T_C + offsets.T, options.from_pascals(k.p_sea), 0, boils, T_C + offsets.dew
        )
        self._starts = [working(f"{name} changes from", start) for name, start in zip(HEADINGS, starts, strict=True)]

    def of(self, cause: Cause, number: int) -> Cell:
        """Returns a cell that holds the cause's number, if it fits."""
        marks, probes = self._marks, self._probes
        explains: list[Expr | bool] = [False] * len(HEADINGS)
        scores = []
        for field, rule in cause.predicts.items():
            position: int = getattr(POSITION, field)
            given, right = probes.given[position], probes.right[position]
            predicted = probes.column(f"Cause {number}: {HEADINGS[position]}", rule)
            # A mistake that would leave the value right is not borne out by its being wrong.
            matters = IF(ISNUMBER(right), marks.differs(position, predicted, right, probes.piece), True)
            is_near = ABS(given - predicted) <= self._near_enough(position, predicted, right, cause.runs_wild)
            fit = IF(is_near, IF(matters, _BEARS_OUT, _ALLOWS), _CONTRADICTS)
            score = probes.column("Score", IF(COUNT(given, predicted).eq(2), IFERROR(fit, _CONTRADICTS), _ALLOWS))
            scores.append(score.whole)
            explains[position] = AND(ISNUMBER(predicted.at(0)), MAX(score.whole).eq(_BEARS_OUT))
        fits = AND(cause.applies, MIN(*scores) > _CONTRADICTS, CHOOSE(probes.first_column, *explains))
        return working(f"Cause {number}, if it fits", IFERROR(IF(fits, number, NOTHING), NOTHING))

    def _near_enough(self, position: int, predicted: Expr, right: Expr, runs_wild: bool) -> Expr:
        is_pressure = position == POSITION.p

        def distance(other: Expr) -> Expr:
            return IFERROR(ABS(LN(predicted / other) if is_pressure else predicted - other), 0)

        change, slack = distance(self._starts[position]), _SLACK_IF_WILD if runs_wild else _SLACK
        honest = _AT_SEA_LEVEL[position] + self._drift * change + slack * MIN(distance(right), change)
        return self._marks.sample.rounding(position, predicted) + (honest * ABS(predicted) if is_pressure else honest)
