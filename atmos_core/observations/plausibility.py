"""Which observations to doubt, and how high the ground is. The sheet shows these formulas; the command evaluates them.

`model_T_C` and `model_P_mbar` are the model's air at the row's altitude, with `real_ground` added.
"""

import math
from collections.abc import Sequence

import numpy as np

from atmos_core.basics.errors import InputError
from atmos_core.formula.evaluate import Evaluator
from atmos_core.formula.functions import ABS, AND, COUNT, COUNTIF, IF, IFERROR, LN, MAX, MIN, OR, ROUND, SUM, if_number
from atmos_core.formula.tree import Cell, Column, Expr
from atmos_core.inputs.settings import Rows
from atmos_core.model.atmosphere import Atmosphere
from atmos_core.observations.reader import Observations, counted
from atmos_core.physics import dry_air, gravity, water
from atmos_core.physics.constants import PA_PER_MBAR, Constants

# Weather seldom differs from the ISA by this much, but a wrong unit, a logger's marker or a GPS with no fix does.
SUSPECT_K = 60
_MARKER_C = -99.9
_LN_P_AT_SEA_LEVEL, _LN_P_PER_KM = 0.12, 0.017  # worth 1 km of altitude at sea level, and 4 km at 30 km

_NEAR_THE_GROUND_KM = 2  # higher up, a warm or cold day moves the pressure too much
_STARTS_FROM_ZERO_KM = 0.05
_WEATHER_KM = 0.2  # 24 mbar: a smaller shift may be the day's weather

_LOWEST_PRESSURE_ALTITUDE_KM = -2
_INVERSION_LEVELS = 4000  # close enough for a straight line in ln P to be right within a few centimetres


def is_suspect(h_km: Expr, T_C: Expr, P_mbar: Expr, model_T_C: Expr, model_P_mbar: Expr) -> Expr:
    """True if a row is too far from the model for any weather. `h_km` includes `real_ground`. T or P may be missing."""
    odd_T = OR(ABS(T_C - model_T_C) > SUSPECT_K, T_C.eq(_MARKER_C))
    odd_P = IFERROR(ABS(LN(P_mbar / model_P_mbar)) > _LN_P_AT_SEA_LEVEL + _LN_P_PER_KM * h_km, True)
    return OR(if_number(T_C, odd_T, False), if_number(P_mbar, odd_P, False))


def ground_under_row(k: Constants, written_h_km: Expr, P_mbar: Expr, model_T_C: Expr, model_P_mbar: Expr) -> Expr:
    """The `real_ground` at which this row's pressure would be the model's, or blank. Safe for any row."""
    # An altitude of exactly 0 may be a GPS with no fix, and a pressure that is several times out is in another unit.
    telling = AND(
        written_h_km.ne(0), written_h_km < _NEAR_THE_GROUND_KM, P_mbar > model_P_mbar / 4, P_mbar < model_P_mbar * 2
    )
    rise = dry_air.pressure_scale_height(k.Mg_R, water.kelvin(k, model_T_C)) * LN(model_P_mbar / P_mbar)
    return IFERROR(IF(telling, k["real_ground"] + rise, ""), "")


def ground_estimate(k: Constants, grounds_km: Expr) -> Expr:
    """The mean of the column of `ground_under_row`, kept from going below sea level, as high pressure is likelier."""
    return IF(COUNT(grounds_km) > 0, MAX(SUM(grounds_km) / COUNT(grounds_km), MIN(k["real_ground"], 0)), "")


def suggested_ground(k: Constants, estimate_km: Expr, grounds_km: Expr, written_h_km: Expr) -> Expr:
    """A better `real_ground`, or blank if none is needed. The last two arguments are whole columns."""
    ground = k["real_ground"]
    from_the_ground = OR(MIN(written_h_km) < _STARTS_FROM_ZERO_KM, ground.ne(0))
    above, below = (
        COUNTIF(grounds_km, "<" & limit) for limit in (estimate_km + _WEATHER_KM, estimate_km - _WEATHER_KM)
    )
    most_rows_agree = above - below > COUNT(grounds_km) / 2
    needed = AND(from_the_ground, ABS(estimate_km - ground) > _WEATHER_KM, most_rows_agree)
    return if_number(estimate_km, IF(needed, ROUND(estimate_km, 1), ""))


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
    suspect = evaluator.column(Column(h.rows, if_number(h, is_suspect(h, T, P, *model))))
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
    grounds = Column(P_mbar.rows, ground_under_row(k, written_h_km, P_mbar, *model)).whole
    estimate = Cell(ground_estimate(k, grounds))
    ground = value(k["real_ground"])
    if (better := value(suggested_ground(k, estimate, grounds, written_h_km.whole))) != "":
        start = f"the ground, about {better:g} km up" if better else "sea level"
        return [f"By their pressures, the heights start from {start}. Give --set real_ground={better:g} for that."]
    if observations.above_ground and not ground:
        return ["The heights start from the ground. Give its height above sea level, in km, with --set real_ground=..."]
    return []
