"""Telling a table that is about something else from one that is about the atmosphere, however wrong."""

from dataclasses import replace
from itertools import product

import numpy as np

from atmos_core.basics.quantity_names import PRESSURE, TEMPERATURE
from atmos_core.marking.collect.columns import is_plausible
from atmos_core.marking.collect.units import result_unit
from atmos_core.marking.collect.work import ResultsTable
from atmos_core.marking.judge.checking import comparable
from atmos_core.rubric.challenge import Challenge
from atmos_core.rubric.runs import model_air

_AIR = TEMPERATURE, PRESSURE
_SAME_FALL = 0.3  # as a share of the model's fall through the first layer


def is_about_the_atmosphere(challenge: Challenge, table: ResultsTable) -> bool:
    """True if some column starts as the model does, under any usual unit, or falls as it does."""
    if table.task is not None or table.is_headed_humid or table.h[0] >= challenge.tops[0]:
        return True
    air = table.keeping(*_AIR).results
    if not air or not any(np.isfinite(series.shown).any() for series in air.values()):
        return True
    for series, quantity in product(air.values(), _AIR if len(air) > 1 else air):  # the two may have been swapped
        units = result_unit(challenge, quantity, series.shown, table.h), series.unit
        relabelled = (replace(series, unit=unit) for unit in units if unit.quantity == quantity)
        if any(is_plausible(challenge, quantity, each, table.h) for each in relabelled):
            return True
    return any(_falls_alike(challenge, table, quantity) for quantity in air)


def _falls_alike(challenge: Challenge, table: ResultsTable, quantity: str) -> bool:
    values = table.columns[quantity].values
    rows = np.flatnonzero((table.h >= 0) & (table.h <= challenge.tops[0]) & np.isfinite(values))
    if len(rows) < 2:
        return False
    ends = rows[[0, -1]]
    model = model_air(challenge, table.h[ends])[_AIR.index(quantity)]
    own_fall, model_fall = (np.diff(comparable(quantity, each))[0] for each in (values[ends], model))
    return bool(abs(own_fall - model_fall) < _SAME_FALL * abs(model_fall))
