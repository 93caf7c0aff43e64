"""From the rubric's mistakes to the starter's stored slips."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

import numpy as np

from atmos_core.basics.arrays import Flags, Floats
from atmos_core.inputs.catalogue import as_typed
from atmos_core.rubric.challenge import Challenge
from atmos_core.rubric.choices import FREEZING_POINT, LISTED_EXTREMES, NO_VAPOUR
from atmos_core.rubric.forms import Forms, with_constants
from atmos_core.rubric.mistakes import MISTAKES
from atmos_core.rubric.mistakes.anywhere import OTHER_CONSTANT, ROUND_G, other_constant
from atmos_core.rubric.mistakes.in_the_table import WRONG_UNIT
from atmos_core.rubric.mistakes.record import Suspect, suspects
from atmos_core.sheets.starter.stored_ranges import Asked, Band, Slip

# A student who makes a mistake makes honest choices too, so each mistake is run with each of these.
USUAL_CHOICES: tuple[Forms, ...] = (
    (),
    *((form,) for form in LISTED_EXTREMES),
    (with_constants(T_zero=FREEZING_POINT.most), *NO_VAPOUR.forms),
)
_ROWS_EITHER_WAY = 2  # of the row where a mistake first shows, since rounding and other choices can move that


def known_suspects(challenge: Challenge) -> Iterator[Suspect]:
    """Yields single mistakes first, with their words filled in."""
    round_g = other_constant("g_acc", ROUND_G, as_typed(challenge["g_acc"]))
    for suspect in suspects(mistake for mistake in MISTAKES if mistake.in_starter):
        yield suspect._replace(mistakes=(round_g,)) if suspect.mistakes == (OTHER_CONSTANT,) else suspect


def near_first(wrong: Flags) -> Flags:
    """Returns, for each case, the rows round the first that is wrong."""
    rows = np.arange(len(wrong))[:, None]
    near: Flags = wrong.any(axis=0) & (np.abs(rows - wrong.argmax(axis=0)) <= _ROWS_EITHER_WAY)
    return near


def is_wrong(band: Band, asked: Asked) -> Flags:
    """True where some of a band is in none of the right ones."""
    wrong: Flags = np.all([band.is_not_inside(right) for right in asked.bands], axis=0)
    return wrong


def as_slips(in_units: Iterable[Slip], found: Iterable[tuple[Suspect, int, Band]]) -> list[Slip]:
    """Returns the slips, given what each suspect gives in a column.

    The simplest cause of a value keeps it: a wrong unit, then a single mistake, and then several together.
    """
    units = list(in_units)
    singles: list[Slip] = []
    several: list[Slip] = []
    for suspect, column, band in found:
        is_single = len(suspect.mistakes) == 1
        simpler = units if is_single else units + singles
        is_taken = np.any([band.overlaps(each.band) for each in simpler if each.column == column], axis=0)
        advice = " ".join(mistake.for_student for mistake in suspect.mistakes)
        (singles if is_single else several).append(
            Slip(suspect.mistakes[0].nudge, advice, column, band.where(~is_taken))
        )
    return units + singles + several


def wrong_units(column: int, asked: Asked, name: str, units: Mapping[str, Callable[[Floats], Floats]]) -> list[Slip]:
    """Returns a slip for each other unit, given with its conversion from the column's. They show in the first row."""
    right: Sequence[Floats] = [side for band in asked.bands for side in band]
    first_row = np.arange(len(right[0]))[:, None] == 0
    slips = []
    for unit, convert in units.items():
        words = WRONG_UNIT.filled_in(quantity=name, used=unit, stated=asked.label.unit)
        slips.append(Slip(words.nudge, words.for_student, column, Band.holding(*map(convert, right)).where(first_row)))
    return slips
