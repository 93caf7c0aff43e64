"""Every world's constants and layers as cells. The workbook's own world is the one on Inputs."""

from collections.abc import Sequence
from typing import NamedTuple

from atmos_core.formula.labels import Label
from atmos_core.formula.tree import Cell
from atmos_core.inputs.catalogue import WORLDS, world_inputs
from atmos_core.inputs.cell import InputCell
from atmos_core.model import quantities as q
from atmos_core.model.atmosphere import MG_R, Atmosphere, Layer, Level, shared
from atmos_core.physics import dry_air
from atmos_core.physics.constants import Constants
from atmos_core.physics.dry_air import Base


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
        """Of layer n. Past the last layer it is the top, so that worlds with fewer layers fit the same table."""
        return self.layers[n - 1].base if n <= len(self.layers) else Base(*self.layers[-1].top, self.layers[-1].base[3])


@shared
def all_worlds(atmosphere: Atmosphere) -> dict[str, World]:
    """In the order of the drop-downs."""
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
    k, layers = Constants({"Mg_R": Mg_R}), []
    level = Level(Cell(0, label=q.H.called(f"{name}: h at the ground")), ground.T, ground.p)
    for n, (top, lapse) in enumerate(zip(of_layers[::2], of_layers[1::2], strict=True), 1):
        base = Base(*level, lapse)
        T = Cell(dry_air.temperature(base, top), label=q.T_K.called(f"{name}: T at top {n}"))
        level = Level(top, T, Cell(dry_air.pressure(k, base, top, T), label=q.P_PA.called(f"{name}: p at top {n}")))
        layers.append(Layer(n, f"Layer {n}", Cell(f"Layer {n}", label=Label("Layer")), base, level, top, lapse))
    return World(name, ground, Mg_R, layers)
