"""Marks made-up work whose truth is known, and counts what the marking gets wrong.

python -m scripts.marking_sweep [pieces of each kind] [first seed]
"""

import re
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from atmos_core import mark
from atmos_core.marking.records import StudentResult
from tests.support.classes.awkward import make_awkward_work
from tests.support.classes.work import Work, make_work
from tests.support.records import is_named, record_of

KINDS = ("honest", "rounder", "single", "double", "unknown")
FAULTS = ("honest work failed", "false cause", "false remark", "false, with no doubt")
HIDDEN, OTHER = "only of hidden work", "of another kind"  # the scheme of marks asks for the first kind of doubt
_WORTH_PRINTING = (*FAULTS, "U inexact")
# Each of these is as true an account of the mistake as its own record is.
_ALSO_TRUE = {"sign of L, where it warms": "another lapse rate", "one law": "one lapse rate"}


def outcome(work: Work, kind: str, result: StudentResult) -> str:
    """Returns what became of one piece of plain work."""
    tasks = [result.tasks[task] for task in work.tasks]
    causes = [cause for task in result.tasks.values() for cause in task.causes]
    remarks = [remark for task in tasks for remark in task.remarks]
    is_incorrect = any(task.verdict == "Incorrect" for task in result.tasks.values())
    if kind in ("honest", "rounder") and (is_incorrect or any(task.verdict != "Correct" for task in tasks)):
        return "honest work failed"
    if kind == "honest":
        return "false remark" if remarks else "passed" if tasks[-1].humidities == work.humidities else "U inexact"
    if kind == "rounder":
        true = [text for text in remarks if re.search(work.rounder, text)]
        return "false remark" if len(true) < len(remarks) else "named" if true else "not named"
    records = [record_of(each) for name in work.mistakes for each in (name, _ALSO_TRUE.get(name, name))]
    if not all(any(record and is_named(record, cause) for record in records) for cause in causes):
        return "false cause"
    if any(" is " in remark and "g is 10" not in remark and "geometric" not in remark for remark in remarks):
        return "false remark"
    return "named" if causes else "not named" if is_incorrect else "within the tolerance"


def _said(result: StudentResult) -> str:
    verdicts = " | ".join(f"{task.verdict} {task.summary}" for task in result.tasks.values())
    return " ".join([verdicts, result.feedback, *result.doubts])


def _doubt_of(result: StudentResult) -> str:
    if not result.doubts:
        return ""
    return HIDDEN if all(doubt.startswith("Zeros or errors") for doubt in result.doubts) else OTHER


def sweep(seeds: range) -> Iterator[tuple[str, str, str, str]]:
    """Yields the kind, the outcome, the kind of doubt if any, and a description. Odd seeds do Task 3."""
    for seed in seeds:
        for kind in KINDS:
            with tempfile.TemporaryDirectory() as folder:
                work = make_work(seed, Path(folder), kind, humid=bool(seed % 2))
                (result,) = mark(folder)
            about = f"seed {seed}, {' and '.join(work.mistakes) or kind}: {_said(result)}"
            yield kind, outcome(work, kind, result), _doubt_of(result), about
        with tempfile.TemporaryDirectory() as folder:
            layout, truth = make_awkward_work(seed, Path(folder))
            (result,) = mark(folder)
        is_true = [task.verdict for task in result.tasks.values()] == truth
        found = "true" if is_true else "false, with a doubt" if result.doubts else "false, with no doubt"
        yield "awkward", found, _doubt_of(result), f"seed {seed}, {layout}, {truth}: {_said(result)}"


def main(count: int = 500, first: int = 0) -> int:
    tally, doubted = Counter[tuple[str, str]](), Counter[tuple[str, str]]()
    for kind, result, doubt, description in sweep(range(first, first + count)):
        tally[kind, result] += 1
        doubted[kind, doubt] += 1
        if result in _WORTH_PRINTING or (kind == "single" and result != "named") or (kind == "honest" and doubt):
            print(f"{result}: {description}", flush=True)
    for kind in (*KINDS, "awkward"):
        counts = ", ".join(f"{n} {result}" for (each, result), n in tally.most_common() if each == kind)
        print(f"{kind}: {counts}. Doubts: {doubted[kind, HIDDEN]} {HIDDEN}, {doubted[kind, OTHER]} {OTHER}.")
    return any(result in FAULTS for _, result in tally)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
