"""Which known mistake explains a student's first wrong row.

Each mistake predicts the student's values in five rows. It is named only if it explains the first wrong value, no
column that it would spoil contradicts it in those rows, and no other cause does as well.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from atmos_core.formula.functions import (
    ABS,
    AND,
    CHOOSE,
    COUNT,
    COUNTIF,
    IF,
    IFERROR,
    INDEX,
    ISNUMBER,
    LN,
    MATCH,
    MAX,
    MIN,
    OR,
    ROUND,
    SUM,
    N,
)
from atmos_core.formula.labels import Label
from atmos_core.formula.tree import Cell, Column, Expr, Range
from atmos_core.marking.sheet.habits import Picked
from atmos_core.marking.sheet.marks import FAR, ROUNDING_KM, WRONG, Marks
from atmos_core.marking.sheet.options import DIGITS, HEADINGS, NOTHING, Quantities, working

CANNOT_TELL = "This sheet cannot tell the cause."
PROBES = ("First wrong row", "An earlier row", "The next row", "A later row", "The layer's last row")
_CONTRADICTS, _ALLOWS, _BEARS_OUT = 0, 1, 2


class Mistake(NamedTuple):
    """`predicts` has a formula, in the student's units, for the Quantities that it would spoil. An error is silence."""

    cause: str
    predicts: Mapping[str, Expr]
    applies: Expr | None = None
    # How much of a mistake's own effect may differ, since no two students make it in quite the same way.
    slack: float = 0.03


class Probes:
    """They stay in the first wrong row's layer if they can, since a second mistake may begin in the next."""

    def __init__(self, marks: Marks) -> None:
        so_far, options = marks.so_far, marks.options
        self.first_wrong = first = working("First wrong position", IFERROR(MATCH(WRONG, marks.result.whole, 0), 0))
        place = working("Its place among the altitudes", IF(first > 0, INDEX(so_far.whole, first), 0))
        h = working("Its h /km", IF(first > 0, INDEX(marks.h.whole, first), NOTHING))
        top = INDEX(options.atmosphere.base_h, options.atmosphere.layer_at(h + ROUNDING_KM) + 1)
        above_all = marks.profile.highest + 1
        end = working("Its layer's top /km", IF(options.layered, IFERROR(top, above_all), above_all))
        in_layer = COUNTIF(marks.h.whole, "<" & end) - COUNTIF(marks.h.whole, "<" & h)
        further = working("Rows to the layer's last", IF(ISNUMBER(h), MAX(in_layer - 1, 1), so_far.at(-1) - place))
        places = place, ROUND(place / 2, 0), place + 1, place + ROUND(further / 2, 0), place + further
        each = Range([working(name, MIN(x, so_far.at(-1))) for name, x in zip(PROBES, places, strict=True)])
        self._number = Column.counting(len(PROBES), 1, "Probe", f"Probes: {', '.join(PROBES).lower()}")
        picked = Picked(so_far, self.column("Place", INDEX(each, self._number)), first > 0)
        self.altitude, self.h = picked.of(marks.altitude), picked.of(marks.h)
        self.given, self.right = (Quantities(*map(picked.of, group)) for group in (marks.given, marks.model))
        self.far_out = working("Some altitudes are far out", COUNTIF(marks.h.whole, FAR) > 0)

        def is_wrong(i: int) -> Cell:
            value, model = self.given[i].at(0), self.right[i].at(0)
            wrong = IF(h.eq(FAR), ISNUMBER(value), marks.differs(i, value, model, h))
            return working(f"First wrong row: {HEADINGS[i]}", IFERROR(IF(wrong, 1, 0), 1))

        wrong = Range([is_wrong(i) for i in range(len(HEADINGS))])
        self.first_column = working("First wrong column", IFERROR(MATCH(1, wrong, 0), 1))
        # One wrong number could be anything.
        self.enough = working("Several values are wrong", OR(SUM(wrong) > 1, COUNTIF(marks.result.whole, WRONG) > 1))

    def column(self, heading: str, rule: Expr | None = None) -> Column:
        return self._number.derive(Label(heading, digits=DIGITS), None if rule is None else IFERROR(rule, NOTHING))


def likely_cause(marks: Marks, probes: Probes, mistakes: Sequence[Mistake]) -> Cell:
    causes = list(dict.fromkeys(mistake.cause for mistake in mistakes))
    fitting = Range([_trial(marks, probes, mistake, causes.index(mistake.cause) + 1) for mistake in mistakes])
    words = Range([working(f"Cause {n}", cause[0].lower() + cause[1:]) for n, cause in enumerate(causes, 1)])
    only_one = AND(probes.enough, COUNT(fitting) > 0, MIN(fitting).eq(MAX(fitting)))
    return working("Likely cause", IF(only_one, "Likely cause: " & INDEX(words, MAX(fitting)), CANNOT_TELL))


def _trial(marks: Marks, probes: Probes, mistake: Mistake, number: int) -> Cell:
    """The number of the mistake's cause, if it fits."""
    explains: list[Expr | bool] = [False] * len(HEADINGS)
    scores = []
    for name, rule in mistake.predicts.items():
        i = Quantities._fields.index(name)
        given, right, predicted = probes.given[i], probes.right[i], probes.column(f"Cause {number}: {name}", rule)
        effect = predicted * LN(predicted / right) if name == "p" else predicted - right
        close = marks.allowed(i, ABS(predicted), N(probes.h))
        if mistake.slack:
            close += mistake.slack * IFERROR(ABS(effect), 0)
        # A mistake that would leave the value right is not borne out by its being wrong.
        matters = IF(ISNUMBER(right), marks.differs(i, predicted, right, probes.h), True)
        fit = IF(ABS(given - predicted) > close, _CONTRADICTS, IF(matters, _BEARS_OUT, _ALLOWS))
        score = probes.column("Score", IF(COUNT(given, predicted).eq(2), IFERROR(fit, _CONTRADICTS), _ALLOWS))
        scores.append(score.whole)
        explains[i] = AND(ISNUMBER(predicted.at(0)), MAX(score.whole).eq(_BEARS_OUT))
    applies = [] if mistake.applies is None else [mistake.applies]
    fits = AND(*applies, MIN(*scores) > _CONTRADICTS, CHOOSE(probes.first_column, *explains))
    return working(f"Cause {number}, if it fits", IFERROR(IF(fits, number, NOTHING), NOTHING))
