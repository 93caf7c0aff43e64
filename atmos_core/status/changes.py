"""Which of the model's inputs have changed, and from what, in words for the status bar."""

from collections.abc import Iterable

from atmos_core.formula.functions import COUNT, IF, IFERROR, INDEX, ROUND, SMALL
from atmos_core.formula.labels import Label
from atmos_core.formula.tree import Cell, Expr, Range, as_expr
from atmos_core.inputs.catalogue import EMPTY, as_typed
from atmos_core.inputs.cell import InputCell

_MOST_NAMED = 3  # as many as one line holds
_TOO_SMALL_TO_SPELL = 0.001  # programs differ in how they turn such numbers into text


class Changes:
    """The changed inputs. `each` and `rows` have a cell for each input, and `words` names the first few."""

    def __init__(self, cells: Iterable[InputCell]) -> None:
        self.each = [
            Cell(
                IFERROR(IF(cell.differs_from(cell.default), _change_in(cell), ""), ""),
                label=Label(f"Change in {cell.name}"),
            )
            for cell in cells
        ]
        self.rows = [
            Cell(IF(change.eq(""), "", row), label=Label(f"{row}, if it has changed"))
            for row, change in enumerate(self.each, 1)
        ]
        count = Cell(COUNT(Range(self.rows)), label=Label("Number of changes"))

        def named(n: int) -> Expr:
            return INDEX(Range(self.each), SMALL(Range(self.rows), n))

        words = IF(count > 0, named(1), "")
        for n in range(2, _MOST_NAMED + 1):
            words &= IF(count >= n, "; " & named(n), "")
        more = IF(count > _MOST_NAMED, "; and " & count - _MOST_NAMED & " more", "")
        self.words = Cell(words & more, label=Label("What has changed"))


def _change_in(cell: InputCell) -> Expr:
    entry, default = cell.entry, cell.default

    def spelt(number: Expr) -> Expr:
        return ROUND(number, 7 if entry.low > 0 else 4)

    if entry.high <= _TOO_SMALL_TO_SPELL:
        return as_expr(entry.spoken)
    unit = f" {entry.unit}".rstrip()
    if isinstance(default, Expr) or default == EMPTY:  # it was following another input
        return f"{entry.spoken} to " & spelt(cell) & unit
    new = spelt(cell) & unit if unit else spelt(cell)
    return f"{entry.spoken} from {as_typed(default)} to " & new
