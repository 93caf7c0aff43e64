"""The reruns that could explain a table's first wrong value."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from atmos_core.basics.quantity_names import BOILING_POINT, DEW_POINT, LAPSE_RATE, PRESSURE, RESULTS, TEMPERATURE
from atmos_core.marking.diagnose import other_constants
from atmos_core.marking.diagnose.evidence import Evidence
from atmos_core.marking.diagnose.other_constants import NewValues
from atmos_core.marking.diagnose.rerun import Rerun
from atmos_core.marking.judge.checking import may_be_geometric
from atmos_core.rubric.challenge import SAME_KM
from atmos_core.rubric.choices import COARSEST_STEP_KM, GEOMETRIC_ALTITUDE, NO_VAPOUR
from atmos_core.rubric.forms import LAYER_LAWS, STEP_LAWS, WATER_LAWS
from atmos_core.rubric.mistakes import MISTAKES
from atmos_core.rubric.mistakes.anywhere import OTHER_CONSTANT
from atmos_core.rubric.mistakes.in_layers import L_IN_EXPONENT, UNWANTED_CONVERSION
from atmos_core.rubric.mistakes.in_the_table import COARSE_STEP
from atmos_core.rubric.mistakes.record import Mistake, Suspect, suspects
from atmos_core.rubric.runs import Method, Way

_COARSE_STEPS_KM = (0.2, 0.25, 0.5, 1)
_SPOILS = LAYER_LAWS | STEP_LAWS | WATER_LAWS


class Suspicion(NamedTuple):
    rerun: Rerun
    causes: frozenset[Mistake]


def with_constants(way: Way, changes: NewValues) -> Suspicion:
    causes = other_constants.causes(way.challenge, changes)
    return Suspicion(Rerun(other_constants.changed(way, changes)), frozenset(causes))


def of_the_start(evidence: Evidence, start: NewValues) -> Iterator[Suspicion]:
    """Yields the table's own sea-level values, one by one and together."""
    for changes in (*({name: used} for name, used in start.items()), start):
        if changes:
            yield with_constants(evidence.way, changes)


def of_the_working(evidence: Evidence, start: NewValues) -> Iterator[Suspicion]:
    """Yields every mistake that could reach the first wrong value, from the table's own start."""
    way, table = other_constants.changed(evidence.way, start), evidence.table
    known = suspects(mistake for mistake in MISTAKES if mistake != OTHER_CONSTANT)  # other constants come last
    for suspect in (suspect for suspect in known if _could_reach(evidence, suspect)):
        mistaken, causes = way.with_forms(*suspect.forms), frozenset(suspect.mistakes)
        if suspect.laws and suspect.laws <= LAYER_LAWS.keys() - {"altitude"}:
            for layer in sorted(evidence.layers):
                yield Suspicion(Rerun(replace(mistaken, method=Method.LAYERS, first_layer=layer)), causes)
        else:
            yield Suspicion(Rerun(mistaken), causes)
        if "saturation_pressure" in suspect.laws and way.method is Method.SCHEME:
            # With so wrong an Es, leaving the vapour out of ΔP is no longer a small choice.
            yield Suspicion(Rerun(mistaken.with_forms(*NO_VAPOUR.forms)), causes)
    if abs(table.h[evidence.first]) > SAME_KM and (evidence.is_humid or evidence.quantity == PRESSURE):
        for step in {table.spacing_km, *(step for step in _COARSE_STEPS_KM if step < table.spacing_km)}:
            if step > COARSEST_STEP_KM:
                yield Suspicion(Rerun(way, step), frozenset([COARSE_STEP]))
    yield from (with_constants(way, changes) for changes in other_constants.large_changes(way.challenge))


def _could_reach(evidence: Evidence, suspect: Suspect) -> bool:
    quantity, laws, in_scheme = evidence.quantity, suspect.laws, evidence.way.method is Method.SCHEME
    in_layers = laws <= LAYER_LAWS.keys()
    if not (in_layers or laws.isdisjoint(LAYER_LAWS)):  # one mistake in the layers, and another in the steps
        return False
    spoils = min((_SPOILS[law] for law in laws), key=RESULTS.index, default=TEMPERATURE)
    if spoils in (BOILING_POINT, DEW_POINT):
        return spoils == quantity
    air = [evidence.wrong.get(name) for name in (TEMPERATURE, PRESSURE)]
    if quantity in (BOILING_POINT, DEW_POINT) and all(wrong is not None and not wrong.any() for wrong in air):
        return False
    if in_scheme:
        return not in_layers
    if spoils != TEMPERATURE and quantity == TEMPERATURE:
        return False
    is_stepped = evidence.is_humid or evidence.table.stepped
    if UNWANTED_CONVERSION in suspect.mistakes:
        is_honest = suspect.forms == GEOMETRIC_ALTITUDE.forms and may_be_geometric(evidence.table)
        return not is_honest and GEOMETRIC_ALTITUDE.forms[0] not in evidence.way.forms
    if in_layers:
        return not (is_stepped and L_IN_EXPONENT in suspect.mistakes)  # it looks just like a step in km
    return is_stepped if spoils == PRESSURE else spoils == quantity == LAPSE_RATE
