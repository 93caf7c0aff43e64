"""Every world's constants and layers as cells. The workbook's own world is the one on Inputs."""

from collections.abc import Sequence
from typing import NamedTuple

from atmos_core.formula.labels import Label
from atmos_core.formula.tree import Cell, Expr
from atmos_core.inputs.catalogue import WORLDS, world_inputs
from atmos_core.inputs.cell import InputCell
from atmos_core.model import quantities as q
from atmos_core.model.atmosphere import LEVEL_LABELS, MG_R, Atmosphere, Layer, shared
from atmos_core.model.validity import layer_rules
from atmos_core.physics import dry_air
from atmos_core.physics.climbing import Level, walk_up_layers
from atmos_core.physics.constants import Constants
from atmos_core.physics.dry_air import Base
from atmos_core.status.inputs import Rule


class Ground(NamedTuple):
    T: InputCell
    p: InputCell
    g: InputCell
    M: InputCell
    radius: InputCell


class World(NamedTuple):
    name: str
    ground: Ground
    Mg_R: Cell
    layers: Sequence[Layer]

    @property
    def inputs(self) -> list[InputCell]:
        return [*self.ground, *(cell for layer in self.layers for cell in (layer.top_input, layer.lapse_input))]

    def base(self, n: int) -> Base:
        """Returns the base of layer n. Past the last layer that is the top, so that every world fits one table."""
        return self.layers[n - 1].base if n <= len(self.layers) else Base(*self.layers[-1].top, self.layers[-1].base[3])


@shared
def all_worlds(atmosphere: Atmosphere) -> dict[str, World]:
    """Returns every world by its name, in the order of the drop-downs."""
    own = atmosphere.settings.world
    ground = Ground(*(atmosphere.inputs[name] for name in ("T_sea", "p_sea", "g_acc", "M_dry", "R_earth")))
    on_inputs = World(own, ground, atmosphere.k.Mg_R, atmosphere.layers)
    return {name: on_inputs if name == own else _other(atmosphere, name) for name in WORLDS}


def _other(atmosphere: Atmosphere, name: str) -> World:
    cells = [atmosphere.inputs[entry.name] for entry in world_inputs(name)]
    ground, of_layers = Ground(*cells[: len(Ground._fields)]), cells[len(Ground._fields) :]
    Mg_R = Cell(
        dry_air.hydrostatic_constant(ground.M, ground.g, atmosphere.k.R_gas), label=MG_R.called(f"{name}: Mg/R")
    )
    tops, lapse_rates = of_layers[::2], of_layers[1::2]

    def keep(n: int, symbol: str, rule: Expr) -> Cell:
        label = LEVEL_LABELS[symbol].called(f"{name}: {symbol} at top {n}")
        return tops[n - 1] if symbol == "h" else Cell(rule, label=label)

    start = Level(Cell(0, label=q.H.called(f"{name}: h at the ground")), ground.T, ground.p)
    levels = walk_up_layers(Constants({"Mg_R": Mg_R}), start, zip(tops, lapse_rates, strict=True), keep)
    layers = []
    for n, (top, lapse) in enumerate(zip(tops, lapse_rates, strict=True), 1):
        name_cell = Cell(f"Layer {n}", label=Label("Layer"))
        layers.append(Layer(n, f"Layer {n}", name_cell, Base(*levels[n - 1], lapse), levels[n], top, lapse))
    return World(name, ground, Mg_R, layers)


def world_rules(world: World) -> list[Rule]:
    T, _, g, M, _ = (cell.entry.name for cell in world.ground)
    return layer_rules(world.layers, T, g, M)
