"""The constants that a student is given. They are plain named numbers: no formula of ours uses them in a law."""

from collections.abc import Iterable
from typing import NamedTuple

from atmos_core.formula.functions import IF, IFERROR, INDEX, MATCH, is_same
from atmos_core.formula.labels import Label
from atmos_core.formula.tree import Cell, Range, as_expr
from atmos_core.inputs.catalogue import HUMIDITIES
from atmos_core.inputs.settings import Settings
from atmos_core.rubric.challenge import Challenge
from atmos_core.sheets.starter.humid import starters_step

DRY = ("T_sea", "p_sea", "g_acc", "M_dry", "R_gas", "T_zero")
HUMID = (
    *("delta_h", "M_vap", "R_sd", "R_sw", "c_pd", "H_vap", "H_boil", "T_star", "p_star"),
    *("buck_a", "buck_b", "buck_c", "buck_d", "dew_a", "dew_b"),
    *(f"U_{n}" for n in range(1, HUMIDITIES + 1)),
)


class GivenLayer(NamedTuple):
    name: Cell
    top: Cell
    lapse: Cell


class Watched(NamedTuple):
    name: str
    built_with: float
    is_changed: Cell


class Given:
    def __init__(self, settings: Settings) -> None:
        self._values = {**settings.values, "delta_h": starters_step(Challenge.of(settings)["delta_h"])}
        self.watched: list[Watched] = []
        self.cells = {name: self._named(name) for name in (*DRY, *(HUMID if settings.is_earth else ()))}
        self.constants = {name: float(self._values[name]) for name in self.cells}
        self.layers = [
            GivenLayer(Cell(name, f"layer_{n}"), self._named(f"top_{n}"), self._named(f"lapse_{n}"))
            for n, name in enumerate(settings.layers, 1)
        ]

    def _named(self, name: str) -> Cell:
        return self._watch(Cell(self._values[name], name), name, name)

    def _watch(self, cell: Cell, name: str, called: str) -> Cell:
        value = float(self._values[name])
        self.watched.append(Watched(called, value, Cell(IFERROR(IF(is_same(cell, as_expr(value)), 0, 1), 1))))
        return cell

    def layers_on(self, sheet: str) -> list[GivenLayer]:
        """A copy, which is watched too, since it is the one that a student will think of changing."""

        def copy(cell: Cell) -> Cell:
            return self._watch(Cell(cell), str(cell.name), f"{cell.name} on {sheet}")

        return [GivenLayer(Cell(name), copy(top), copy(lapse)) for name, top, lapse in self.layers]


class ChangedConstants:
    """`notice` is empty until a constant is changed. The lists are the columns of its workings."""

    def __init__(self, watched: Iterable[Watched]) -> None:
        names, values, self.flags = zip(*watched, strict=True)
        self.names, self.values = list(map(Cell, names)), list(map(Cell, values))
        self.first = first = Cell(IFERROR(MATCH(1, Range(self.flags), 0), 0), label=Label("First changed constant"))
        name, value = (INDEX(Range(side), first) for side in (self.names, self.values))
        words = name & " has been changed, so the checks no longer apply. Put back " & value & " to have them again."
        self.notice = Cell(IF(first.eq(0), "", words), label=Label("Notice"))
