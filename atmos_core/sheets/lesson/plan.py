"""The lesson's parts, and the questions of each that make sense for a workbook."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import TypeAlias

from atmos_core.inputs.settings import Settings
from atmos_core.sheets.lesson import on_dry_air as dry
from atmos_core.sheets.lesson import on_water as water
from atmos_core.sheets.lesson.asking import LessonQuestion, NotHere, Rehearsal

_Ask: TypeAlias = Callable[[Rehearsal], LessonQuestion]

# The editions put the sheets' tabs in the order in which these first use them.
_PARTS: dict[str, Sequence[_Ask]] = {
    "The weight of the air": (dry.slab, dry.whole_weight, dry.colder_higher_up),
    "What if…?": (
        *(dry.hot_day, dry.half_gravity, dry.gas_to_undo_it, dry.helium),
        *(dry.earths_gravity, dry.twice_the_air, dry.no_lapse_rate, dry.tropics),
    ),
    "Why rising air cools": (
        *(water.dry_rate, dry.why_air_cools, dry.cooling_follows_gravity),
        *(water.damp_air, water.damp_air_on_a_hot_day, water.measured_rate),
    ),
    "High up": (water.tea, water.oxygen_on_everest, water.blood, dry.half_the_pressure),
    "Your turn": (water.step, dry.building_task_2, dry.your_turn),
}
_ON_EARTH_ONLY = (
    *(dry.tropics, water.dry_rate, water.damp_air, water.damp_air_on_a_hot_day, water.measured_rate),
    *(water.tea, water.oxygen_on_everest, water.blood, water.step),
)


def plan(settings: Settings) -> dict[str, list[LessonQuestion]]:
    """Returns the questions by the name of their part. A part with none is left out."""
    model = Rehearsal(settings)
    parts = {name: list(_that_make_sense(model, asks)) for name, asks in _PARTS.items()}
    return {name: questions for name, questions in parts.items() if questions}


def _that_make_sense(model: Rehearsal, asks: Sequence[_Ask]) -> Iterator[LessonQuestion]:
    for ask in asks:
        if model.settings.is_earth or ask not in _ON_EARTH_ONLY:
            with suppress(NotHere):
                yield ask(model)
