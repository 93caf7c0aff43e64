"""An input's cell."""

from atmos_core.formula.labels import Label
from atmos_core.formula.tree import Cell, Operand
from atmos_core.inputs.catalogue import Input


class InputCell(Cell):
    """Wherever it is placed, it is yellow, checks what is typed, and counts towards `input_status`."""

    def __init__(self, entry: Input, value: Operand, default: Operand) -> None:
        super().__init__(value, entry.name, Label(entry.meaning, entry.unit))
        self.entry = entry
        self.default = default
