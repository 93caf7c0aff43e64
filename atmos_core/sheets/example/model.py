"""BPhO's example: three layers with constants of their own, in formulas that read like its printed equations."""

from collections.abc import Iterator
from typing import NamedTuple

from atmos_core.formula.functions import IF
from atmos_core.formula.labels import THREE, Label
from atmos_core.formula.tree import Cell, Column, Expr
from atmos_core.inputs.catalogue import EXAMPLE
from atmos_core.model.atmosphere import LAYER_ROWS, MG_R, Atmosphere, Layer
from atmos_core.model.published import Assumptions
from atmos_core.model.validity import layer_rules
from atmos_core.physics import dry_air
from atmos_core.physics.climbing import Level, walk_up_layers
from atmos_core.physics.constants import Constants
from atmos_core.physics.dry_air import Base
from atmos_core.physics.laws import Laws
from atmos_core.status.checks import Check
from atmos_core.status.inputs import Rule

PASCALS = "[>=1]#,##0;[>=0.01]#,##0.000;0.0E+00"
_NO_EXPONENT = "none"
_FINISH_LABELS = {"T": Label("Tfinish", "K"), "p": Label("pfinish", "Pa")}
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


class _PrintedLaw:
    """A layer's pressure as BPhO prints it, in terms of an exponent n or a scale height H."""

    def __init__(self, number: int, start: Level, lapse: Cell, Mg_R: Cell) -> None:
        self.start, self.base = start, Base(*start, lapse)
        exponent = IF(dry_air.is_isothermal(lapse), _NO_EXPONENT, dry_air.exponent(Mg_R, lapse))
        self.n = Cell(exponent, f"n_{number}", Label("Exponent n", digits=THREE))
        scale_height = dry_air.pressure_scale_height(Mg_R, start.T)
        self.H = Cell(scale_height, f"H_{number}", Label("Scale height H", "km", THREE))

    def pressure(self, z: Expr, T: Expr) -> Expr:
        isothermal = dry_air.exponential_fall(z - self.start.h, self.H)
        return self.start.p * IF(self.n.eq(_NO_EXPONENT), isothermal, dry_air.power_fall(self.base, T, self.n))


class Example:
    def __init__(self, atmosphere: Atmosphere) -> None:
        self.inputs = own = {entry.name: atmosphere.inputs[entry.name] for entry in EXAMPLE}
        self.M, self.g, self.R = own["example_M"], own["example_g"], own["example_R"]
        self.Mg_R = Cell(dry_air.hydrostatic_constant(self.M, self.g, self.R), "example_Mg_R", MG_R)
        names = dict(enumerate(atmosphere.settings.layers[:3], 1))
        tops, lapse_rates = ({n: own[f"example_{symbol}_{n}"] for n in names} for symbol in ("top", "lapse"))
        printed: dict[int, _PrintedLaw] = {}

        def start_from(n: int, end_below: Level) -> Level:
            start = end_below if n == 1 else _named_start(n, end_below)
            printed[n] = _PrintedLaw(n, start, lapse_rates[n], self.Mg_R)
            return start

        def laws_in_layer(n: int) -> Laws:
            return Laws(pressure=lambda k, at, T: printed[n].pressure(at.h_km, T))

        def keep(n: int, symbol: str, rule: Expr) -> Cell:
            return tops[n] if symbol == "h" else Cell(rule, label=_FINISH_LABELS[symbol])

        ground = Level(Cell(0, "zstart_1"), own["example_T"], own["example_p"])
        layers = [(tops[n], lapse_rates[n]) for n in names]
        levels = walk_up_layers(Constants({"Mg_R": self.Mg_R}), ground, layers, keep, laws_in_layer, start_from)
        self.layers = [self._layer(n, name, printed[n], levels[n]) for n, name in names.items()]

    def _layer(self, number: int, name: str, law: _PrintedLaw, finish: Level) -> ExampleLayer:
        name = "Stratosphere" if name == "Stratosphere 1" else name
        top, lapse = self.inputs[f"example_top_{number}"], self.inputs[f"example_lapse_{number}"]
        layer = Layer(number, name, Cell(name, label=Label(f"Layer {number}")), law.base, finish, top, lapse)
        z = layer.altitudes(Label("z", "km", "0.00"))
        T = z.derive(Label("T", "K", THREE), dry_air.temperature(law.base, z))
        p = z.derive(Label("p", "Pa", PASCALS), law.pressure(z, T))
        return ExampleLayer(layer, law.start, law.n, law.H, z, T, p)


def _named_start(number: int, end_below: Level) -> Level:
    return Level(*(Cell(end, f"{symbol}start_{number}") for end, symbol in zip(end_below, "zTp", strict=True)))


def example_rules(example: Example) -> list[Rule]:
    return layer_rules([each.layer for each in example.layers], "example_T", "example_g", "example_M")


def bpho_figures(example: Example) -> Iterator[Check]:
    kind = "BPhO's example spreadsheet"
    assumed = Assumptions("bpho", {cell.entry.follows: cell for cell in example.inputs.values()}, len(example.layers))
    yield Check(kind, "Mg/R", _BPHO_MG_R, example.Mg_R, 1.5e-5, assumed.hold("g_acc", "R_gas"))
    for n, (layer, pressures) in enumerate(zip(example.layers, _BPHO_PRESSURES, strict=True), 1):
        applies = assumed.hold("g_acc", f"lapse_{n}")
        for where, row, p in zip(("middle", "top"), (LAYER_ROWS // 2, -1), pressures, strict=True):
            yield Check(kind, f"Pressure at the {where} of layer {n} /Pa", p, layer.p.at(row), 0.5 / p, applies)
