"""Task 3: is each result right to about 11 km, or does it at least follow from the student's own T or P?"""

from collections.abc import Iterator, Sequence

import numpy as np

from atmos_core.basics.arrays import Floats
from atmos_core.basics.quantity_names import BOILING_POINT, DEW_POINT, LAPSE_RATE, PRESSURE, TEMPERATURE
from atmos_core.formula.evaluate import value_of
from atmos_core.formula.tree import Cell
from atmos_core.marking.judge.checking import TableCheck
from atmos_core.marking.judge.completeness import bare_stretches, blank_altitudes
from atmos_core.marking.judge.findings import Judgement
from atmos_core.marking.score.awards import Award, Outcome, worst
from atmos_core.physics import water
from atmos_core.rubric.challenge import SAME_KM, Challenge
from atmos_core.rubric.choices import LATENT_HEAT
from atmos_core.rubric.completion import required_height, required_results
from atmos_core.rubric.marks import HUMIDITIES_FOR_A_MARK, SCHEME, SEVERAL_HUMIDITIES
from atmos_core.rubric.tolerance import honest_span, right_span


def humid_awards(challenge: Challenge, judgement: Judgement) -> list[Award]:
    # A table that is right for another humidity than its heading's costs only that humidity.
    checks = [
        each.unlabelled if each.unlabelled and each.unlabelled.passes else each.check for each in judgement.findings
    ]

    def has_something_right(U: float) -> bool:
        own = [check for check in judgement.checks if check.way.humidity == U]
        is_as_headed = all(check in checks for check in own)
        return is_as_headed and any(_outcome(challenge, own, quantity).earns for quantity in required_results(3))

    humidities = sum(map(has_something_right, {check.way.humidity for check in judgement.checks}))
    several = Outcome.RIGHT if humidities >= HUMIDITIES_FOR_A_MARK else Outcome.ABSENT
    return [
        Award(
            point,
            several
            if point is SEVERAL_HUMIDITIES
            else worst(*(_outcome(challenge, checks, q) for q in point.quantities)),
        )
        for point in SCHEME[3]
    ]


def _outcome(challenge: Challenge, checks: Sequence[TableCheck], quantity: str) -> Outcome:
    own = [check for check in checks if quantity in check.marked]
    top_km = value_of(required_height(challenge.k, 3)) + SAME_KM
    outcomes = [_of_one_table(challenge, check, quantity, top_km) for check in own]
    evidence = np.concatenate([[], *(check.table.h[check.evidence(quantity)] for check in own)])
    is_whole = not bare_stretches(challenge, 3, evidence) and not (blank_altitudes(3, quantity, own)[0] <= top_km).any()
    return worst(*outcomes, Outcome.RIGHT if is_whole else Outcome.ABSENT)


def _of_one_table(challenge: Challenge, check: TableCheck, quantity: str, top_km: float) -> Outcome:
    rows = check.marked[quantity] & (check.table.h <= top_km)
    if not check.wrong[quantity][rows].any():
        return Outcome.RIGHT
    source = {BOILING_POINT: PRESSURE, DEW_POINT: TEMPERATURE}.get(quantity)
    if source is None or not any(check.wrong[name].any() for name in (source, LAPSE_RATE) if name in check.wrong):
        return Outcome.WRONG
    series = check.table.columns[quantity]
    found = series.values - (challenge["T_zero"] if series.is_absolute else 0)
    for ends in _from_own_values(challenge, check, quantity) if source in check.table.columns else ():
        middle = Cell((ends[0] + ends[1]) / 2)
        right = right_span(challenge.k, quantity, middle, honest_span(quantity, list(map(Cell, ends))))
        if (value_of(right.excess(Cell(found))) <= series.rounding)[rows].all():
            return Outcome.FOLLOWS
    return Outcome.WRONG


def _from_own_values(challenge: Challenge, check: TableCheck, quantity: str) -> Iterator[list[Floats]]:
    """Yields the result in °C at each end of the rounding of the column that it is worked out from."""
    k, source = challenge.k, check.table.columns[PRESSURE if quantity == BOILING_POINT else TEMPERATURE]
    ends = [Cell(source.values + side * source.rounding) for side in (-1, 1)]
    if quantity == DEW_POINT:
        in_celsius = [water.celsius(k, T) if source.is_absolute else T for T in ends]
        yield [value_of(water.dew_point(k, Cell(np.array([check.way.humidity])), T)) for T in in_celsius]
        return
    for heat in (challenge["H_boil"], *LATENT_HEAT.other_values(challenge)):
        yield [value_of(water.boiling_point(k.replacing({"H_boil": Cell(heat)}), P)) for P in ends]
