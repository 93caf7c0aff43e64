"""Setting observations beside the workbook's own atmosphere, to warn of what the `Real data` sheet will show."""

import math
from collections.abc import Sequence

import numpy as np

from atmos_core.basics.errors import InputError
from atmos_core.formula.evaluate import Evaluator
from atmos_core.formula.functions import IF, if_number
from atmos_core.formula.tree import Cell, Column
from atmos_core.inputs.settings import Rows
from atmos_core.model.atmosphere import Atmosphere
from atmos_core.observations import plausibility
from atmos_core.observations.reader import Observations, counted
from atmos_core.physics import gravity, water
from atmos_core.physics.constants import PA_PER_MBAR, Constants

_LOWEST_PRESSURE_ALTITUDE_KM = -2
_INVERSION_LEVELS = 4000  # close enough for a straight line in ln P to be right within a few centimetres


def compare(observations: Observations, atmosphere: Atmosphere) -> tuple[Rows, list[str]]:
    """Returns the rows for the sheet, with geopotential altitudes that leave out `real_ground`, and all the notes."""
    k, evaluator = atmosphere.k, Evaluator()
    top_km = evaluator.value(atmosphere.top.h)
    altitudes, temperatures, pressures = zip(*observations.rows, strict=True)
    if altitudes[0] is None:
        altitudes = _pressure_altitudes(atmosphere, top_km, pressures)
    elif observations.geometric:
        z = Column.of(altitudes)
        altitudes = tuple(evaluator.column(Column(z.rows, gravity.geopotential_altitude(k, z))))
    rows = [(h if h is None else round(h, 6), T, P) for h, T, P in zip(altitudes, temperatures, pressures, strict=True)]

    written, T, P = map(Column.of, zip(*rows, strict=True))
    raised = written + k["real_ground"]
    h = Column(written.rows, if_number(written, IF(raised <= top_km, raised, ""), ""))
    model = _model_air(atmosphere, h)
    suspect = evaluator.column(Column(h.rows, if_number(h, plausibility.is_suspect(h, T, P, *model))))
    notes = [*observations.notes, *_ground_notes(k, observations, written, P, model)]
    return rows, notes + _row_notes(observations, suspect)


def _row_notes(observations: Observations, verdicts: Sequence[object]) -> list[str]:
    """Names the rows to check. A row's verdict is True if it is suspect, and blank if it is outside the model."""
    notes, by_line = [], dict(zip(observations.lines, verdicts, strict=True))
    if suspect := [line for line, verdict in by_line.items() if verdict is True]:
        has_altitudes = observations.rows[0][0] is not None
        hint = "Are the units right, and had the GPS a fix?" if has_altitudes else "Are the units right?"
        reason = "too far from the model for any weather, so left out of the fit as suspect"
        notes.append(f"Check {counted(suspect)}: {reason}. {hint}")
    if outside := [line for line, verdict in by_line.items() if verdict == ""]:
        notes.append(f"Check {counted(outside)}: outside the model, so not compared with it.")
    return notes


def _model_air(atmosphere: Atmosphere, h_km: Column) -> tuple[Column, Column]:
    """Returns T in °C and P in mbar. They mean nothing where `h_km` is blank."""
    air = atmosphere.air_at(h_km)
    return Column(h_km.rows, water.celsius(atmosphere.k, air.T)), Column(h_km.rows, air.p / PA_PER_MBAR)


def _pressure_altitudes(atmosphere: Atmosphere, top_km: float, P_mbar: Sequence[float]) -> tuple[float | None, ...]:
    """Returns where the model has each pressure, or None if it has it nowhere."""
    levels = np.linspace(top_km, _LOWEST_PRESSURE_ALTITUDE_KM, _INVERSION_LEVELS)
    model_P = Evaluator().column(_model_air(atmosphere, Column.of(levels.tolist()))[1])
    found = np.interp(np.log(P_mbar), np.log(model_P), levels, left=np.nan, right=np.nan)
    if np.isnan(found).all():
        raise InputError("The observations have no altitude, and the model has none of their pressures. Check --set.")
    return tuple(None if math.isnan(h) else round(h, 4) + 0.0 for h in found.tolist())


def _ground_notes(
    k: Constants, observations: Observations, written_h_km: Column, P_mbar: Column, model: tuple[Column, Column]
) -> list[str]:
    value = Evaluator().value
    grounds = Column(P_mbar.rows, plausibility.ground_under_row(k, written_h_km, P_mbar, *model)).whole
    estimate = Cell(plausibility.ground_estimate(k, grounds))
    ground = value(k["real_ground"])
    if (better := value(plausibility.suggested_ground(k, estimate, grounds, written_h_km.whole))) != "":
        start = f"the ground, about {better:g} km up" if better else "sea level"
        return [f"By their pressures, the heights start from {start}. Give --set real_ground={better:g} for that."]
    if observations.above_ground and not ground:
        return ["The heights start from the ground. Give its height above sea level, in km, with --set real_ground=..."]
    return []
