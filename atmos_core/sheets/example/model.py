"""BPhO's example: three layers with constants of their own, in formulas that read like its printed equations."""

from collections.abc import Iterator
from typing import NamedTuple

from atmos_core.formula.functions import IF, IFERROR
from atmos_core.formula.labels import THREE, TWO, Label
from atmos_core.formula.tree import Cell, Column, Expr, Operand
from atmos_core.inputs.catalogue import EXAMPLE
from atmos_core.model import quantities as q
from atmos_core.model.atmosphere import LAYER_ROWS, LEVEL_LABELS, MG_R, Atmosphere, Layer
from atmos_core.model.published import Assumptions
from atmos_core.model.validity import layer_rules
from atmos_core.physics import dry_air
from atmos_core.physics.climbing import Level, walk_up_layers
from atmos_core.physics.constants import Constants
from atmos_core.physics.dry_air import Base
from atmos_core.physics.laws import Laws
from atmos_core.status.checks import Check
from atmos_core.status.inputs import Rule, all_hold, bounds_rule

NO_VALUE = "no value"
_FINISH_LABELS = {"T": Label("Tfinish", "K"), "p": Label("pfinish", "Pa")}
_AS_PRINTED = Laws(pressure=lambda k, at, T: dry_air.pressure_as_printed(k, at.base, at.h_km))
# Dr Andrew French's example spreadsheet: the pressure in the middle and at the top of each layer, in Pa.
_BPHO_MG_R = 0.034171
_BPHO_PRESSURES = ((50479, 22604), (11110, 5461), (2146, 864))


class ExampleLayer(NamedTuple):
    layer: Layer
    start: Level
    n: Cell
    H: Cell
    z: Column
    T: Column
    p: Column


class Example:
    """The example's cells. While any of its inputs is bad, every result holds words."""

    def __init__(self, atmosphere: Atmosphere) -> None:
        self.inputs = own = {entry.name: atmosphere.inputs[entry.name] for entry in EXAMPLE}
        self.M, self.g, self.R = own["example_M"], own["example_g"], own["example_R"]
        self._names = ["Stratosphere" if name == "Stratosphere 1" else name for name in atmosphere.settings.layers[:3]]
        self._tops, self._lapse_rates = ([own[f"example_{kind}_{n}"] for n in (1, 2, 3)] for kind in ("top", "lapse"))
        ground = Level(Cell(0, "zstart_1"), own["example_T"], own["example_p"])
        ground.T.symbol, ground.p.symbol = "Tstart_1", "pstart_1"
        for number, (top, lapse) in enumerate(zip(self._tops, self._lapse_rates, strict=True), 1):
            top.symbol, lapse.symbol = f"zfinish_{number}", f"L_{number}"

        Mg_R = dry_air.hydrostatic_constant(self.M, self.g, self.R)
        self.rules = self._rules(ground, Mg_R)
        is_usable = all_hold([*map(bounds_rule, own.values()), *self.rules])
        self.usable = Cell(is_usable, "all_OK", Label("The yellow cells can be used"))
        self.Mg_R = Cell(self._answer(Mg_R), "example_Mg_R", MG_R)
        self.Mg_R.symbol = "Mg_by_R"
        self._k = Constants({"Mg_R": self.Mg_R})
        self.layers = self._layers(ground)

    def _answer(self, rule: Operand) -> Expr:
        return IF(self.usable, rule, NO_VALUE)

    def _layer(self, number: int, start: Level, finish: Level) -> Layer:
        name, top, lapse = self._names[number - 1], self._tops[number - 1], self._lapse_rates[number - 1]
        return Layer(number, name, Cell(name, label=Label(f"Layer {number}")), Base(*start, lapse), finish, top, lapse)

    def _rules(self, ground: Level, Mg_R: Expr) -> list[Rule]:
        """Returns what the layers must keep to. It takes a trial climb, since the results wait for these rules."""

        def keep(number: int, symbol: str, rule: Expr) -> Cell:
            label = LEVEL_LABELS[symbol].called(f"Trial {symbol} at top {number}")
            return self._tops[number - 1] if symbol == "h" else Cell(IFERROR(rule, 0), label=label)

        k = Constants({"Mg_R": Cell(IFERROR(Mg_R, 0), label=MG_R.called("Trial Mg/R"))})
        levels = walk_up_layers(k, ground, zip(self._tops, self._lapse_rates, strict=True), keep)
        layers = [self._layer(number, levels[number - 1], levels[number]) for number in (1, 2, 3)]
        return layer_rules(layers, "example_T", "example_g", "example_M")

    def _layers(self, ground: Level) -> list[ExampleLayer]:
        starts: list[Level] = []

        def start_from(number: int, end_below: Level) -> Level:
            named = (Cell(end, f"{symbol}start_{number}") for end, symbol in zip(end_below, "zTp", strict=True))
            starts.append(end_below if number == 1 else Level(*named))
            return starts[-1]

        def keep(number: int, symbol: str, rule: Expr) -> Cell:
            return self._tops[number - 1] if symbol == "h" else Cell(self._answer(rule), label=_FINISH_LABELS[symbol])

        layers = zip(self._tops, self._lapse_rates, strict=True)
        levels = walk_up_layers(self._k, ground, layers, keep, lambda number: _AS_PRINTED, start_from)
        return [self._table(self._layer(n, start, levels[n]), start) for n, start in enumerate(starts, 1)]

    def _table(self, layer: Layer, start: Level) -> ExampleLayer:
        L, number = layer.lapse_input, layer.number
        z = layer.altitudes(Label("z", "km"), self._answer)
        T = z.derive(Label("T", "K"), self._answer(dry_air.temperature(layer.base, z)))
        p = z.derive(q.P_PA, self._answer(dry_air.pressure_as_printed(self._k, layer.base, z)))
        exponent = IF(dry_air.is_isothermal(L), "none", dry_air.exponent(self.Mg_R, L))
        n = Cell(self._answer(exponent), f"n_{number}", Label("Exponent n", digits=THREE))
        scale_height = dry_air.pressure_scale_height(self.Mg_R, start.T)
        H = Cell(self._answer(scale_height), f"H_{number}", Label("Scale height H", "km", TWO))
        return ExampleLayer(layer, start, n, H, z, T, p)


def bpho_figures(example: Example) -> Iterator[Check]:
    kind = "BPhO's example spreadsheet"
    assumed = Assumptions("bpho", {cell.entry.follows: cell for cell in example.inputs.values()}, len(example.layers))
    yield Check(kind, "Mg/R", _BPHO_MG_R, example.Mg_R, 1.5e-5, assumed.hold("g_acc", "R_gas"))
    for n, (layer, pressures) in enumerate(zip(example.layers, _BPHO_PRESSURES, strict=True), 1):
        applies = assumed.hold("g_acc", f"lapse_{n}")
        for where, row, p in zip(("middle", "top"), (LAYER_ROWS // 2, -1), pressures, strict=True):
            yield Check(kind, f"Pressure at the {where} of layer {n} /Pa", p, layer.p.at(row), 0.5 / p, applies)
