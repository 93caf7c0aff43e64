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
from scripts.classes.work import Work, make_work

KINDS = ("honest", "rounder", "single", "double", "unknown")
FAULTS = ("honest work failed", "false cause", "false remark")


def outcome(work: Work, kind: str) -> tuple[str, str]:
    """What became of one piece of work, and what the teacher was told."""
    (result,) = mark(work.path.parent)
    tasks = [result.tasks[task] for task in work.tasks]
    said = " | ".join(f"{task.verdict} {task.summary}" for task in result.tasks.values()) + f" {result.feedback}"
    causes = [cause for task in result.tasks.values() for cause in task.causes]
    remarks = [remark for task in tasks for remark in task.remarks]
    if kind == "honest":
        others = [task for task in result.tasks.values() if task.verdict == "Incorrect"]
        if others or any(task.verdict != "Correct" for task in tasks):
            return "honest work failed", said
        return "false remark" if remarks else "passed" if tasks[-1].humidities == work.humidities else "U inexact", said
    if kind == "rounder":
        true = [text for text in (*remarks, *causes) if re.search(work.rounder, text)]
        return "false remark" if len(true) < len(remarks) + len(causes) else "named" if true else "not named", said
    if not all(any(words in cause for words in work.true_words) for cause in causes):
        return "false cause", said
    remarks = [remark for remark in remarks if "taken for a draft" not in remark]  # it is true that it is wrong
    if any("g is 10" not in remark or "g = 10" not in work.mistakes for remark in remarks):
        return "false remark", said
    failed = any(task.verdict == "Incorrect" for task in result.tasks.values())
    return "named" if causes or remarks else "not named" if failed else "not noticed", said


def sweep(seeds: range) -> Iterator[tuple[str, str, str]]:
    """The kind, the outcome and a description, for each seed's work of every kind. Odd seeds do Task 3."""
    for seed in seeds:
        for kind in KINDS:
            with tempfile.TemporaryDirectory() as folder:
                work = make_work(seed, Path(folder), kind, humid=bool(seed % 2))
                result, said = outcome(work, kind)
                yield kind, result, f"seed {seed}, {' and '.join(work.mistakes) or kind}: {said}"


def main(count: int = 500, first: int = 0) -> int:
    tally = Counter[tuple[str, str]]()
    for kind, result, description in sweep(range(first, first + count)):
        tally[kind, result] += 1
        if result in FAULTS or (kind in ("honest", "single") and result not in ("named", "passed")):
            print(f"{result}: {description}", flush=True)
    for kind in KINDS:
        print(f"{kind}: " + ", ".join(f"{n} {result}" for (each, result), n in tally.most_common() if each == kind))
    return any(result in FAULTS for _, result in tally)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
