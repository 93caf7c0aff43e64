"""The marks for each task, by the rubric's scheme.

A result earns its mark if it is right, or if it follows from an earlier wrong value, which has already cost a mark.
Tasks 1 and 2 are scored layer by layer, and Task 3 result by result.
"""

from collections.abc import Callable, Iterator, Sequence
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from atmos_core.basics.arrays import Flags, Floats, Indices
from atmos_core.basics.quantity_names import BOILING_POINT, DEW_POINT, LAPSE_RATE, PRESSURE, TEMPERATURE
from atmos_core.formula.evaluate import value_of
from atmos_core.formula.tree import Cell
from atmos_core.marking.judge.checking import TableCheck, comparable
from atmos_core.marking.judge.completeness import bare_stretches, blank_altitudes, telling_altitudes
from atmos_core.marking.judge.findings import Judgement
from atmos_core.physics import dry_air, water
from atmos_core.physics.constants import PA_PER_MBAR
from atmos_core.rubric.challenge import SAME_KM, Challenge
from atmos_core.rubric.choices import LATENT_HEAT
from atmos_core.rubric.completion import required_height, required_results
from atmos_core.rubric.marks import HUMIDITIES_FOR_A_MARK, SCHEME, SEVERAL_HUMIDITIES, Point
from atmos_core.rubric.runs import model_air
from atmos_core.rubric.tolerance import honest_span, right_span

_OWN_CONSTANTS = 0.8, 1.25  # an Mg/R that is within these multiples of the given one counts as an earlier value
_SHOWS_NOTHING = 0.1  # a pressure whose rounding is this share of it, as a 0 is, would follow from anything
_SLICES = 200  # of a layer, for adding up the fall in pressure
_SHOWS_A_SLOPE_KM = 0.05  # rows that are nearer together than this do not show a slope

Temperatures = Callable[[Floats], Floats]


class Outcome(Enum):
    """What became of one mark. They run from worst to best."""

    WRONG = auto()
    ABSENT = auto()
    FOLLOWS = auto()  # wrong, but only because an earlier value is
    RIGHT = auto()

    @property
    def earns(self) -> bool:
        return self in (Outcome.FOLLOWS, Outcome.RIGHT)


class Award(NamedTuple):
    point: Point
    outcome: Outcome


def _worst(*outcomes: Outcome) -> Outcome:
    return min(outcomes, key=lambda outcome: outcome.value)


def score(challenge: Challenge, judgement: Judgement) -> list[Award]:
    """Returns what became of each of the task's marks, in the scheme's order."""
    return (_humid_awards if judgement.task == 3 else _dry_awards)(challenge, judgement)


class _LayerRows(NamedTuple):
    """A result's rows in one layer, from all the tables, in K or as ln of mbar."""

    h: Floats
    values: Floats
    rounding: Floats
    wrong: Flags
    has_evidence: bool

    def line(self) -> Temperatures:
        """Returns a function that joins its values, and carries the nearest slope on to the layer's ends."""
        known = np.isfinite(self.values)
        h, values = self.h[known], self.values[known]
        if not h.size:
            return lambda at: np.full_like(at, np.nan)
        second = min(np.searchsorted(h, h[0] + _SHOWS_A_SLOPE_KM), len(h) - 1)
        before_last = max(np.searchsorted(h, h[-1] - _SHOWS_A_SLOPE_KM) - 1, 0)
        low = np.nan_to_num((values[0] - values[second]) / (h[0] - h[second]))
        high = np.nan_to_num((values[-1] - values[before_last]) / (h[-1] - h[before_last]))
        return lambda at: np.interp(at, h, values) + low * np.minimum(at - h[0], 0) + high * np.maximum(at - h[-1], 0)


def _dry_awards(challenge: Challenge, judgement: Judgement) -> list[Award]:
    points = SCHEME[judgement.task]
    quantity = points[0].quantities[0]
    layers = _by_layer(challenge, judgement.checks, quantity)
    own_T = _by_layer(challenge, [finding.whole for finding in judgement.findings], TEMPERATURE)
    gaps = set(challenge.layer_at(blank_altitudes(judgement.task, quantity, judgement.checks)[0]).tolist())
    outcomes: list[Outcome] = []
    for number, layer in enumerate(layers):
        if not layer.wrong.any():
            outcomes.append(Outcome.RIGHT if layer.has_evidence and number not in gaps else Outcome.ABSENT)
        elif quantity == TEMPERATURE:
            follows = Outcome.WRONG in outcomes and _temperature_follows(challenge, layers, number)
            outcomes.append(Outcome.FOLLOWS if follows else Outcome.WRONG)
        else:
            has_cost = Outcome.WRONG in outcomes or any(each.wrong.any() for each in own_T[: number + 1])
            follows = has_cost and _pressure_follows(challenge, layers, own_T, number)
            outcomes.append(Outcome.FOLLOWS if follows else Outcome.WRONG)
    # Where there are no higher layers, their mark goes with the last layer's.
    return [Award(point, _worst(*outcomes[point.layers] or outcomes[-1:])) for point in points]


def _by_layer(challenge: Challenge, checks: Sequence[TableCheck], quantity: str) -> list[_LayerRows]:
    rows = np.hstack([np.empty((6, 0)), *(_rows(challenge, c, quantity) for c in checks if quantity in c.marked)])
    layer, h, values, rounding, wrong, evidence = rows[:, np.argsort(rows[1], kind="stable")]
    is_above_ground = h > SAME_KM
    return [
        _LayerRows(h[own], values[own], rounding[own], wrong[own] > 0, bool(evidence[own & is_above_ground].any()))
        for own in (layer == number for number in range(len(challenge.layers)))
    ]


def _rows(challenge: Challenge, check: TableCheck, quantity: str) -> Floats:
    """Returns the layer, altitude, value, rounding, wrongness and evidence of each of a table's marked rows."""
    series, wrong, h = check.table.columns[quantity], check.wrong[quantity], check.h_km
    layer = _layer_of_each_row(challenge, h, wrong)
    if quantity == PRESSURE:
        values, rounding = comparable(PRESSURE, series.values), series.rounding / np.abs(series.values)
    else:
        values, rounding = series.kelvin(challenge["T_zero"]), series.rounding
    return np.array([layer, h, values, rounding, wrong, check.evidence(quantity)])[:, check.marked[quantity]]


def _layer_of_each_row(challenge: Challenge, h: Floats, wrong: Flags) -> Indices:
    """Returns the layers. A row on a boundary is in the one below, unless it opens its table or a run of mistakes."""
    previous_is_wrong, next_is_wrong = np.r_[False, wrong[:-1]], np.r_[wrong[1:], False]
    opens_a_run = wrong & next_is_wrong & ~previous_is_wrong
    opens_the_table = (np.arange(len(h)) == 0) & (len(h) > 1)
    return np.where(opens_a_run | opens_the_table, challenge.layer_at(h, upper=True), challenge.layer_at(h))


def _excess(challenge: Challenge, quantity: str, found: Floats, *expected: Floats) -> Floats:
    """Returns how far each value is beyond the tolerance of one expected value, or of the range between two."""
    middle = Cell((expected[0] + expected[-1]) / 2)
    right = right_span(challenge.k, quantity, middle, honest_span(quantity, list(map(Cell, expected))))
    return np.asarray(value_of(right.excess(Cell(found))))


def _temperature_follows(challenge: Challenge, layers: Sequence[_LayerRows], number: int) -> bool:
    """True if it changes at the given lapse rate from the student's own base temperature."""
    below, layer, base = layers[number - 1], layers[number], challenge.bases[number]
    expected = below.line()(np.array([base])) - challenge.lapse_rates[number] * (layer.h - base)
    allowed = layer.rounding + below.rounding.max(initial=0)
    return bool((_excess(challenge, TEMPERATURE, layer.values, expected) <= allowed).all())


def _pressure_follows(challenge: Challenge, layers: list[_LayerRows], own_T: list[_LayerRows], number: int) -> bool:
    """True if it falls rightly from the student's own base pressure, with their temperatures or the right ones."""
    layer, found = layers[number], np.exp(layers[number].values)
    if not (layer.has_evidence and (layer.rounding < _SHOWS_NOTHING).any()):
        return False
    if number == 0:
        ln_base, allowed = np.log(challenge["p_sea"] / PA_PER_MBAR), layer.rounding
    else:
        below, base = layers[number - 1], np.array([challenge.bases[number]])
        ln_base, allowed = below.line()(base), layer.rounding + below.rounding[-1:].sum()
    for is_own in (True, False):
        first_fall, fall = (_fall(challenge, n, layers[n].h, own_T[n].line() if is_own else None) for n in (0, number))
        for factor in (1, *(_own_constants(layers[0], first_fall) if number else ())):
            if (_excess(challenge, PRESSURE, found, np.exp(ln_base - factor * fall)) <= allowed * found).all():
                return True
    return False


def _fall(challenge: Challenge, number: int, h: Floats, temperatures: Temperatures | None) -> Floats:
    """Returns how far ln p falls from a layer's base to each altitude. With no `temperatures`, it takes the model's."""
    edges = np.linspace(challenge.bases[number], challenge.tops[number], _SLICES + 1)
    middles = (edges[1:] + edges[:-1]) / 2
    T_K = temperatures(middles) if temperatures else model_air(challenge, middles)[0]
    each = value_of(dry_air.e_folds(challenge.k, Cell(np.where(T_K > 0, T_K, np.nan)), Cell(np.diff(edges))))
    return np.interp(h, edges, np.r_[0, np.cumsum(each)])


def _own_constants(first: _LayerRows, fall: Floats) -> list[float]:
    """Returns the student's Mg/R as a multiple of the given one, if the first layer shows one that is plausible."""
    if len(first.h) < 2:
        return []
    factor = float((first.values[0] - first.values[-1]) / (fall[-1] - fall[0]))
    return [factor] if _OWN_CONSTANTS[0] < factor < _OWN_CONSTANTS[1] else []


def _humid_awards(challenge: Challenge, judgement: Judgement) -> list[Award]:
    # A table that is right for another humidity than its heading's costs only that humidity.
    checks = [f.unlabelled if f.unlabelled and f.unlabelled.passes else f.check for f in judgement.findings]

    def has_something_right(U: float) -> bool:
        own = [check for check in judgement.checks if check.way.humidity == U]
        is_as_headed = all(check in checks for check in own)
        return is_as_headed and any(_outcome(challenge, own, quantity).earns for quantity in required_results(3))

    def outcome_of(point: Point) -> Outcome:
        if point is not SEVERAL_HUMIDITIES:
            return _worst(*(_outcome(challenge, checks, quantity) for quantity in point.quantities))
        humidities = sum(map(has_something_right, {check.way.humidity for check in judgement.checks}))
        return Outcome.RIGHT if humidities >= HUMIDITIES_FOR_A_MARK else Outcome.ABSENT

    return [Award(point, outcome_of(point)) for point in SCHEME[3]]


def _outcome(challenge: Challenge, checks: Sequence[TableCheck], quantity: str) -> Outcome:
    own = [check for check in checks if quantity in check.marked]
    top_km = value_of(required_height(challenge.k, 3)) + SAME_KM
    outcomes = [_of_one_table(challenge, check, quantity, top_km) for check in own]
    has_a_blank = (blank_altitudes(3, quantity, own)[0] <= top_km).any()
    is_whole = not has_a_blank and not bare_stretches(challenge, 3, telling_altitudes(own, quantity))
    return _worst(*outcomes, Outcome.RIGHT if is_whole else Outcome.ABSENT)


def _of_one_table(challenge: Challenge, check: TableCheck, quantity: str, top_km: float) -> Outcome:
    rows = check.marked[quantity] & (check.table.h <= top_km)
    if not check.wrong[quantity][rows].any():
        return Outcome.RIGHT
    source = {BOILING_POINT: PRESSURE, DEW_POINT: TEMPERATURE}.get(quantity)
    has_cost = any(check.wrong[name].any() for name in (source, LAPSE_RATE) if name in check.wrong)
    if source not in check.table.columns or not has_cost:
        return Outcome.WRONG
    series = check.table.columns[quantity]
    for ends in _from_own_values(challenge, check, quantity):
        if (_excess(challenge, quantity, series.celsius(challenge["T_zero"]), *ends) <= series.rounding)[rows].all():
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
