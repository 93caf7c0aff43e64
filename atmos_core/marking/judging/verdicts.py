"""A verdict on each task, from all of a student's tables, and what to say about it."""

from collections.abc import Iterable, Sequence

import numpy as np

from atmos_core.marking.challenge import LAYERS_REQUIRED, SAME_KM, Challenge
from atmos_core.marking.judging import other_constants
from atmos_core.marking.judging.checking import Check
from atmos_core.marking.judging.findings import Finding
from atmos_core.marking.judging.rerun import Reading
from atmos_core.marking.judging.tasks import findings, is_layer_table
from atmos_core.marking.records import Curve, TaskResult, Verdict, WrongValue
from atmos_core.marking.work import BOILING_POINT, DEW_POINT, LAPSE_RATE, RESULTS, Floats, Table, spread
from atmos_core.tables.units import PRESSURE, TEMPERATURE

_ABOUT = 0.9  # of the height that Task 3 must reach
_TASK_3_KM = 11
_CURVE_ROWS = 60
_PLOTTED = {1: TEMPERATURE, 2: PRESSURE, 3: LAPSE_RATE}


def judge(challenge: Challenge, tables: Sequence[Table]) -> tuple[dict[int, TaskResult], list[Table]]:
    """The results, and the tables as they were marked."""
    with np.errstate(all="ignore"):  # a mistake may well overflow
        found = [finding for table in tables for finding in findings(challenge, table)]
        results, used = {}, []
        for task in challenge.tasks:
            own = _answers(challenge, task, [each for each in found if each.task == task and _is_marked(each)])
            results[task] = _result(challenge, task, own)
            used += [finding.check.table for finding in own]
        return results, used


def _answers(challenge: Challenge, task: int, found: list[Finding]) -> list[Finding]:
    """The tables that are meant as the answer, rather than as the data for it or a part of another task."""
    found = [each for each in found if not is_layer_table(challenge, each.check.table)] or found
    titled = any(each.check.table.task == task for each in found)
    own = [each for each in found if not each.lent and not (titled and each.check.table.task not in (task, None))]
    if own and _missing(challenge, task, [each.check for each in own]):
        return [each for each in found if each in own or not each.check.wrong_count]
    return own or found


def _is_marked(finding: Finding) -> bool:
    return not finding.check.marked or any(flags.any() for flags in finding.check.marked.values())


def _result(challenge: Challenge, task: int, found: list[Finding]) -> TaskResult:
    if not found:
        return TaskResult(Verdict.NOT_ATTEMPTED)
    right = [finding.check for finding in found if not finding.check.wrong_count]
    failed = [finding for finding in found if finding.check.wrong_count]
    wrong = [finding for finding in failed if not _is_done_elsewhere(challenge, finding, right)]
    checks = [*(finding.check for finding in wrong), *right]
    highest = float(max(_altitudes(checks), default=0))
    humidities = tuple(sorted({check.recipe.humidity for check in checks})) if task == 3 else ()
    extent = f"to {_km(highest)}" + (f", for U = {_listed(f'{U:g}' for U in humidities)}" if humidities else "")
    missing = _missing(challenge, task, checks)
    remarks = [_set_aside(finding.check) for finding in failed if finding not in wrong][:1]
    if not wrong:
        main = min(right, key=lambda check: (-len(check.marked), check.table.h[0], -check.recipe.humidity))
        remarks += _constant_remarks(task, main)
        verdict, summary = (Verdict.INCOMPLETE, f"right {extent}") if missing else (Verdict.CORRECT, extent)
        summary = summary if _altitudes(checks).size else "begun"
        feedback = " ".join([*missing, *remarks])
        curve = _curve(task, [main] if task == 3 else right, _PLOTTED[task])
        return TaskResult(verdict, summary, feedback, highest, humidities, remarks=tuple(remarks), curve=curve)
    first = min(wrong, key=lambda finding: _first_wrong(finding.check).altitude_km)
    causes, check = first.explanation
    slip = _first_wrong(check)
    remarks += _constant_remarks(task, check, search=any(map(other_constants.is_cause, causes)))
    said = [cause for cause in causes if not other_constants.is_stated(cause, remarks)]
    count, total = (
        sum(int(flags.sum()) for c in checks for flags in getattr(c, part).values()) for part in ("wrong", "marked")
    )
    tally = "It is the only wrong value." if count == 1 else f"{count:,} of {total:,} values are wrong."
    where = f" for U = {check.recipe.humidity:g}" if task == 3 else ""
    value = "an error" if slip.found is None else f"{figures(slip.found)} {slip.unit}"
    opening = (
        f"At {_km(slip.altitude_km)}{where} the {slip.quantity} is {value}, not {figures(slip.expected)} {slip.unit}."
    )
    feedback = " ".join([opening, *(said if causes else [tally]), *remarks, *missing])
    curve = _curve(task, [check] if task == 3 else checks, slip.quantity, check)
    summary = (
        f"from {_km(slip.altitude_km)}; goes {extent}" if count > 1 else f"at {_km(slip.altitude_km)}; goes {extent}"
    )
    return TaskResult(Verdict.INCORRECT, summary, feedback, highest, humidities, slip, causes, tuple(remarks), curve)


def _is_done_elsewhere(challenge: Challenge, finding: Finding, right: list[Check]) -> bool:
    """A draft, or a what-if, does not spoil a finished answer that is right over the same ground."""
    check = finding.check
    if finding.task == 3 and check.table.humidity is not None:
        right = [other for other in right if other.recipe.humidity == check.recipe.humidity]
    elif finding.task == 3:  # unlabelled, it may be for a humidity of its own
        right = [
            other for other in right if other.table.sheet != check.table.sheet or other.table.file != check.table.file
        ]
        right = [other for other in right if other.recipe.humidity == check.recipe.humidity]
    # A copy of the layer table, with its few rows, is no answer to set against a student's own.
    right = [
        other for other in right if _altitudes([other]).size > min(len(challenge.layers) + 1, check.table.h.size - 1)
    ]
    if not right or _missing(challenge, finding.task, right):
        return False
    first = _first_wrong(check).altitude_km
    return bool(
        _altitudes(right).max() >= first and any(other.table.h[0] <= first <= other.table.h[-1] for other in right)
    )


def _set_aside(check: Check) -> str:
    slip = _first_wrong(check)
    return f"Another table, taken for a draft, is wrong at {place(slip)}."


def place(slip: WrongValue) -> str:
    return f"{slip.cell} of {slip.sheet or slip.file}"


def _altitudes(checks: Iterable[Check], quantity: str | None = None) -> Floats:
    parts = [c.table.h[flags] for c in checks for name, flags in c.marked.items() if quantity in (None, name)]
    return np.unique(np.concatenate([[], *parts]))


def _missing(challenge: Challenge, task: int, checks: list[Check]) -> list[str]:
    if task != 3:
        h = _altitudes(checks, _PLOTTED[task])
        layers = set(challenge.layer_at(h[h > SAME_KM]).tolist())
        lacking = [name for n, name in enumerate(challenge.layers[:LAYERS_REQUIRED]) if n not in layers]
        needed = _km(challenge.tops[LAYERS_REQUIRED - 1])
        return (
            [f"There is no {_PLOTTED[task]} in {_listed(lacking, 'or')}: the task goes to {needed}."] if lacking else []
        )
    needed_km, lacking, short = min(challenge["h_top"], _TASK_3_KM), [], []
    for quantity in (LAPSE_RATE, BOILING_POINT, DEW_POINT):
        h = _altitudes(checks, quantity)
        if quantity == DEW_POINT and not any(check.recipe.humidity for check in checks):
            continue  # dry air has none
        if not h.size:
            lacking.append(quantity)
        elif h.max() < _ABOUT * needed_km or h.size < 3:
            short.append(quantity)
    layered = LAPSE_RATE in lacking and any(check.recipe.reading is not Reading.SCHEME for check in checks)
    lacking = ["lapse rate of humid air" if layered and name == LAPSE_RATE else name for name in lacking]
    said = [f"There is no {_listed(lacking, 'or')}."] if lacking else []
    return said + ([f"The {_listed(short)} should go from sea level to about {_km(needed_km)}."] if short else [])


def _constant_remarks(task: int, check: Check, search: bool = True) -> list[str]:
    challenge = check.recipe.challenge
    start = other_constants.own_start(challenge, check.table.keeping(*check.marked))
    remarks = other_constants.remark(challenge, [start] if start else [])
    if search and task != 1 and check.marked:
        remarks += other_constants.remark(challenge, other_constants.rounder_constants(check))
    return remarks


def _expected(check: Check, quantity: str) -> Floats:
    """In the column's own unit. A boiling point follows whichever latent heat the student chose."""
    values = (check.expected if quantity == BOILING_POINT and not check.wrong[quantity][0] else check.given)[quantity]
    return check.table.columns[quantity].in_own_unit(np.exp(values) if quantity == PRESSURE else values)


def _first_wrong(check: Check) -> WrongValue:
    (row, quantity), table = check.first_wrong() or (0, ""), check.table
    series, expected = table.columns[quantity], float(_expected(check, quantity)[row])
    found = None if series.failed[row] else float(series.shown[row])
    cell = table.cell(quantity, row)
    return WrongValue(table.file, table.sheet, cell, quantity, float(table.h[row]), found, expected, series.unit.name)


def _curve(task: int, checks: list[Check], wanted: str, main: Check | None = None) -> Curve | None:
    """Tables for separate layers are joined into one curve."""
    quantity = next((name for name in (wanted, *RESULTS) if any(name in check.marked for check in checks)), None)
    if quantity is None:
        return None
    checks = [check for check in checks if quantity in check.marked]
    main = main or max(checks, key=lambda check: len(check.table.h))
    unit, parts = main.table.columns[quantity].unit, [main]
    for check in checks:
        low, high = check.table.h[0] + SAME_KM, check.table.h[-1] - SAME_KM
        apart = all(high < other.table.h[0] or low > other.table.h[-1] for other in parts)
        if apart and check is not main and check.table.columns[quantity].unit == unit:
            parts.append(check)
    parts.sort(key=lambda check: check.table.h[0])
    points = np.hstack(
        [
            np.array([c.table.h, c.table.columns[quantity].shown, _expected(c, quantity), c.wrong[quantity]])[
                :, c.marked[quantity]
            ]
            for c in parts
        ]
    )
    if not points.size:
        return None
    rows = np.union1d(spread(points.shape[1], _CURVE_ROWS), [points[3].argmax()])
    h, student, model = (tuple(map(float, column)) for column in points[:3, rows])
    shown = tuple(None if np.isnan(x) else x for x in student)
    return Curve(quantity, unit.name, main.recipe.humidity if task == 3 else None, h, shown, model)


def figures(number: float) -> str:
    """Enough of a number to compare by eye."""
    text = f"{number:,.0f}" if 1e4 <= abs(number) < 1e9 else f"{number + 0:,.5g}"
    return text.replace("-", "−")


def _km(h_km: float) -> str:
    return f"{round(h_km, 3) + 0:g} km".replace("-", "−")


def _listed(words: Iterable[str], joiner: str = "and") -> str:
    *others, last = words
    return f"{', '.join(others)} {joiner} {last}" if others else last
