"""The records that `select` hands on."""

from dataclasses import dataclass
from enum import Enum

from atmos_core.marking.collect.work import ResultsTable


class Reason(Enum):
    """Each value completes the sentence "It was not marked, because …"."""

    SOMEONE_ELSES = "it is labelled as someone else's, or as a comparison"
    EARLIER_VERSION = "there is a later version"
    GIVEN_TABLE = "it has only the layers' boundaries, like the table that was given"
    WORKING = "it is working"


@dataclass(frozen=True)
class SetAside:
    """Results that are not the answer. The table has just the columns that were set aside."""

    table: ResultsTable
    reason: Reason


@dataclass(frozen=True)
class Selection:
    """Every one of the `answers` is marked. Each has one column for a result, and its spares are altitudes only."""

    answers: list[ResultsTable]
    set_aside: list[SetAside]
    doubts: list[str]
