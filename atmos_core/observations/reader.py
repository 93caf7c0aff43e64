"""From a table to the rows of observations, with an account of what was done."""

import math
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from atmos_core.errors import InputError
from atmos_core.inputs.catalogue import REAL_DATA
from atmos_core.observations.headings import Candidate, best_column, columns_headed, observed_columns
from atmos_core.observations.inference import far_from_usual, settle
from atmos_core.observations.option import GEOMETRIC, GEOPOTENTIAL, Stated, parse_option
from atmos_core.observations.table import Table, read_table
from atmos_core.observations.values import Channel, Reading, channel_of, present, proved_marks
from atmos_core.tables.cells import Row, has_number, is_marker, number_in
from atmos_core.tables.header import header_at
from atmos_core.tables.units import (
    ALTITUDE,
    PRESSURE,
    QUANTITIES,
    TEMPERATURE,
)

ROOM = REAL_DATA.rows

_Observation = tuple[float, float | None, float | None]
_LinesByReason = defaultdict[str, list[int]]

_SUMMARY = re.compile(r"((grand |sub)?totals?|sum|mean|average|avg|median|min(imum)?|max(imum)?):?", re.IGNORECASE)
_COMMENT = re.compile(r"#(?![A-Z/0]+[!?]?$|\d+$)")  # not #N/A, #DIV/0! or #3
_MISFIT = "fields that do not match the headings"


@dataclass(frozen=True)
class Observations:
    rows: list[_Observation]  # altitude in km, temperature in °C and pressure in mbar, in the file's order
    geometric: bool
    notes: list[str]


def read_observations(path: Path, units: Sequence[str] = ()) -> Observations:
    """The observations in a file. `units` holds the words of the --units option."""
    stated = parse_option(units)
    table = read_table(path)
    left_out: _LinesByReason = defaultdict(list)
    rows = _data_rows(table, left_out)
    channels = _channels(table, rows, stated)
    readings = settle(channels)
    observations, gaps = _observations(rows, channels, readings, left_out)
    reasons = [f"Left out {_counted(lines)}: {reason}." for reason, lines in left_out.items()]
    if not observations:
        raise InputError(f"No row of {path} has an altitude with a temperature or a pressure.\n{' '.join(reasons)}")

    notes = [f"Read {_row_count(len(observations))} from {path.name}.", *table.notes, *reasons]
    notes += [f"Kept {_counted(lines)} with {reason}." for reason, lines in gaps.items()]
    notes += [_column_note(table, channels.get(quantity), readings.get(quantity), quantity) for quantity in QUANTITIES]
    kind, kind_notes = _altitude_kind(channels[ALTITUDE].column, stated)
    notes += kind_notes + _warnings(rows, readings)
    if len(observations) > ROOM:
        notes.append(f"Thinned {len(observations):,} rows evenly to the limit of {ROOM:,}, keeping the first and last.")
        observations = [observations[round(i * (len(observations) - 1) / (ROOM - 1))] for i in range(ROOM)]
    return Observations(observations, kind == GEOMETRIC, notes)


def _data_rows(table: Table, left_out: _LinesByReason) -> list[Row]:
    rows = []
    for index, row in enumerate(table.rows[table.header.end :], table.header.end):
        first = next(str(cell) for cell in row.cells if cell != "")
        if not has_number(row) and not any(cell and is_marker(cell) for cell in row.cells):
            if (again := header_at(table.rows, index, observed_columns)) and columns_headed(
                again.headings
            ) != table.columns:
                raise InputError(f"Other headings begin on line {row.line}. Keep one table in the file.")
            left_out["text, not data"].append(row.line)
        elif _COMMENT.match(first) or _SUMMARY.fullmatch(first):
            left_out["a comment or summary"].append(row.line)
        elif not row.fits:
            left_out[_MISFIT].append(row.line)
        else:
            rows.append(row)
    if len(misfits := left_out.get(_MISFIT, [])) > len(rows):
        raise InputError(
            f"Most rows have {_MISFIT}, from line {misfits[0]}. "
            "Give every column a heading, and put quotation marks round numbers that contain commas."
        )
    return rows


def _channels(table: Table, rows: list[Row], stated: Stated) -> dict[str, Channel]:
    rivals = ([column for column in table.columns if column.quantity == quantity] for quantity in QUANTITIES)
    columns = [best_column(found, stated) for found in rivals if found]
    cells = {c: [row.cells[c.index] if c.index < len(row.cells) else "" for row in rows] for c in columns}
    numbers = {column: [number_in(cell) for cell in cells[column]] for column in columns}
    marks = set[str]().union(*map(proved_marks, numbers.values()))
    if not marks and table.comma_separated and not any("," in str(cell) for c in columns for cell in cells[c]):
        marks = {"."}
    return {c.quantity: channel_of(c, cells[c], numbers[c], marks, stated) for c in columns}


def _observations(
    rows: list[Row], channels: dict[str, Channel], readings: dict[str, Reading], left_out: _LinesByReason
) -> tuple[list[_Observation], _LinesByReason]:
    observations: list[_Observation] = []
    gaps: _LinesByReason = defaultdict(list)
    for index, row in enumerate(rows):
        values, faults = {}, {}
        for quantity in channels:
            value = float(readings[quantity].values[index])
            if math.isnan(value):
                faults[quantity] = f"{quantity} {_fault(channels[quantity], readings[quantity], index)}"
            else:
                values[quantity] = value
        if ALTITUDE in faults or len(values) < 2:
            left_out[faults.get(ALTITUDE) or " and ".join(faults.values())].append(row.line)
        else:
            observations.append((values[ALTITUDE], values.get(TEMPERATURE), values.get(PRESSURE)))
            for fault in faults.values():
                gaps[f"the {fault}"].append(row.line)
    return observations, gaps


def _fault(channel: Channel, reading: Reading, index: int) -> str:
    if not math.isnan(reading.written[index]):
        return "impossible"
    cell = channel.cells[index]
    return "missing" if is_marker(cell) or number_in(cell) else "not a number"


def _column_note(table: Table, channel: Channel | None, reading: Reading | None, quantity: str) -> str:
    if channel is None or reading is None:
        may_be_meant = quantity == TEMPERATURE and "t" in table.header.headings
        return f"No column gives the air {quantity}" + (': "t" was taken to be time.' if may_be_meant else ".")
    note = f'{quantity.capitalize()}: the column "{channel.column.heading}"'
    if channel.known_unit:
        note += f", in {reading.unit.name}"
    elif len(present(reading.values)):
        note += f", assumed from its values to be in {reading.unit.name}"
    if len({other.decimal_mark for other in channel.readings}) > 1:
        note += f', with "{reading.decimal_mark}" assumed to be the decimal mark'
    rivals = [f'"{c.heading}"' for c in table.columns if c.quantity == quantity and c != channel.column]
    return note + (f" (not {' or '.join(rivals)})." if rivals else ".")


def _altitude_kind(column: Candidate, stated: Stated) -> tuple[str, list[str]]:
    kind = column.altitude_kind or stated.altitude_kind
    assumed = f"Assumed that the altitudes are geometric, as from a map or GPS. If not, give --units {GEOPOTENTIAL}."
    notes = [f"The altitudes are {kind}." if kind else assumed]
    if column.above_ground:
        notes.append(f'"{column.heading}" was used as height above sea level: add the height of the ground to it.')
    return kind or GEOMETRIC, notes


def _warnings(rows: list[Row], readings: dict[str, Reading]) -> list[str]:
    if PRESSURE not in readings:
        return []
    far = far_from_usual(readings[ALTITUDE].values, readings[PRESSURE].values)
    lines = [row.line for row, is_far in zip(rows, far, strict=True) if is_far]
    advice = "the pressure is far from any usual at that altitude. Are the units right, and had the GPS a fix?"
    return [f"Check {_counted(lines)}: {advice}"] if lines else []


def _row_count(count: int) -> str:
    return f"{count:,} row{'' if count == 1 else 's'}"


def _counted(lines: list[int]) -> str:
    listed = ", ".join(map(str, lines[:3])) + (", ..." if len(lines) > 3 else "")
    return f"{_row_count(len(lines))} ({'line' if len(lines) == 1 else 'lines'} {listed})"
