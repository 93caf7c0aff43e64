"""Marking a folder, student by student."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np

from atmos_core.basics.errors import InputError
from atmos_core.marking.collect.downloads import HandIn, download_at
from atmos_core.marking.collect.submissions import Submission, read_submission
from atmos_core.marking.diagnose.explaining import diagnose
from atmos_core.marking.judge.verdicts import judge
from atmos_core.marking.report.student_results import Marked, marked_student
from atmos_core.marking.report.whole_class import set_against_each_other
from atmos_core.marking.score import score
from atmos_core.marking.select.choosing import select
from atmos_core.rubric.challenge import Challenge


class MarkedClass(NamedTuple):
    layout: str
    students: list[Marked]


def mark_all(challenge: Challenge, path: Path, progress: Callable[[str], None] = lambda stage: None) -> MarkedClass:
    (layout, hand_ins), students = download_at(path), []
    for number, hand_in in enumerate(hand_ins, 1):
        progress(f"Marking {number} of {len(hand_ins)}")
        if marked := _marked(challenge, hand_in):
            students.append(marked)
    if not students:
        raise InputError(f"{path} holds only this program's own files. Give the folder of the students' work.")
    return MarkedClass(layout, set_against_each_other(students))


def _marked(challenge: Challenge, hand_in: HandIn) -> Marked | None:
    """Returns one student's results, or None for a file of the teacher's that lies in the same folder."""
    with np.errstate(all="ignore"):  # a mistake may well overflow
        try:
            work = read_submission(challenge, hand_in)
            return None if work.is_the_teachers else _through_the_stages(challenge, work)
        except (ArithmeticError, LookupError, ValueError) as fault:  # one strange file must not stop the class
            refusal = f"This program failed on {hand_in.path.name} ({fault!r}). Please report the fault."
            return _through_the_stages(challenge, Submission(hand_in, refusals=[refusal]))


def _through_the_stages(challenge: Challenge, work: Submission) -> Marked:
    selection = select(work.tables, challenge.tops, challenge.is_earth)
    judged = judge(challenge, selection.answers)
    diagnoses = {task: diagnose(judgement) for task, judgement in judged.tasks.items()}
    awards = score(challenge, judged.tasks, diagnoses)
    return marked_student(challenge, work, selection, judged, diagnoses, awards)
