"""The humidities that a table may be for, judging by its values. Each function gives the likeliest first."""

from functools import lru_cache

import numpy as np

from atmos_core.basics.arrays import Floats
from atmos_core.basics.quantity_names import BOILING_POINT, DEW_POINT, LAPSE_RATE, PRESSURE, TEMPERATURE
from atmos_core.formula.tree import Cell
from atmos_core.marking.collect.work import ResultsTable
from atmos_core.marking.judge.checking import has_dew_point
from atmos_core.physics.constants import PA_PER_MBAR
from atmos_core.physics.laws import RIGHT_LAWS, HumidRow
from atmos_core.rubric.challenge import Challenge
from atmos_core.rubric.forms import Form
from atmos_core.rubric.runs import HUMIDITY, Method, Way, row_from, scheme_rows

_TRIED = np.linspace(0, 1, 501)[:, None] ** 2  # closer together near 0, where the dew point moves fastest
_EVERY_HUMIDITY = Form(constants={HUMIDITY: lambda k: Cell(_TRIED)})
_STEP_KM, _ROWS = 0.05, 241
_LOW_ROWS, _HIGH_ROWS = 12, 3
_SEA_LEVEL_KM = 0.02
_SOUND_T, _SOUND_LN_P = 0.3, 1  # a low row's T, as a share, and its ln p are within these of sea level's
# How far honest choices and rounding can move an estimate. The dew point's grows with U, by about 1% for 273.15 K.
_BY_DEW_POINT, _BY_DEW_POINT_AS_A_SHARE, _BY_LAPSE_RATE, _BY_CURVE = 0.004, 0.025, 0.008, 0.02
_ROUND_HUMIDITY = 0.05
_NO_MATCH = 1e9


def from_dew_point(challenge: Challenge, table: ResultsTable) -> list[float]:
    if DEW_POINT not in table.columns or not has_dew_point(challenge, table.columns[DEW_POINT]).any():
        return []
    U = _matching(_low_rows(challenge, table).dew, _in_celsius(challenge, table, DEW_POINT)[:_LOW_ROWS])
    return [] if U is None else _round_forms(U, max(_BY_DEW_POINT, _BY_DEW_POINT_AS_A_SHARE * min(U, 1 / 2)))


def from_lapse_rate(challenge: Challenge, table: ResultsTable) -> list[float]:
    if LAPSE_RATE not in table.columns:
        return []
    U = _matching(_low_rows(challenge, table).L, np.abs(table.columns[LAPSE_RATE].values[:_LOW_ROWS]))
    return [] if U is None else _round_forms(U, _BY_LAPSE_RATE)


def from_curve(challenge: Challenge, table: ResultsTable) -> list[float]:
    """From how far the scheme's temperature, pressure or boiling point has fallen, high up."""
    rows = np.flatnonzero((table.h > 0) & (table.h <= (_ROWS - 1) * _STEP_KM))[-_HIGH_ROWS:]
    for quantity, curves in _curves(challenge).items():
        if quantity in table.columns:
            found = table.columns[PRESSURE].values if quantity == PRESSURE else _in_celsius(challenge, table, quantity)
            at_rows = np.array([np.interp(table.h[rows], np.arange(_ROWS) * _STEP_KM, curve) for curve in curves])
            U = _matching(at_rows, found[rows])
            return [] if U is None else _round_forms(U, _BY_CURVE)
    return []


def is_round(U: float) -> bool:
    return _nearest_round(U) == U


@lru_cache(maxsize=8)
def _curves(challenge: Challenge) -> dict[str, Floats]:
    column = scheme_rows(Way(challenge, Method.SCHEME, forms=(_EVERY_HUMIDITY,)), ((),) * len(_TRIED), _STEP_KM, _ROWS)
    return {TEMPERATURE: column("T"), PRESSURE: column("P"), BOILING_POINT: column("boil")}


def _in_celsius(challenge: Challenge, table: ResultsTable, quantity: str) -> Floats:
    series = table.columns[quantity]
    return series.values - (challenge["T_zero"] if series.is_absolute else 0)


def _low_rows(challenge: Challenge, table: ResultsTable) -> HumidRow[Floats]:
    """Works out the lowest rows for every U, from the table's own T and P where those are sound."""
    T_sea, P_sea = challenge["T_sea"] - challenge["T_zero"], challenge["p_sea"] / PA_PER_MBAR
    at_sea = np.where(np.abs(table.h[:_LOW_ROWS]) < _SEA_LEVEL_KM, 1, np.nan)
    T, P = at_sea * T_sea, at_sea * P_sea
    if TEMPERATURE in table.columns:
        own = _in_celsius(challenge, table, TEMPERATURE)[:_LOW_ROWS]
        T = np.where(np.abs(own - T_sea) < _SOUND_T * challenge["T_sea"], own, T)
    if PRESSURE in table.columns:
        own = table.columns[PRESSURE].values[:_LOW_ROWS]
        P = np.where(np.abs(np.log(own / P_sea)) < _SOUND_LN_P, own, P)
    return row_from(challenge.k.replacing({HUMIDITY: Cell(_TRIED)}), RIGHT_LAWS, T + 0 * _TRIED, P)


def _matching(predicted: Floats, found: Floats) -> float | None:
    """Returns the humidity that comes nearest to the values, if any can be compared."""
    misses = np.abs(predicted - found)
    if not (rows := np.isfinite(misses[-1])).any():
        return None
    return float(_TRIED[np.nan_to_num(misses[:, rows], nan=_NO_MATCH).sum(axis=1).argmin(), 0])


def _nearest_round(U: float) -> float:
    return round(round(U / _ROUND_HUMIDITY) * _ROUND_HUMIDITY, 2)


def _round_forms(U: float, doubt: float) -> list[float]:
    """A round humidity comes first if the estimate cannot be told from it."""
    coarse, hundredths, fine = _nearest_round(U), round(U, 2), round(U, 4 if U < 0.1 else 3)
    return list(dict.fromkeys((coarse, hundredths, fine) if abs(U - coarse) <= doubt else (hundredths, coarse, fine)))
