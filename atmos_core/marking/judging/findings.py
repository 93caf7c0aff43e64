"""What each table is an attempt at, what is wrong with it, and why."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from atmos_core.inputs.catalogue import HUMIDITIES
from atmos_core.marking.challenge import Challenge
from atmos_core.marking.judging import humidity, other_constants, plain_causes, slips
from atmos_core.marking.judging.checking import (
    Check,
    check_dry,
    has_layer_rates,
    humid_checks,
    likely_humidities,
    looks_humid,
)
from atmos_core.marking.judging.diagnosis import Diagnosis, Trial, agreed
from atmos_core.marking.judging.rerun import Reading
from atmos_core.marking.work import BOILING_POINT, LAPSE_RATE, Table
from atmos_core.tables.units import PRESSURE, TEMPERATURE

_JUDGED = {1: (TEMPERATURE, LAPSE_RATE), 2: (PRESSURE,)}


@dataclass(frozen=True, eq=False)
class Finding:
    """One table's part in one task. `explain` is put off, since only a task's first wrong value needs it."""

    task: int
    check: Check
    explain: Callable[[], tuple[str, ...]] = tuple
    lent: bool = False  # it is part of another task's table, and counts only if this task has none of its own

    @cached_property
    def causes(self) -> tuple[str, ...]:
        return self.explain() if self.check.wrong_count else ()


def findings(challenge: Challenge, table: Table) -> list[Finding]:
    if 3 not in challenge.tasks or (table.task_is_certain and table.task != 3):
        return _dry(challenge, table) if table.keeping(TEMPERATURE, PRESSURE).results else []
    if looks_humid(challenge, table):
        return _with_loans(challenge, _humid(challenge, table))
    dry = _dry(challenge, table)
    if table.task_is_certain:
        return [_humid(challenge, table)]
    if not any(finding.check.wrong_count for finding in dry):
        return dry
    # T and P alone may be the scheme's. A pressure alone is too like that of dry air to tell.
    hinted = table.task == 3 or (table.task is None and table.humidity is not None)
    if hinted or any(finding.task == 1 and finding.check.wrong_count for finding in dry):
        humid = _humid(challenge, table, layers=hinted)
        if humid.check.passes:
            return _with_loans(challenge, humid)
        unexplained = table.task not in (1, 2) and not any(finding.causes for finding in dry)
        if unexplained and (table.task == 3 or table.stepped or humid.causes == (slips.COARSE_STEP,)):
            return [humid]
    return dry


def _with_loans(challenge: Challenge, humid: Finding) -> list[Finding]:
    """A table that follows the layers shows Task 1 too, and Task 2 if its air is dry or as good as dry."""
    table, recipe = humid.check.table, humid.check.recipe
    air = table.keeping(TEMPERATURE, PRESSURE)
    if recipe.reading is Reading.SCHEME or table.task_is_certain or not air.results:
        return [humid]
    loans = (replace(finding, lent=True) for finding in _dry(challenge, air))
    return [humid, *(loan for loan in loans if loan.task == 1 or not (recipe.humidity and loan.check.wrong_count))]


def _best_columns(table: Table, checked: Callable[[Table], Check]) -> Check:
    """Of two columns that could be the same result, the one that is nearer to right is the student's answer."""
    best = checked(table)
    for quantity, spare in table.spares:
        if best.wrong_count or not _count(best):
            other = checked(best.table.with_column(quantity, spare))
            best = other if other.wrong_count < best.wrong_count and _count(other) >= _count(best) / 2 else best
    return best


def _count(check: Check) -> int:
    return sum(int(flags.sum()) for flags in check.marked.values())


def _dry(challenge: Challenge, table: Table) -> list[Finding]:
    whole = _best_columns(table.keeping(TEMPERATURE, PRESSURE, LAPSE_RATE), lambda each: check_dry(challenge, each))

    def finding(task: int) -> Finding:
        check = whole.concerning(*_JUDGED[task])
        # A pressure may be worked out apart from the temperatures, so it is no evidence about them.
        evidence = whole if task == 2 else replace(whole, table=whole.table.keeping(TEMPERATURE))

        def is_right(other: Table) -> bool:
            return check_dry(challenge, other).concerning(*_JUDGED[task]).passes

        def explain() -> tuple[str, ...]:
            return plain_causes.mislabelled(check, is_right) or _rerun_causes([check], [evidence], humid=False)

        return Finding(task, check, explain)

    tasks = [task for task, (quantity, *_) in _JUDGED.items() if quantity in table.columns]
    if table.task_is_certain:
        tasks = [task for task in tasks if task == table.task or (table.task, tasks) == (2, [1])]
        if (table.task, tasks) == (2, [1]):  # begun, with no pressures yet
            return [Finding(2, whole.concerning())]
    return list(map(finding, tasks))


def _rerun_causes(checks: list[Check], evidence: list[Check], humid: bool) -> tuple[str, ...]:
    trials: list[Trial] = []
    for check, whole in zip(checks, evidence, strict=True):
        trials += Diagnosis(check, whole, humid).trials()
    return agreed(trials) or (() if trials else _constant_causes(checks[0]) or plain_causes.in_one_layer(checks[0]))


def _constant_causes(check: Check) -> tuple[str, ...]:
    """Several rounder constants at once, if they leave nothing wrong."""
    changes = other_constants.shared(other_constants.rounder_constants(check))
    if not changes:
        return ()
    challenge = check.recipe.challenge
    changes |= other_constants.own_start(challenge, check.table)
    recipe, causes = replace(check.recipe, challenge=challenge.changed(changes)), map(other_constants.cause, changes)
    trial = Diagnosis(check, check, check.recipe.reading is Reading.SCHEME).attempt(recipe, frozenset(causes))
    return agreed([trial] if trial else [])


def _humid(challenge: Challenge, table: Table, layers: bool = True) -> Finding:
    table = _with_humid_lapse_rate(challenge, table)
    if not table.results:
        return Finding(3, check_dry(challenge, table))
    failures: list[Check] = []

    def checked(each: Table) -> Check:
        attempts = _attempts(challenge, each, layers)
        failures.extend(attempts)
        return min(attempts, key=_badness)

    best = _best_columns(table, checked)
    if not best.wrong_count:
        return Finding(3, best)
    rivals = [check for check in failures if check.table is best.table]
    return _explained(challenge, best, rivals, layers)


def _explained(challenge: Challenge, best: Check, rivals: list[Check], layers: bool) -> Finding:
    table = best.table

    def is_right(other: Table) -> bool:
        return any(check.passes for check in _attempts(challenge, other, layers))

    def explain() -> tuple[str, ...]:
        # One for each reading and humidity, unless the temperatures plainly follow another reading.
        tried = {(check.recipe.reading is Reading.SCHEME, check.recipe.humidity): check for check in rivals[::-1]}
        likely = [table.humidity] if table.humidity is not None else [u for u, *_ in likely_humidities(challenge, table)]
        checks = [c for (_, U), c in tried.items() if U in likely and _lowest_wrong_T(c) >= _lowest_wrong_T(best) / 3]
        checks = sorted(checks, key=_badness) or [best]
        return plain_causes.mislabelled(best, is_right) or _rerun_causes(checks, checks, humid=True)

    finding = Finding(3, best, explain)
    if table.humidity is not None:
        unlabelled = min(_attempts(challenge, replace(table, humidity=None), layers), key=_badness)
        # Without a dew point, a mixing ratio that is wrong looks just like a right one for another humidity.
        dew, lapse = (estimate(challenge, table) for estimate in (humidity.from_dew_point, humidity.from_lapse_rate))
        borne_out = bool(dew) and (unlabelled.passes or (bool(lapse) and abs(dew[0] - lapse[0]) < 0.02))
        if unlabelled.passes and table.humidity_is_certain:
            return Finding(3, best, lambda: (not borne_out and finding.causes) or (slips.OTHER_HUMIDITY,))
        if borne_out and abs(dew[0] - table.humidity) > 0.02 and table.humidity_is_certain:
            return Finding(3, best)
        if not table.humidity_is_certain and _badness(unlabelled) < _badness(best):
            if borne_out or not finding.causes or unlabelled.recipe.humidity == 1:
                return _humid(challenge, replace(table, humidity=None), layers)
    return finding


def _attempts(challenge: Challenge, table: Table, layers: bool) -> list[Check]:
    """Checks against each honest recipe in turn, up to the first that passes."""
    attempts = []
    for check in _checks(challenge, table, layers):
        attempts.append(check)
        if check.passes:
            break
    return attempts


def _checks(challenge: Challenge, table: Table, layers: bool) -> Iterator[Check]:
    if table.humidity is not None:
        yield from humid_checks(challenge, table, [table.humidity], layers)
        return
    estimates = likely_humidities(challenge, table)
    first = list(dict.fromkeys(U for U, *_ in estimates))
    yield from humid_checks(challenge, table, first, layers)
    others = [U for found in estimates for U in found[1:]]
    if table.results.keys() <= {TEMPERATURE, PRESSURE, BOILING_POINT} and layers:
        others += [challenge[f"U_{n}"] for n in range(1, HUMIDITIES + 1)]
    yield from humid_checks(challenge, table, [U for U in dict.fromkeys(others) if U not in first], layers)


def _badness(check: Check) -> tuple[bool, float, float]:
    """Work that goes wrong higher up is nearer to the recipe."""
    first = check.first_wrong()
    lowest = check.table.h[first[0]] if first else np.inf
    return not check.passes, -round(float(min(_lowest_wrong_T(check), 12))), check.wrong_count / max(_count(check), 1) - min(lowest, 12)


def _lowest_wrong_T(check: Check) -> float:
    wrong = check.wrong.get(TEMPERATURE)
    return float(min(check.table.h[wrong].min(initial=12), 12)) if wrong is not None else 12


def _with_humid_lapse_rate(challenge: Challenge, table: Table) -> Table:
    """The layers' own lapse rate is a working column here. One that is shown as a gradient is turned over."""
    if LAPSE_RATE not in table.columns:
        return table
    others = tuple(spare for spare in table.spares if spare[0] != LAPSE_RATE)
    options = [table.columns[LAPSE_RATE], *(series for name, series in table.spares if name == LAPSE_RATE)]
    views = (table.keeping().with_column(LAPSE_RATE, series) for series in options)
    humid = [v.columns[LAPSE_RATE] for v in views if not (has_layer_rates(challenge, v) and check_dry(challenge, v).passes)]
    if not humid:
        return table.keeping(*table.results.keys() - {LAPSE_RATE})
    if np.nanmax(humid[0].values, initial=-1) < 0 < np.isfinite(humid[0].values).sum():
        humid[0] = replace(humid[0], unit=replace(humid[0].unit, divisor=-humid[0].unit.divisor))
    return replace(table, spares=(*others, *((LAPSE_RATE, s) for s in humid[1:]))).with_column(LAPSE_RATE, humid[0])
