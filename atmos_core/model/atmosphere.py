"""The inputs as cells, and the dry atmosphere that follows from them."""

from collections.abc import Callable
from typing import Generic, NamedTuple, TypeVar

from atmos_core.formula.functions import IF, INDEX, MATCH, MAX, if_number
from atmos_core.formula.tree import Cell, Column, Expr, Range
from atmos_core.inputs.settings import Settings
from atmos_core.physics import dry_air, gravity
from atmos_core.physics.constants import Constants
from atmos_core.physics.dry_air import Base

LOWEST_KM = -5  # the first layer continues down to here
LAYER_ROWS = 21

Home = TypeVar("Home", Cell, Column)


def columns(rows: int) -> Callable[[Expr], Column]:
    """Makes each formula a column, where `Cell` would make it a single cell."""
    return lambda rule: Column(rows, rule)


class Level(NamedTuple):
    """A boundary between layers."""

    h: Cell
    T: Cell
    p: Cell


class Layer(NamedTuple):
    number: int
    name: str
    name_cell: Cell
    base: Base
    top: Level


class Profile(NamedTuple):
    """Evenly spaced rows through one layer."""

    h: Column
    T: Column
    p: Column


class Air(NamedTuple, Generic[Home]):
    """The dry air at an altitude in any layer."""

    layer: Home
    L: Home
    T: Home
    p: Home


class Atmosphere:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        cells = {name: Cell(value, name) for name, value in settings.values.items()}
        self.k = k = Constants(cells)
        cells["Mg_R"] = Cell(dry_air.hydrostatic_constant(k.M_dry, k.g_acc, k.R_gas), "Mg_R")
        cells["g_lat"] = Cell(gravity.sea_level_gravity(k), "g_lat")

        self.levels = [Level(Cell(0), Cell(k.T_sea), Cell(k.p_sea))]
        self.layers: list[Layer] = []
        for n, name in enumerate(settings.layers, 1):
            bottom = self.levels[-1]
            bottom.h.name, bottom.T.name, bottom.p.name = f"h_base_{n}", f"T_base_{n}", f"p_base_{n}"
            base = Base(*bottom, k[f"lapse_{n}"])
            h = Cell(k[f"top_{n}"])
            T = Cell(dry_air.temperature(base, h))
            self.levels.append(Level(h, T, Cell(dry_air.pressure(k, base, h, T))))
            self.layers.append(Layer(n, name, Cell(name, f"layer_{n}"), base, self.levels[-1]))
        self.top = self.levels[-1]

        self.lapse_rates = [Cell(layer.base.L_K_per_km) for layer in self.layers]
        self.names = [Cell(layer.name_cell) for layer in self.layers]
        self.base_h, self.base_T, self.base_p = (
            Range([level[i] for level in self.levels[:-1]], f"base_{symbol}") for i, symbol in enumerate(Level._fields)
        )
        self.base_L = Range(self.lapse_rates, "base_L")

    def profile(self, layer: Layer) -> Profile:
        h = Column(LAYER_ROWS)
        h.recur(layer.base.h_km, h.above + (self.k[f"top_{layer.number}"] - layer.base.h_km) / (LAYER_ROWS - 1))
        T = Column(LAYER_ROWS, dry_air.temperature(layer.base, h))
        return Profile(h, T, Column(LAYER_ROWS, dry_air.pressure(self.k, layer.base, h, T)))

    def base_of(self, layer: Expr, L: Expr) -> Base:
        """The base of the layer with this number, whose lapse rate L has already been looked up."""
        return Base(INDEX(self.base_h, layer), INDEX(self.base_T, layer), INDEX(self.base_p, layer), L)

    def air_at(self, h: Expr, home: Callable[[Expr], Home], only_if: Expr | None = None) -> Air[Home]:
        """The caller keeps h within the model. Where `only_if` is false, the results are blank."""
        found = MATCH(MAX(h, 0), self.base_h, 1)
        layer = home(found if only_if is None else IF(only_if, found, ""))

        def following(rule: Expr) -> Home:
            return home(rule if only_if is None else if_number(layer, rule, ""))

        L = following(INDEX(self.base_L, layer))
        base = self.base_of(layer, L)
        T = following(dry_air.temperature(base, h))
        return Air(layer, L, T, following(dry_air.pressure(self.k, base, h, T)))
