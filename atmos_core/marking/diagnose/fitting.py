"""Finding the honest choices that bring a rerun nearest to some rows of a student's table."""

from dataclasses import dataclass

import numpy as np

from atmos_core.basics.arrays import Floats, Indices, spread
from atmos_core.basics.quantity_names import BOILING_POINT, DEW_POINT, LAPSE_RATE, PRESSURE, TEMPERATURE
from atmos_core.marking.collect.work import ResultsTable, WrittenColumn
from atmos_core.marking.diagnose.rerun import Rerun
from atmos_core.marking.judge.checking import comparable
from atmos_core.rubric.runs import RowsAbove

# How near a rerun in steps comes to the same sums done by a student. Exact laws come far nearer.
ACCURACY = {TEMPERATURE: 0.01, PRESSURE: 1e-4, LAPSE_RATE: 0.002, BOILING_POINT: 0.01, DEW_POINT: 0.01}
FITTED_ROWS = 24
# These are in units of a value's doubt, which is its rounding and the rerun's accuracy.
_NO_EFFECT, _WITHIN_NOISE = 1e-3, 3
_MEAN_SQUARE_OF_ROUNDING = 1 / 3  # it is spread evenly, from minus one to one


@dataclass(frozen=True)
class Fit:
    """`nearest` is the rerun with the choices that suit the table best.

    `misfit` is the mean square of what is left, in units of each value's doubt. Rounding alone would give `noise`.
    """

    nearest: dict[str, Floats]
    misfit: float
    noise: float


def fit(
    rerun: Rerun, table: ResultsTable, rows: Indices, accuracy: float = 1, rows_above: RowsAbove | None = None
) -> Fit:
    """Fits the choices to `rows` of a short table, and predicts all of it. `accuracy` scales `ACCURACY`."""
    predicted, rows = rerun.predict(table, rows_above), rows[spread(len(rows), FITTED_ROWS)]
    variants = np.hstack([values[:, rows] for values in predicted.values()])
    found = np.hstack([comparable(name, table.columns[name].values)[rows] for name in predicted])
    doubt, rounding = (np.hstack([_doubt(q, table.columns[q], x)[rows] for q in predicted]) for x in (accuracy, 0))
    left = (found - variants[0]) / doubt
    effects = np.nan_to_num((variants - variants[0]) / doubt, posinf=0, neginf=0)
    # A value that no choice could reach is a mistake, and must not pull the fit towards itself.
    reach = sum(np.abs(effects[choice]).max(axis=0) for choice in rerun.choices)
    usable = np.abs(left) <= 2 * reach + _WITHIN_NOISE
    chosen = _best_sum(left[usable], effects[:, usable], rerun.choices)
    nearest = {name: x[0] + np.nan_to_num(x[chosen] - x[0]).sum(axis=0) for name, x in predicted.items()}
    if not (known := np.isfinite(left)).any():
        return Fit(nearest, 0, 0)
    misfit = np.mean((left - effects[chosen].sum(axis=0))[known] ** 2)
    return Fit(nearest, float(misfit), float(np.mean((rounding / doubt)[known] ** 2)) * _MEAN_SQUARE_OF_ROUNDING)


def _doubt(quantity: str, series: WrittenColumn, accuracy: float) -> Floats:
    rounding = series.rounding
    if quantity == PRESSURE:
        rounding = np.where(series.values > rounding, -np.log1p(-rounding / series.values), np.nan)
    return rounding + accuracy * ACCURACY[quantity]


def _best_sum(target: Floats, effects: Floats, choices: list[list[int]]) -> list[int]:
    """Returns at most one variant from each choice, by least squares. It tabulates two halves, and pairs them."""
    halves = [(np.zeros((1, len(target))), np.zeros((1, 0), int))] * 2
    for choice in sorted(choices, key=len, reverse=True):
        if options := [variant for variant in choice if np.abs(effects[variant]).max(initial=0) > _NO_EFFECT]:
            halves.sort(key=lambda half: len(half[0]))
            (sums, picks), variants = halves[0], np.array([0, *options])
            sums = (sums[:, None] + effects[variants]).reshape(-1, len(target))
            halves[0] = sums, np.column_stack([picks.repeat(len(variants), axis=0), np.tile(variants, len(picks))])
    (first, first_picks), (second, second_picks) = halves
    rest = target - first
    # einsum keeps to one thread, where a matrix product would fight other programs for every core.
    squares = (rest**2).sum(axis=1)[:, None] - 2 * np.einsum("ac,bc->ab", rest, second) + (second**2).sum(axis=1)
    i, j = np.unravel_index(squares.argmin(), squares.shape)
    return [int(variant) for variant in (*first_picks[i], *second_picks[j]) if variant]
