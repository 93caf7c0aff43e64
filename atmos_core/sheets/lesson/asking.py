"""A question's record, and the model as a question's "do" leaves it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple, TypeAlias

from atmos_core.basics.errors import InputError
from atmos_core.formula.evaluate import Evaluator
from atmos_core.formula.tree import Expr
from atmos_core.inputs.catalogue import as_typed, is_a_question, what_if_inputs, what_if_reveal
from atmos_core.inputs.settings import Settings
from atmos_core.inputs.values import Value
from atmos_core.model.atmosphere import Atmosphere
from atmos_core.sheets.layers.page import layer_sheet_names
from atmos_core.sheets.what_if.model import WhatIf
from atmos_core.xlsx.names import unique_name

Edits: TypeAlias = Mapping[str, Value]
_WHOLE_PASCALS_FROM = 100  # as the sheets show them
_SO_THAT_A_HALF_ROUNDS_UP = 1 + 1e-12  # as it does on a sheet. Python would show 252.25 as 252.2


class LessonQuestion(NamedTuple):
    """One question. `edits` is its `do` as values to type, a stage at a time, of which the last may tidy up."""

    ask: str
    sheet: str
    do: str
    answer: str
    edits: Sequence[Edits] = ()


class NotHere(Exception):
    """The question makes no sense on this world, or with these constants."""


def only_if(makes_sense: bool) -> None:
    if not makes_sense:
        raise NotHere


class Rehearsal:
    """The model as it is built, after some edits. Whatever a teacher had last asked of a sheet is set aside."""

    def __init__(self, settings: Settings, edits: Edits | None = None) -> None:
        of_what_if = *what_if_inputs(settings.world), what_if_reveal(settings.world)
        asked = (name for name, entry in settings.inputs.items() if is_a_question(entry) or entry in of_what_if)
        usual = replace(settings, values={**settings.values, **{name: settings.defaults[name] for name in asked}})
        try:
            self.settings = usual.with_values(edits or {})
        except InputError:
            raise NotHere from None
        self.atmosphere, self._evaluator = Atmosphere(self.settings), Evaluator()

    def after(self, edits: Edits) -> "Rehearsal":
        return Rehearsal(self.settings, edits)

    def value(self, expr: Expr) -> Any:
        return self._evaluator.value(expr)

    def number(self, expr: Expr) -> float:
        """Returns the value, or raises NotHere where the sheet would hold words."""
        value = self.value(expr)
        only_if(isinstance(value, float))
        return float(value) * _SO_THAT_A_HALF_ROUNDS_UP

    def input(self, name: str) -> float:
        return float(self.settings.values[name])

    def what_if(self, edits: Edits) -> list[float]:
        """Returns the read-out of What if: T before and after, and then p before and after."""
        trial = self.after(edits)
        return [trial.number(each) for each in WhatIf(trial.atmosphere).read_out()]

    def tab(self, name: str) -> str:
        """Returns the name of one of our sheets, which gives way if a teacher's layer has the same one."""
        return unique_name(name, layer_sheet_names(self.settings.layers))


def pascals(p: float) -> str:
    only_if(p >= 0.1)  # any less is shown in standard form
    return f"{p:,.0f} Pa" if p >= _WHOLE_PASCALS_FROM else f"{p:.2f} Pa"


def km(h: float) -> str:
    return f"{as_typed(round(h, 3))} km"
