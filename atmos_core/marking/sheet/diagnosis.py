"""Which known mistake explains a student's first wrong row.

Each mistake predicts the student's values in four rows. It is named only if it explains a wrong value in the first
wrong row, nothing in those rows contradicts it, and no other cause explains the same column.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from atmos_core.formula.functions import (
    ABS,
    AND,
    COUNT,
    COUNTIF,
    IF,
    IFERROR,
    INDEX,
    LN,
    MATCH,
    MAX,
    MIN,
    MOD,
    OR,
    ROUND,
    if_number,
)
from atmos_core.formula.labels import Label
from atmos_core.formula.tree import Column, Expr, Range
from atmos_core.marking.sheet.marks import DIGITS, FAR, WRONG, WRONG_CODE, Marks, Quantities, Reference, working

PROBES = ("First wrong row", "An earlier row", "A later row", "Last row")
LATER_PROBE = 2
CONTRADICTED, NO_EVIDENCE = 0, 9
NOTHING = "–"
CANNOT_TELL = "This sheet cannot tell the cause."
_MOST_K_PER_M = 0.05


def probe_column(heading: str, rule: Expr | None = None) -> Column:
    return Column(len(PROBES), rule, label=Label(heading, digits=DIGITS), group=f"Probes: {', '.join(PROBES).lower()}")


class Mistake(NamedTuple):
    """`predicts` has a formula, in the student's units, for some of the Quantities. An error means no prediction."""

    cause: str
    predicts: Mapping[str, Expr]
    applies: Expr | None = None
    # How much of a mistake's own effect may differ, since no two students make it in quite the same way.
    slack: float = 0.03
    # Usually a column that is right says nothing, since the slip may be in another column only.
    every_column: bool = False


class Probes:
    def __init__(self, marks: Marks) -> None:
        so_far = marks.marked_so_far
        self.first_wrong = working("First wrong position", IFERROR(MATCH(WRONG, marks.result.whole, 0), 0))
        self.place = place = working(
            "Its place among marked rows", IF(self.first_wrong > 0, INDEX(so_far.whole, self.first_wrong), 0)
        )
        places = place, MAX(1, ROUND(place / 2, 0)), ROUND((place + so_far.at(-1)) / 2, 0), so_far.at(-1)
        self.rows = [
            working(name, IF(place > 0, MATCH(each, so_far.whole, 0), NOTHING))
            for name, each in zip(PROBES, places, strict=True)
        ]
        self.number = Column.counting(len(PROBES), start=1)
        self.row = probe_column("Row", INDEX(Range(self.rows), self.number))
        self.asked, self.h = self._of(marks.asked), self._of(marks.h)
        self.given, self.right, self.codes = (
            Quantities(*map(self._of, group)) for group in (marks.given, marks.expected.values, marks.codes)
        )
        self.far_out = working("Some altitudes are far out", COUNTIF(marks.h.whole, FAR) > 0)
        self.tiny_L = working("L looks like K per m", IFERROR(ABS(self.given.L.at(0)) < _MOST_K_PER_M, False))

    def _of(self, column: Column) -> Column:
        value = INDEX(column.whole, self.row)
        return probe_column(
            column.label.heading if column.label else "", if_number(self.row, if_number(value, value, NOTHING))
        )


class Trial:
    """One mistake against the probes. Its `key` is 100 × the first column that it explains, plus its cause's number."""

    def __init__(self, reference: Reference, probes: Probes, mistake: Mistake, cause_number: int) -> None:
        self.mistake = mistake
        self.predictions = {
            name: probe_column(f"Cause {cause_number}: {name}", IFERROR(rule, NOTHING))
            for name, rule in mistake.predicts.items()
        }
        self.scores = {name: self._score(reference, probes, name) for name in self.predictions}
        lowest = MIN(*(score.whole for score in self.scores.values()))
        self.score = working(
            f"Cause {cause_number}: score",
            lowest if mistake.applies is None else IF(mistake.applies, lowest, NO_EVIDENCE),
        )
        fits = AND(self.score > CONTRADICTED, self.score < NO_EVIDENCE)
        self.key = working(f"Cause {cause_number}: key", IF(fits, 100 * self.score + cause_number, NOTHING))

    def _score(self, reference: Reference, probes: Probes, name: str) -> Column:
        i = Quantities._fields.index(name)
        given, right, code, predicted = probes.given[i], probes.right[i], probes.codes[i], self.predictions[name]

        def distance(value: Expr) -> Expr:
            return ABS(LN(value / predicted) if name == "p" else value - predicted)

        allowed = reference.tolerances[i] + self.mistake.slack * IFERROR(distance(right), 0)
        wrong = OR(code.at(0).eq(WRONG_CODE), code.eq(WRONG_CODE))
        compared = COUNT(given, predicted).eq(2)
        telling = compared if self.mistake.every_column else AND(compared, wrong)
        score = probe_column(f"Score: {name}")
        first, later = (
            IF(telling, IFERROR(IF(distance(given) <= allowed, fit, CONTRADICTED), CONTRADICTED), NO_EVIDENCE)
            for fit in (IF(wrong, i + 1, NO_EVIDENCE) if self.mistake.every_column else i + 1, NO_EVIDENCE)
        )
        score.recur(first, later)
        return score


class Diagnosis:
    def __init__(self, reference: Reference, probes: Probes, mistakes: Sequence[Mistake]) -> None:
        causes = list(dict.fromkeys(mistake.cause for mistake in mistakes))
        self.trials = [Trial(reference, probes, mistake, causes.index(mistake.cause) + 1) for mistake in mistakes]
        self.causes = [working("Cause", mistake.cause) for mistake in mistakes]
        keys = Range([trial.key for trial in self.trials])
        self.best = best = working("Best key", MIN(keys))
        self.rivals = working("Rival causes", COUNTIF(keys, "<" & (best - MOD(best, 100) + 100)) - COUNTIF(keys, best))
        cause = "Likely cause: " & INDEX(Range(self.causes), MATCH(best, keys, 0))
        self.cause = working("Likely cause", IF(AND(best > 0, self.rivals.eq(0)), cause, CANNOT_TELL))
