"""The numbers in a student's work that were not taken as results, and why."""

from dataclasses import dataclass
from enum import Enum


class Why(Enum):
    """Each value completes the sentence "It was not marked, because …"."""

    WORKING = "it is working"
    OTHER_QUANTITY = "it is not a result that the tasks ask for"
    CONVERSION = "it repeats another column in another unit"
    ADDED_TO_STARTER = "it is not one of the starter's own columns"
    UNKNOWN_UNIT = "its unit is not known"
    UNLIKE_ITS_HEADING = "neither its heading nor its values show plainly what it is"
    UNKNOWN_HEADING = "its heading is not known"
    NO_HEADING = "it has no heading"
    NO_ALTITUDE = "it has no column of altitudes that could be read"
    NO_RESULTS = "none of its columns is a result that could be read"
    HIDDEN = "it is on a hidden sheet"

    @property
    def is_understood(self) -> bool:
        """True if the numbers are known not to be an answer. Any others may be one."""
        return self in (Why.WORKING, Why.OTHER_QUANTITY, Why.CONVERSION)


@dataclass(frozen=True)
class UnmarkedColumn:
    """A column of numbers in a table of results. `quantity` is what its heading suggests, if anything."""

    heading: str
    column: int  # counting from 0, as a WrittenColumn's does
    why: Why
    quantity: str | None = None
    unknown_unit: str = ""


@dataclass(frozen=True)
class UnmarkedTable:
    """A block of numbers that gave no table of results."""

    file: str
    sheet: str
    cells: str  # such as "A2:C12"
    headings: tuple[str, ...]
    why: Why
    unknown_unit: str = ""
    columns: tuple[UnmarkedColumn, ...] = ()  # those beside the altitudes, if it has altitudes
    length: int = 0  # of its longer side

    @property
    def is_understood(self) -> bool:
        """True if each of its columns is known not to be an answer."""
        return self.why is Why.NO_RESULTS and all(column.why.is_understood for column in self.columns)
