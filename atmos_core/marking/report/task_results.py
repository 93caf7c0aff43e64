"""The record of one task, with its words for the teacher."""

import math
from dataclasses import replace

from atmos_core.basics.quantity_names import LAPSE_RATE, PRESSURE, TEMPERATURE
from atmos_core.marking.collect.names import printable
from atmos_core.marking.diagnose.explaining import Diagnosis
from atmos_core.marking.judge.checking import TableCheck
from atmos_core.marking.judge.completeness import marked_altitudes
from atmos_core.marking.judge.findings import Judgement
from atmos_core.marking.records import TaskResult, Verdict, WrongValue
from atmos_core.marking.report.shown_values import curve, first_wrong
from atmos_core.marking.wording import figures, humidities, kilometres

_PLOTTED = {1: TEMPERATURE, 2: PRESSURE, 3: LAPSE_RATE}
_LONGEST_QUOTE = 30


def task_result(judgement: Judgement, diagnosis: Diagnosis) -> TaskResult:
    task, checks, main = judgement.task, judgement.checks, diagnosis.check
    if main is None:
        return TaskResult(judgement.verdict)
    if lowest := judgement.lowest_wrong:  # the diagnosis may have preferred another reading of that table
        checks = [main if check is lowest.check else check for check in checks]
    altitudes = marked_altitudes(checks)
    highest = float(altitudes.max(initial=0))
    used = tuple(sorted({check.way.humidity for check in checks if check.marked})) if task == 3 else ()
    extent = f"to {kilometres(highest)}" + (f", for {humidities(used)}" if used else "")
    remarks = tuple(remark.for_teacher for remark in diagnosis.remarks)
    result = TaskResult(judgement.verdict, extent, "", highest, used, remarks=remarks, missing=judgement.missing)
    if judgement.verdict is Verdict.INCORRECT:
        result = _incorrect(task, result, diagnosis, main, checks)
    else:
        result = replace(result, curve=curve(task, [main] if task == 3 else checks, _PLOTTED[task]))
    if judgement.verdict is Verdict.INCOMPLETE:
        result = replace(result, summary=f"but right {extent}" if altitudes.size else "but begun")
    return replace(result, feedback=" ".join(filter(None, [result.feedback, *result.remarks, *result.missing])))


def _incorrect(
    task: int, result: TaskResult, diagnosis: Diagnosis, main: TableCheck, checks: list[TableCheck]
) -> TaskResult:
    wrong, count = first_wrong(main), sum(check.wrong_count for check in checks)
    causes, height = tuple(cause.for_teacher for cause in diagnosis.causes), kilometres(wrong.altitude_km)
    where = f"At {height} for {humidities([main.way.humidity])}" if task == 3 else f"At {height}"
    said = [f"{where} the {wrong.quantity} is {_found(main, wrong)}, {_expected(wrong)}.", *causes]
    if not causes:
        tally = f"{count:,} of {sum(check.marked_count for check in checks):,} values are wrong, from no usual cause."
        said.append("It is the only wrong value." if count == 1 else tally)
    spoilt = {check.way.humidity for check in checks if check.wrong_count}
    if sound := [U for U in result.humidities if U not in spoilt]:
        said.append(f"The values for {humidities(sound)} are right.")
    return replace(
        result,
        summary=f"{'from' if count > 1 else 'at'} {height}; goes {result.summary}",
        feedback=" ".join(said),
        first_wrong=wrong,
        causes=causes,
        curve=curve(task, [main] if task == 3 else checks, wrong.quantity, main),
    )


def _found(check: TableCheck, wrong: WrongValue) -> str:
    if wrong.found is not None:
        return f"{figures(wrong.found)} {wrong.unit}"
    row, _ = check.first_wrong or (0, "")
    text = check.table.columns[wrong.quantity].texts.get(row)
    return f"“{printable(text)[:_LONGEST_QUOTE]}”" if text else "an error"


def _expected(wrong: WrongValue) -> str:
    return "but dry air has none" if math.isnan(wrong.expected) else f"not {figures(wrong.expected)} {wrong.unit}"
