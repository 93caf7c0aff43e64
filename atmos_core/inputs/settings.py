"""Everything that decides what a workbook holds."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Self, TypeAlias

from atmos_core.inputs.catalogue import Input, all_inputs
from atmos_core.inputs.values import Value, checked, known_name

Rows: TypeAlias = Sequence[Sequence[Value | None]]


@dataclass(frozen=True)
class Settings:
    layers: tuple[str, ...]
    defaults: Mapping[str, Value]
    values: Mapping[str, Value]  # an input that follows another is absent, unless it has been typed over
    # What a user put in each area, by the area's name. One that is absent holds its example.
    pasted: Mapping[str, Rows] = field(default_factory=dict)

    @property
    def inputs(self) -> dict[str, Input]:
        return all_inputs(len(self.layers))

    @property
    def changed(self) -> list[str]:
        return [name for name in self.inputs if self.values.get(name) != self.defaults.get(name)]

    def with_values(self, given: Mapping[str, object]) -> Self:
        values = dict(self.values)
        for typed, value in given.items():
            name = known_name(typed, self.inputs)
            values[name] = checked(self.inputs[name], value)
        return replace(self, values=values)
