"""Which values of a table are wrong by the rubric's rule of tolerance, in the honest way that suits it best."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from atmos_core.basics.arrays import Flags, Floats
from atmos_core.basics.quantity_names import ALTITUDE, BOILING_POINT, DEW_POINT, LAPSE_RATE, PRESSURE, TEMPERATURE
from atmos_core.formula.evaluate import value_of
from atmos_core.formula.tree import Cell
from atmos_core.marking.collect.work import ResultsTable, WrittenColumn
from atmos_core.physics.constants import PA_PER_MBAR
from atmos_core.rubric.answers import Answer, answers
from atmos_core.rubric.challenge import SAME_KM, Challenge
from atmos_core.rubric.choices import (
    CAPPED_VAPOUR,
    GEOMETRIC_ALTITUDE,
    LATENT_HEAT,
    ROUND_SEA_LEVEL_PA,
    may_start_round,
)
from atmos_core.rubric.forms import changed_laws, with_value
from atmos_core.rubric.runs import Method, Way, logarithm
from atmos_core.rubric.tolerance import (
    Span,
    claims_a_dew_point,
    half_units_allowed,
    honest_span,
    is_evidence,
    own_start,
    part_of_fan,
    place_in_fan,
    right_span,
    suits_the_other_altitude,
)

# Work that is this near to right may be right for a humidity that has not been tried yet: in ln p, in K/km and in K.
_NEAR = {PRESSURE: 0.4, LAPSE_RATE: 1}
_NEAR_K = 5
_NEAR_BELOW_KM = 40  # higher up, the vapour alone can change the pressure fourfold
_GEOMETRIC_SHOWS_KM = 4  # lower down, the two kinds of altitude are under 3 m apart
_HOLDS_LONGER_KM = 2  # before a way that also fails is taken for the one that was meant
_ROUNDING_KM = 0.0005
_DRY_AIR_DEW_K = 173  # a formula that is given a tiny U, in place of none, returns a dew point below this


class Position(NamedTuple):
    row: int
    quantity: str


class _JudgedColumn(NamedTuple):
    model: Floats
    marked: Flags
    wrong: Flags


@dataclass(frozen=True, eq=False)
class TableCheck:
    """A table beside the model in one way, with the rows that are marked and those that are wrong.

    The model's values are on each column's own scale, in mbar or K/km. They are NaN where there are none.

    `start` is the table's honest sea-level pressure, as a multiple of the given one.
    """

    table: ResultsTable
    way: Way
    model: dict[str, Floats]
    marked: dict[str, Flags]
    wrong: dict[str, Flags]
    start: float = 1

    @property
    def wrong_count(self) -> int:
        return sum(int(flags.sum()) for flags in self.wrong.values())

    @property
    def marked_count(self) -> int:
        return sum(int(flags.sum()) for flags in self.marked.values())

    @property
    def passes(self) -> bool:
        return self.marked_count > 0 and not self.wrong_count

    @property
    def is_near(self) -> bool:
        low = self.table.h < _NEAR_BELOW_KM
        gaps = {q: gap(q, self.table.columns[q], comparable(q, self.model[q]))[low & x] for q, x in self.wrong.items()}
        return all((each <= _NEAR.get(quantity, _NEAR_K)).all() for quantity, each in gaps.items())

    @property
    def is_geometric(self) -> bool:
        return GEOMETRIC_ALTITUDE.forms[0] in self.way.forms

    @property
    def h_km(self) -> Floats:
        """The rows' geopotential altitudes."""
        return np.asarray(value_of(changed_laws(self.way.forms).altitude(self.way.challenge.k, Cell(self.table.h))))

    @property
    def first_wrong(self) -> Position | None:
        firsts = [Position(int(flags.argmax()), quantity) for quantity, flags in self.wrong.items() if flags.any()]
        return min(firsts, key=lambda first: first.row, default=None)

    @property
    def right_up_to_km(self) -> float:
        return float(self.table.h[first.row]) if (first := self.first_wrong) else np.inf

    def evidence(self, quantity: str) -> Flags:
        """Returns the marked rows whose values have figures enough to show anything."""
        series, size = self.table.columns[quantity], self.model[quantity]
        if quantity not in (PRESSURE, LAPSE_RATE) and not series.is_absolute:
            size = size + self.way.challenge["T_zero"]
        has_figures: Flags = value_of(is_evidence(Cell(size), Cell(series.rounding)))
        return self.marked[quantity] & has_figures

    def concerning(self, *quantities: str) -> "TableCheck":
        """The same table, with only these results to be judged."""
        marked, wrong = ({q: x for q, x in part.items() if q in quantities} for part in (self.marked, self.wrong))
        return replace(self, marked=marked, wrong=wrong)


def comparable(quantity: str, values: Floats) -> Floats:
    """Returns the values as they are compared: pressures as logarithms, since it is their ratio that counts."""
    return logarithm(values) if quantity == PRESSURE else values


def gap(quantity: str, series: WrittenColumn, predicted: Floats) -> Floats:
    """Returns how far each value is from a `comparable` prediction, beyond its rounding. NaN if either is missing."""
    low, high = series.values - series.rounding, series.values + series.rounding
    if quantity == PRESSURE:
        low, high = logarithm(np.maximum(low, 0)), logarithm(high)
    beyond = np.maximum(0, np.maximum(low - predicted, predicted - high))
    impossible = series.failed | (np.isfinite(series.values) & np.isnan(high))
    return np.where(impossible & ~np.isnan(predicted), np.inf, beyond)


def best_check(way: Way, table: ResultsTable) -> TableCheck:
    """Tries the honest ways that differ too much to share one span, up to the first that passes."""
    best = _check(_as_headed(way, table), table)
    for other_way, other_table in _other_ways(best):
        if not best.wrong_count:
            break
        other = _check(other_way, other_table)
        if other.marked_count > best.marked_count / 2 and _suits_better(other, best):
            best = other
    return best


def _suits_better(new: TableCheck, old: TableCheck) -> bool:
    """True if the new way is the likelier one.

    The likelier kind of altitude leaves fewer values wrong. By a likelier method, some result stays right for longer,
    and none for less long.
    """
    if new.is_geometric != old.is_geometric and not new.passes:
        # In the scheme, the shift is too small to tell from a mistake.
        counts = ([Cell(int(each.wrong[name].sum())) for name in new.wrong] for each in (new, old))
        return new.way.method is not Method.SCHEME and bool(value_of(suits_the_other_altitude(*counts)))
    heights = [(new.concerning(name).right_up_to_km, old.concerning(name).right_up_to_km) for name in new.wrong]
    is_improved = any(new_km > old_km + _HOLDS_LONGER_KM for new_km, old_km in heights)
    return is_improved and not any(old_km > new_km + _HOLDS_LONGER_KM for new_km, old_km in heights)


def check_dry(challenge: Challenge, table: ResultsTable) -> TableCheck:
    """Checks a table as Task 1 or 2, where a lapse rate is the layer's own."""
    air = table.keeping(TEMPERATURE, PRESSURE)
    check = best_check(Way(challenge), air) if air.results else TableCheck(air, Way(challenge), {}, {}, {})
    check = replace(check, table=table.with_column(ALTITUDE, check.table.columns[ALTITUDE]))
    if LAPSE_RATE in table.columns:
        check.model[LAPSE_RATE], check.marked[LAPSE_RATE], check.wrong[LAPSE_RATE] = _layer_lapse_rates(check)
    return check


def may_be_geometric(table: ResultsTable) -> bool:
    """True unless the altitudes are headed geopotential, or are the starter's, which are geopotential too."""
    return not (table.columns[ALTITUDE].headed_geopotential or table.task_is_certain)


def _as_headed(way: Way, table: ResultsTable) -> Way:
    return way.with_forms(*GEOMETRIC_ALTITUDE.forms) if table.columns[ALTITUDE].headed_geometric else way


def _other_ways(failed: TableCheck) -> Iterator[tuple[Way, ResultsTable]]:
    table, plain, challenge = failed.table, replace(failed.way, forms=()), failed.way.challenge
    methods = [plain]
    is_higher_up = failed.right_up_to_km > challenge.tops[0] / 2
    if plain.method is Method.LAYERS and plain.humidity and (is_higher_up or failed.is_near):
        methods.append(replace(plain, method=Method.LAYERS_WITH_VAPOUR))
        methods += [methods[-1].with_forms(*CAPPED_VAPOUR.forms)] if table.h[-1] > challenge.tops[1] else []
    yield from ((_as_headed(way, table), table) for way in methods[1:])

    first_wrong_km = (table.h[wrong.argmax()] for wrong in failed.wrong.values() if wrong.any())
    if max(first_wrong_km, default=0) > _GEOMETRIC_SHOWS_KM and may_be_geometric(table):
        other_kind = () if table.columns[ALTITUDE].headed_geometric else GEOMETRIC_ALTITUDE.forms
        yield from ((way.with_forms(*other_kind), table) for way in methods)
    for quantity, spare in table.spares:
        other = table.with_column(quantity, spare)
        yield from ((_as_headed(way, other), other) for way in methods)


def _check(way: Way, table: ResultsTable) -> TableCheck:
    scales = {quantity: series.is_absolute for quantity, series in table.results.items()}
    found, judged, start = answers(way, table.h, scales, table.spacing_km or 1), {}, 1.0
    for quantity, series in table.results.items():
        if quantity == PRESSURE:
            options = {each: _judged_pressure(way, table, found[PRESSURE], each) for each in _starts(way, table)}
            start = min(options, key=lambda each: options[each].wrong.sum())
            judged[quantity] = options[start]
        else:
            judged[quantity] = _judged(way.challenge, quantity, series, found[quantity])
    if BOILING_POINT in judged:
        judged[BOILING_POINT] = _with_either_heat(way, table, judged[BOILING_POINT])
    if DEW_POINT in judged and way.humidity == 0:
        has_dew = has_dew_point(way.challenge, table.columns[DEW_POINT], is_said_to_be_dry=table.humidity is not None)
        judged[DEW_POINT] = _JudgedColumn(judged[DEW_POINT].model, has_dew, has_dew)
    model = {quantity: each.model for quantity, each in judged.items()}
    marked, wrong = {q: each.marked for q, each in judged.items()}, {q: each.wrong for q, each in judged.items()}
    return TableCheck(table, way, model, marked, wrong, start)


def has_dew_point(challenge: Challenge, series: WrittenColumn, is_said_to_be_dry: bool = False) -> Flags:
    """Returns the rows that hold a number which does not stand for "none". A mere guess of U excuses fewer."""
    kelvin = series.kelvin(challenge["T_zero"])
    if is_said_to_be_dry:
        return np.asarray(value_of(claims_a_dew_point(Cell(series.shown), Cell(kelvin))), dtype=bool)
    return np.where(series.shown == 0, False, kelvin > _DRY_AIR_DEW_K)


def _judged(
    challenge: Challenge, quantity: str, series: WrittenColumn, answer: Answer, start: float = 1
) -> _JudgedColumn:
    right = right_span(challenge.k, quantity, Cell(answer.model), answer.honest).scaled(start)
    marked = np.isfinite(answer.model) & series.is_written
    allowed = series.rounding
    if quantity == PRESSURE:
        most_above = np.nanmax(series.values - value_of(right.high), initial=-np.inf)
        allowed = allowed * value_of(half_units_allowed(Cell(float(most_above))))
    is_right = value_of(right.excess(Cell(series.values))) <= allowed
    return _JudgedColumn(answer.model, marked, marked & ~is_right)


def _starts(way: Way, table: ResultsTable) -> list[float]:
    """Returns the honest sea-level pressures that a table may start from. One for a higher layer may have either."""
    k, series = way.challenge.k, table.columns[PRESSURE]
    for row in np.flatnonzero((np.abs(table.h) < SAME_KM) & np.isfinite(series.values)):
        p_Pa, rounding_Pa = (Cell(PA_PER_MBAR * float(each[row])) for each in (series.values, series.rounding))
        return [value_of(own_start(k, p_Pa, rounding_Pa))]
    return [1, ROUND_SEA_LEVEL_PA / way.challenge["p_sea"]] if value_of(may_start_round(k)) else [1]


def _judged_pressure(way: Way, table: ResultsTable, answer: Answer, start: float) -> _JudgedColumn:
    series, honest = table.columns[PRESSURE], answer.honest
    is_higher = table.h >= way.challenge.tops[0] - _ROUNDING_KM
    rows = np.flatnonzero(is_higher & np.isfinite(series.values + answer.model))
    # High up, vapour magnifies small honest choices, so a table that keeps it has no steady place in the fan.
    if way.method is not Method.SCHEME and rows.size and not _has_much_vapour(way, table):
        there = Span(*(Cell(float(value_of(side)[rows[0]])) for side in honest)).scaled(start)
        p, rounding = (Cell(float(each[rows[0]])) for each in (series.values, series.rounding))
        honest = part_of_fan(honest, Span(*(Cell(value_of(end)) for end in place_in_fan(p, rounding, there))))
    return _judged(way.challenge, PRESSURE, series, Answer(answer.model, honest), start)


def _has_much_vapour(way: Way, table: ResultsTable) -> bool:
    return way.method is Method.LAYERS_WITH_VAPOUR and bool(way.humidity) and table.h[-1] > _NEAR_BELOW_KM


def _with_either_heat(way: Way, table: ResultsTable, given: _JudgedColumn) -> _JudgedColumn:
    series, options = table.columns[BOILING_POINT], [given]
    for heat in LATENT_HEAT.other_values(way.challenge) if given.wrong.any() else ():
        found = answers(way.with_forms(with_value("H_boil", heat)), table.h, {BOILING_POINT: series.is_absolute})
        options.append(_judged(way.challenge, BOILING_POINT, series, found[BOILING_POINT]))
    return min(options, key=lambda judged: judged.wrong.sum())


def _layer_lapse_rates(check: TableCheck) -> _JudgedColumn:
    """Judges a column of the layers' own lapse rates, or of their gradients if it starts with that sign."""
    challenge, series, h = check.way.challenge, check.table.columns[LAPSE_RATE], check.h_km
    # A row may show its own layer's rate, or the rate from the row below it, or the rate to the row above it.
    below = challenge.layer_at(np.minimum(np.concatenate([h[:1], h[:-1]]) + 2 * SAME_KM, h))
    above = challenge.layer_at(np.maximum(np.concatenate([h[1:], h[-1:]]) - 2 * SAME_KM, h), upper=True)
    layers = challenge.layer_at(h), below, above, challenge.layer_at(h + _ROUNDING_KM, upper=True)
    is_at_the_top = h > challenge.tops[-1] - _ROUNDING_KM  # where the published table has no lapse rate
    options = []
    for rates in (challenge.lapse_rates, -challenge.lapse_rates):
        models = (np.where(is_at_the_top, np.nan, rates[layer]) for layer in layers)
        each = [_judged(challenge, LAPSE_RATE, series, Answer(L, honest_span(LAPSE_RATE, [Cell(L)]))) for L in models]
        options.append(each[0]._replace(wrong=np.all([judged.wrong for judged in each], axis=0)))
    return min(options, key=lambda judged: (judged.wrong[:2].sum(), judged.wrong.sum()))
