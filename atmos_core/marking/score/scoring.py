"""One task's marks."""

from atmos_core.marking.judge.findings import Judgement
from atmos_core.marking.score.awards import Award
from atmos_core.marking.score.dry import dry_awards
from atmos_core.marking.score.humid import humid_awards
from atmos_core.rubric.challenge import Challenge


def score(challenge: Challenge, judgement: Judgement) -> list[Award]:
    """Returns what became of each of the task's marks, in the scheme's order."""
    return (humid_awards if judgement.task == 3 else dry_awards)(challenge, judgement)
