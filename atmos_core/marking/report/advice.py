"""What a student is told of one task: what was right, the first thing to mend, and how."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from atmos_core.marking.diagnose.explaining import Diagnosis
from atmos_core.marking.records import TaskResult, Verdict, WrongValue
from atmos_core.marking.score.awards import Award, Outcome
from atmos_core.marking.wording import figures, kilometres, listed, place

_NO_CAUSE = "No usual mistake gives this value. Work its row out by hand, and compare each step with your formula."


class Advice(NamedTuple):
    """Each is some paragraphs, and may have none."""

    right: tuple[str, ...] = ()
    to_mend: tuple[str, ...] = ()
    how: tuple[str, ...] = ()
    further: tuple[str, ...] = ()


def advice_on(task: TaskResult, diagnosis: Diagnosis, awards: Sequence[Award]) -> Advice:
    if task.verdict is Verdict.UNREADABLE:
        return Advice(further=("No values could be read for this task. The foot of this page says why.",))
    if task.verdict is Verdict.NOT_ATTEMPTED:
        return Advice(further=("No values were found for this task.",))

    def sentence(lead: str, outcome: Outcome) -> tuple[str, ...]:
        points = [award.point.words for award in awards if award.outcome is outcome]
        return (f"{lead} {listed(points)}.",) if points else ()

    right = sentence("You have marks for", Outcome.RIGHT)
    right += sentence("These follow rightly from your own earlier values, so they have marks too:", Outcome.FOLLOWS)
    further = (*(remark.for_student for remark in diagnosis.remarks), *task.missing)
    further += () if task.missing else sentence("For more marks, add", Outcome.ABSENT)
    if not task.first_wrong:
        return Advice(right, further=further)
    how = " ".join(cause.for_student for cause in diagnosis.causes) or _NO_CAUSE
    return Advice(right, tuple(_to_mend(task.first_wrong)), (f"How: {how}",), further)


def _to_mend(wrong: WrongValue) -> Iterator[str]:
    yield f"Mend this first: the {wrong.quantity} at {kilometres(wrong.altitude_km)}, in {place(wrong)}."
    found = "no number" if wrong.found is None else f"{figures(wrong.found)} {wrong.unit}"
    expected = "none" if math.isnan(wrong.expected) else f"{figures(wrong.expected)} {wrong.unit}"
    yield f"Found: {found}. Expected: {expected}."
