"""When a published figure applies, so that a sheet can be checked against it."""

from collections.abc import Mapping

from atmos_core.formula.functions import IF, IFERROR, SUM, is_same
from atmos_core.formula.labels import Label
from atmos_core.formula.tree import Cell, Expr, Range, as_expr
from atmos_core.inputs.templates import built_in


class Assumptions:
    """Whether inputs still have the values that a published figure assumes: those of a built-in template."""

    def __init__(self, template: str, inputs: Mapping[str, Cell], layers: int) -> None:
        # Ordered so that each figure depends on one unbroken run of them.
        self._names = ["g_acc", "M_dry", "R_gas", "p_sea", "T_sea"]
        self._names += [f"{kind}_{n}" for n in range(1, layers + 1) for kind in ("top", "lapse")]
        self._differs = []
        for name in self._names:
            differs = IFERROR(IF(is_same(inputs[name], as_expr(built_in(template).values[name])), 0, 1), 1)
            self._differs.append(Cell(differs, label=Label(f"{inputs[name].name} differs from {template}")))

    def hold(self, first: str, last: str) -> Expr:
        return SUM(Range(self._differs[self._names.index(first) : self._names.index(last) + 1])).eq(0)
