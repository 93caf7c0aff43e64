"""Checks of the model against published figures."""

from collections.abc import Iterator, Mapping

from atmos_core.formula.functions import IF, IFERROR, SUM, is_same
from atmos_core.formula.labels import Label
from atmos_core.formula.tree import Cell, Expr, Range, as_expr
from atmos_core.inputs.templates import built_in
from atmos_core.model.atmosphere import LAYER_ROWS, Atmosphere
from atmos_core.model.example import Example
from atmos_core.status.checks import Check

# Dr Andrew French's example spreadsheet: the pressure in the middle and at the top of each layer, in Pa.
_BPHO_MG_R = 0.034171
_BPHO_PRESSURES = ((50479, 22604), (11110, 5461), (2146, 864))
# US Standard Atmosphere 1976: T in K and p in Pa at the top of each layer. The last T follows from the lapse rate;
# the table's own 186.87 K corrects for the air's changing composition.
_PUBLISHED_TOPS = (
    (216.65, 22632),
    (216.65, 5474.9),
    (228.65, 868.02),
    (270.65, 110.91),
    (270.65, 66.939),
    (214.65, 3.9564),
    (186.946, 0.3734),
)


class _Assumptions:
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


def bpho_figures(example: Example) -> Iterator[Check]:
    kind = "BPhO's example spreadsheet"
    assumed = _Assumptions("bpho", {cell.entry.follows: cell for cell in example.inputs.values()}, len(example.layers))
    yield Check(kind, "Mg/R", _BPHO_MG_R, example.Mg_R, 1.5e-5, assumed.hold("g_acc", "R_gas"))
    for n, (layer, pressures) in enumerate(zip(example.layers, _BPHO_PRESSURES, strict=True), 1):
        applies = assumed.hold("g_acc", f"lapse_{n}")
        for where, row, p in zip(("middle", "top"), (LAYER_ROWS // 2, -1), pressures, strict=True):
            yield Check(kind, f"Pressure at the {where} of layer {n} /Pa", p, layer.p.at(row), 0.5 / p, applies)


def published_layers(atmosphere: Atmosphere) -> Iterator[Check]:
    """Close with the standard's constants; looser with BPhO's, whose rounding costs 0.15 K and up to 1.1%."""
    kind, layers = "The published layer table (US Standard Atmosphere 1976)", atmosphere.layers[: len(_PUBLISHED_TOPS)]
    templates = [_Assumptions(name, atmosphere.inputs, len(layers)) for name in ("standard", "bpho")]
    for layer, published in zip(layers, _PUBLISHED_TOPS, strict=False):
        rows = ("Temperature", "K", layer.top.T, "T_sea", 1e-3), ("Pressure", "Pa", layer.top.p, "g_acc", 0.012)
        for (quantity, unit, found, first, loose), value in zip(rows, published, strict=True):
            standard, bpho = (assumed.hold(first, f"lapse_{layer.number}") for assumed in templates)
            what = f"{quantity} at the top of layer {layer.number} /{unit}"
            yield Check(kind, what, value, found, IF(standard, 1e-4, loose), IF(standard, True, bpho))
