"""The records that `score` hands on."""

from enum import Enum, auto
from typing import NamedTuple

from atmos_core.rubric.marks import Point


class Outcome(Enum):
    """They run from worst to best."""

    WRONG = auto()
    ABSENT = auto()
    FOLLOWS = auto()  # wrong, but only because an earlier value is
    RIGHT = auto()

    @property
    def earns(self) -> bool:
        return self in (Outcome.FOLLOWS, Outcome.RIGHT)


class Award(NamedTuple):
    point: Point
    outcome: Outcome


def worst(*outcomes: Outcome) -> Outcome:
    return min(outcomes, key=lambda outcome: outcome.value)
