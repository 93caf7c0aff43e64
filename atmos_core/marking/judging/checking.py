"""Which values of a table are wrong, under the honest way of working that suits it best."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from atmos_core.marking.challenge import COARSEST_STEP_KM, SAME_KM, Challenge
from atmos_core.marking.judging import humidity
from atmos_core.marking.judging.fitting import ACCURACY, fit, gap
from atmos_core.marking.judging.rerun import Reading, Recipe
from atmos_core.marking.work import BOILING_POINT, DEW_POINT, LAPSE_RATE, Flags, Floats, Table
from atmos_core.tables.units import PRESSURE, TEMPERATURE

# T and p may stray this share of the tolerance beyond an honest choice, which may itself have used all of it.
_BEYOND_HONEST = 1 / 3
_CAPPED_ABOVE_KM = 30


@dataclass(frozen=True, eq=False)
class Check:
    """`expected` is the nearest honest rerun and `given` the workbook's own, both as `comparable` has them."""

    table: Table
    recipe: Recipe
    given: dict[str, Floats]
    expected: dict[str, Floats]
    marked: dict[str, Flags]
    wrong: dict[str, Flags]

    @property
    def wrong_count(self) -> int:
        return sum(int(flags.sum()) for flags in self.wrong.values())

    @property
    def passes(self) -> bool:
        """Most of it must be where the model has an answer: a few low rows do not vouch for the rest."""
        rows = np.logical_or.reduce(list(self.marked.values()))
        return not self.wrong_count and rows.mean() > 0.1

    def first_wrong(self) -> tuple[int, str] | None:
        firsts = [(int(flags.argmax()), quantity) for quantity, flags in self.wrong.items() if flags.any()]
        return min(firsts, key=lambda first: first[0], default=None)

    def concerning(self, *quantities: str) -> "Check":
        """The same table, with only these results to be judged."""
        marked, wrong = ({q: flags for q, flags in part.items() if q in quantities} for part in (self.marked, self.wrong))
        return replace(self, marked=marked, wrong=wrong)


def tolerance(challenge: Challenge, quantity: str) -> float:
    if quantity == PRESSURE:
        return float(np.log1p(challenge["mark_tol_p"] / 100))
    return challenge["mark_tol_L" if quantity == LAPSE_RATE else "mark_tol_T"]


def check(recipe: Recipe, table: Table) -> Check:
    found, marked, wrong = fit(recipe, table), {}, {}
    for quantity, series in table.results.items():
        allowed = tolerance(recipe.challenge, quantity)
        beyond = allowed * (_BEYOND_HONEST if quantity in (TEMPERATURE, PRESSURE) else 1) + 10 * ACCURACY[quantity]
        from_given, from_nearest = (gap(quantity, series, side[quantity]) for side in (found.given, found.nearest))
        marked[quantity] = ~np.isnan(from_given)
        wrong[quantity] = (from_given > allowed) & (from_nearest > beyond)
    return Check(table, recipe, found.given, found.nearest, marked, wrong)


def check_dry(challenge: Challenge, table: Table) -> Check:
    """As Task 1 or 2, where a lapse rate is the layer's own."""
    air = table.keeping(TEMPERATURE, PRESSURE)
    result = Check(table, Recipe(challenge), {}, {}, {}, {})
    if air.results:
        for recipe in _ways(Recipe(challenge), table):
            attempt = check(recipe, air)
            if not attempt.wrong_count or not result.marked:
                result = replace(attempt, table=table)
            if not attempt.wrong_count:
                break
    if LAPSE_RATE in table.columns:
        expected, wrong = _layer_lapse_rates(challenge, table)
        marked = ~np.isnan(gap(LAPSE_RATE, table.columns[LAPSE_RATE], expected))
        for part, new in zip((result.given, result.expected), (expected, expected), strict=True):
            part[LAPSE_RATE] = new
        result.marked[LAPSE_RATE], result.wrong[LAPSE_RATE] = marked, wrong & marked
    return result


def _layer_lapse_rates(challenge: Challenge, table: Table) -> tuple[Floats, Flags]:
    """A row may show the lapse rate from the row below or to the row above, and may show it as a gradient."""
    h, series = table.h, table.columns[LAPSE_RATE]
    below = challenge.layer_at(np.minimum(np.concatenate([h[:1], h[:-1]]) + 2 * SAME_KM, h))
    above = challenge.layer_at(np.maximum(np.concatenate([h[1:], h[-1:]]) - 2 * SAME_KM, h), upper=True)
    own, options = challenge.layer_at(h), []
    for rates in (challenge.lapse_rates, -challenge.lapse_rates):
        gaps = [gap(LAPSE_RATE, series, rates[layer]) for layer in (own, below, above, challenge.layer_at(h, True))]
        expected = np.where(h > challenge.tops[-1] + SAME_KM, np.nan, rates[own])
        options.append((expected, np.min(gaps, axis=0) > tolerance(challenge, LAPSE_RATE) + ACCURACY[LAPSE_RATE]))
    return min(options, key=lambda option: option[1].sum())


def humid_checks(challenge: Challenge, table: Table, humidities: list[float], layers: bool = True) -> Iterator[Check]:
    """As Task 3, in each of its readings, with the likeliest first."""
    readings = [Reading.SCHEME]
    if layers:
        follows_layers = TEMPERATURE in table.columns and not check_dry(challenge, table.keeping(TEMPERATURE)).wrong_count
        readings.insert(0 if follows_layers else 1, Reading.LAYERS)
    for reading in readings:
        for U in humidities:
            for recipe in _ways(Recipe(challenge, reading, U), table):
                yield check(recipe, table)


def _ways(recipe: Recipe, table: Table) -> Iterator[Recipe]:
    """The honest ways of working that differ too much to be lanes of one rerun."""
    challenge, recipes = recipe.challenge, [recipe]
    if recipe.reading is Reading.LAYERS and recipe.humidity:
        recipes.append(replace(recipe, reading=Reading.LAYERS_WITH_VAPOUR))
        if table.h.max() > _CAPPED_ABOVE_KM:
            recipes.append(replace(recipe, reading=Reading.LAYERS_WITH_CAPPED_VAPOUR))
    yield from recipes
    if challenge["delta_h"] > COARSEST_STEP_KM:
        yield from (replace(way, step_km=challenge["delta_h"]) for way in recipes)
    if recipe.reading is Reading.LAYERS and 0.05 <= table.spacing_km <= COARSEST_STEP_KM:
        # Stepping T down by each row's own L changes layer one row early or late.
        for sign, count in ((1, 1), (-1, None), (1, None), (-1, 1)):
            tops = challenge.tops.copy()
            tops[:-1][:count] += sign * table.spacing_km
            yield replace(recipes[-1], challenge=challenge.with_tops(tops))


def likely_humidities(challenge: Challenge, table: Table) -> list[list[float]]:
    """A list of estimates from each column that gives any."""
    estimates = [humidity.from_dew_point(challenge, table), humidity.from_lapse_rate(challenge, table)]
    if not estimates[1]:
        estimates.append(humidity.from_curve(challenge, table))
    return [found for found in estimates if found] or [[0]]


def looks_humid(challenge: Challenge, table: Table) -> bool:
    return (
        table.humidity_is_certain
        or bool(table.columns.keys() & {BOILING_POINT, DEW_POINT})
        or (LAPSE_RATE in table.columns and not has_layer_rates(challenge, table))
    )


def has_layer_rates(challenge: Challenge, table: Table) -> bool:
    """True if the lapse rate keeps still within layers, and is not that of dry air as it rises."""
    L = np.abs(table.columns[LAPSE_RATE].values)
    if (L := L[np.isfinite(L)]).size < 2:
        return True
    adiabatic = 1000 * challenge["g_acc"] / challenge["c_pd"]
    if abs(L[0] - abs(challenge.lapse_rates[0])) > 0.01 and abs(L[0] / adiabatic - 1) < 0.03:
        return False
    known = np.abs(L[:, None] - np.abs(challenge.lapse_rates)).min(axis=1) < 1e-3
    return bool(known.mean() > 0.7 or (np.abs(np.diff(L)) < 1e-9).mean() > 0.9 or np.unique(L.round(6)).size < min(L.size / 3, 9))
