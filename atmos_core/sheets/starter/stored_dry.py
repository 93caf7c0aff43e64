"""The stored numbers of Tasks 1 and 2: temperature and pressure through the layers."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from atmos_core.basics.arrays import Floats
from atmos_core.basics.quantity_names import PRESSURE, TEMPERATURE
from atmos_core.formula.evaluate import value_of
from atmos_core.formula.tree import Cell
from atmos_core.model import quantities as q
from atmos_core.physics.constants import PA_PER_MBAR, Constants
from atmos_core.physics.dry_air import Base
from atmos_core.physics.laws import Place
from atmos_core.rubric.answers import answers, listed_pressures
from atmos_core.rubric.challenge import Challenge
from atmos_core.rubric.forms import LAYER_LAWS, Forms, changed_constants, changed_laws
from atmos_core.rubric.mistakes.record import Suspect
from atmos_core.rubric.runs import Variant, Way, air_at
from atmos_core.sheets.starter import stored_hints as hints
from atmos_core.sheets.starter.stored_ranges import Asked, Band, Exercise, Fan, right_band
from atmos_core.sheets.starter.stored_slips import (
    USUAL_CHOICES,
    as_slips,
    is_wrong,
    known_suspects,
    near_first,
    wrong_units,
)

_MOST_STEPS = 100
_T_COLUMN, _P_COLUMN = range(2)
_T_MARGIN_K, _P_MARGIN = 0.02, 0.0005  # round what a mistake gives, for a rounded base or 1013 mbar
_PA_PER_KPA = 1000


def _altitudes(tops: Sequence[float]) -> list[float]:
    """Returns the table's altitudes: round steps, each layer's top, and at least one row inside every layer."""
    decade = 10.0 ** math.floor(math.log10(tops[-1] / _MOST_STEPS))
    step = next(n * decade for n in (1, 2, 5, 10) if n * decade * _MOST_STEPS >= tops[-1])
    steps = [round(n * step, 9) for n in range(math.ceil(tops[-1] / step))]
    rows = [0.0]
    for base, top in pairwise((0.0, *tops)):
        inside = [h for h in steps if base < h < top] or [round((base + top) / 2, 9)]
        rows += [*inside, top]
    return rows


def dry_exercises(challenge: Challenge) -> tuple[Exercise, Exercise]:
    heights = _altitudes(challenge.tops.tolist())
    h, way = np.array(heights), Way(challenge)
    found = answers(way, h, {TEMPERATURE: True, PRESSURE: False}, spacing_km=np.diff(h).max())

    def one_case(band: Band, scale: float = 1) -> Band:
        return Band(*(scale * side[:, None] for side in band))

    p = found[PRESSURE]
    honest, listed = (one_case(Band.of(span), PA_PER_MBAR) for span in (p.honest, listed_pressures(way, h)))
    fan = Fan(PA_PER_MBAR * p.model[:, None], honest, listed, heights.index(challenge.tops[0]))
    T_band, p_band = (right_band(challenge, quantity, found[quantity]) for quantity in (TEMPERATURE, PRESSURE))
    temperature = Asked(q.T_K, hints.T_IN_A_LAYER, [one_case(T_band)])
    pressure = Asked(q.P_PA, hints.P_IN_A_LAYER, [one_case(p_band, PA_PER_MBAR)], pascals=1, fan=fan)

    T_units = {"°C": lambda T: T - challenge["T_zero"]}
    p_units = {"mbar": lambda p: p / PA_PER_MBAR, "kPa": lambda p: p / _PA_PER_KPA}
    in_units = wrong_units(_T_COLUMN, temperature, TEMPERATURE, T_units)
    in_units += wrong_units(_P_COLUMN, pressure, PRESSURE, p_units)
    slips = as_slips(in_units, _mistaken(challenge, h, (temperature, pressure)))
    of_T = [slip for slip in slips if slip.column == _T_COLUMN]
    layers = (challenge.layer_at(h) + 1).tolist()
    unscored_T = temperature._replace(is_scored=False)
    task_1 = Exercise(challenge, heights, [temperature], of_T, _guidance(layers, "T₀"))
    task_2 = Exercise(challenge, heights, [unscored_T, pressure], slips, _guidance(layers, "T₀ and p₀"))
    return task_1, task_2


def _guidance(layers: Sequence[int], bases: str) -> list[str]:
    return [
        "Fill down to the top of this layer."
        if layer == below
        else f"Layer {layer} starts here. Fill in its {bases} in the table of layers, and then write its formula."
        for below, layer in pairwise([0, *layers])
    ]


def _mistaken(challenge: Challenge, h: Floats, asked: Sequence[Asked]) -> Iterator[tuple[Suspect, int, Band]]:
    """Yields each mistake, the column that it spoils, and what it gives where it first shows in each layer.

    Only the first wrong value gets a nudge, so each row is worked from its layer's right base.
    """
    # A student may count a boundary in the layer above it, and then a wrong base shows a row sooner.
    sides = {upper: [_places(challenge, h, each, upper) for each in USUAL_CHOICES] for upper in (False, True)}
    for suspect in known_suspects(challenge):
        if not suspect.laws <= LAYER_LAWS.keys():
            continue
        column = _T_COLUMN if "temperature" in suspect.laws else _P_COLUMN
        for upper, places in sides.items():
            band = Band.holding(*(_worked(k, place, suspect.forms)[column][:, None] for k, place in places))
            band = band.widened(_T_MARGIN_K) if column == _T_COLUMN else band.widened(share=_P_MARGIN)
            layer, wrong = challenge.layer_at(h, upper)[:, None], is_wrong(band, asked[column])
            each_layer = (layer == n for n in np.unique(layer))
            shows = np.any([near_first(wrong & its_rows) & its_rows for its_rows in each_layer], axis=0)
            on_a_boundary = layer != challenge.layer_at(h)[:, None]
            yield suspect, column, band.where(shows & on_a_boundary if upper else shows)


def _places(challenge: Challenge, h: Floats, choices: Forms, upper: bool) -> tuple[Constants, Place]:
    """Returns the constants under some honest choices, and every row with the right bases that those give."""
    layer = challenge.layer_at(h, upper)
    h_above = np.maximum(np.r_[0, h[:-1]], challenge.bases[layer])

    def level(h_km: Floats, lapse_rates: Floats) -> Base:
        air = air_at(Way(challenge), [Variant(choices)], h_km, humid=False)
        T_K, p_Pa = air.on_scale(TEMPERATURE, absolute=True)[0], PA_PER_MBAR * air.results[PRESSURE][0]
        return Base(*map(Cell, (h_km, T_K, p_Pa, lapse_rates)))

    own, beneath = (level(challenge.bases[n], challenge.lapse_rates[n]) for n in (layer, np.maximum(layer - 1, 0)))
    row_above = level(h_above, challenge.lapse_rates[layer])
    return changed_constants(choices, challenge.k), Place(Cell(h), own, beneath, row_above)


def _worked(k: Constants, place: Place, forms: Forms) -> tuple[Floats, Floats]:
    k, laws = changed_constants(forms, k), changed_laws(forms)
    with np.errstate(all="ignore"):
        T = value_of(laws.temperature(k, place))
        return T, value_of(laws.pressure(k, place, Cell(T)))
