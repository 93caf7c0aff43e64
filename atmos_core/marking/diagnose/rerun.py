"""The model run again in one way, with a variant for each small honest choice that the way leaves open."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import pairwise

import numpy as np

from atmos_core.basics.arrays import Floats
from atmos_core.basics.quantity_names import PRESSURE, TEMPERATURE
from atmos_core.marking.collect.work import ResultsTable
from atmos_core.marking.judge.checking import comparable
from atmos_core.rubric.challenge import Challenge
from atmos_core.rubric.choices import (
    BETTER_METHOD,
    COARSEST_STEP_KM,
    CONSTANT_CHOICES,
    L_BEFORE_P,
    NO_VAPOUR,
    OLD_TEMPERATURE,
)
from atmos_core.rubric.forms import LAYER_LAWS, Forms, with_value
from atmos_core.rubric.runs import Method, RowsAbove, Variant, Way, air_at, usual_variant

EXACT = 0.0  # the step of the exact laws, or of a method as good
# A table need not show every step, so any of these may lie behind it.
_HIDDEN_STEPS_KM = (EXACT, 0.005, 0.01, 0.02, 0.025, 0.05, COARSEST_STEP_KM)
_ORDERS = (), L_BEFORE_P.forms, OLD_TEMPERATURE.forms, BETTER_METHOD.forms


@dataclass(frozen=True)
class Rerun:
    """The first variant is the way as it stands. Each other changes one constant, or the manner of stepping.

    The choices are small, so their effects add. A step of None leaves it open, among the honest steps.
    """

    way: Way
    step_km: float | None = None

    @cached_property
    def _groups(self) -> list[list[Variant]]:
        way, is_open = self.way, self.step_km is None
        step = usual_variant(way).step_km if self.step_km is None else self.step_km
        options = [*_other_constants(way.challenge), *([[NO_VAPOUR.forms]] if way.method is Method.SCHEME else [])]
        groups = [[Variant((), step)], *([Variant(forms, step) for forms in group] for group in options)]
        in_laws = way.method is Method.LAYERS and any(
            form.replaces(LAYER_LAWS.keys() - {"altitude"}) for form in way.forms
        )
        if not in_laws and self.step_km != EXACT:
            groups.append(
                [Variant(order, each) for each in (_HIDDEN_STEPS_KM if is_open else [step]) for order in _ORDERS]
            )
        return groups

    @cached_property
    def choices(self) -> list[list[int]]:
        """The positions of the variants of each choice, of which a student takes at most one."""
        ends = np.cumsum([len(group) for group in self._groups]).tolist()
        return [list(range(start, end)) for start, end in pairwise(ends)]

    def predict(self, table: ResultsTable, rows_above: RowsAbove | None = None) -> dict[str, Floats]:
        """Returns each of the table's results as `comparable` has it, with a row for each variant."""
        lower = self._predict(table, rows_above, upper=False)
        challenge = self.way.challenge
        on_a_boundary = (challenge.layer_at(table.h) < challenge.layer_at(table.h, upper=True)).any()
        if on_a_boundary and any(form.replaces(LAYER_LAWS) for form in self.way.forms):
            # A row on a boundary may be worked in either layer, and a mistake can make the two differ.
            for quantity, upper in self._predict(table, rows_above, upper=True).items():
                series = table.columns[quantity]
                miss, upper_miss = (
                    np.abs(x[0] - comparable(quantity, series.values)) for x in (lower[quantity], upper)
                )
                is_upper = (upper_miss < miss) | (series.failed & np.isnan(upper[0]))
                lower[quantity] = np.where(is_upper, upper, lower[quantity])
        return lower

    def _predict(self, table: ResultsTable, rows_above: RowsAbove | None, upper: bool) -> dict[str, Floats]:
        is_humid = bool(table.results.keys() - {TEMPERATURE, PRESSURE})
        variants = [variant for group in self._groups for variant in group]
        air = air_at(self.way, variants, table.h, is_humid, upper, rows_above)
        return {name: comparable(name, air.on_scale(name, each.is_absolute)) for name, each in table.results.items()}


@lru_cache(maxsize=16)
def _other_constants(challenge: Challenge) -> list[list[Forms]]:
    groups = ([(with_value(name, x),) for x in each.other_values(challenge)] for name, each in CONSTANT_CHOICES.items())
    return [list(group) for group in groups if group]
