"""What makes inputs unusable. The workbook shows these rules as formulas, and a build evaluates the same ones."""

from collections.abc import Iterator
from typing import NamedTuple

from atmos_core.errors import InputError
from atmos_core.formula.evaluate import Evaluator
from atmos_core.formula.functions import IF, IFERROR, ISBLANK, ISNUMBER, MOD, OR
from atmos_core.formula.tree import Cell, Expr, as_expr
from atmos_core.inputs.catalogue import Input, plain
from atmos_core.model.atmosphere import LOWEST_KM, Atmosphere
from atmos_core.physics import dry_air

# Margins that keep rounding away from a zero thickness, temperature or pressure.
_THINNEST_KM, _COLDEST_K, _LOWEST_PA = 0.0009, 1, 1e-30
_HOTTEST_K = 2000


class Rule(NamedTuple):
    """`fault` is empty text while the rule holds."""

    name: str
    fault: Cell
    cure: str


def bounds_rule(entry: Input, cell: Expr) -> Rule:
    if entry.choices:
        fault = IFERROR(IF(OR(*map(cell.eq, entry.choices)), "", "is not one of the choices"), "is an error")
    else:
        inside = IF(MOD(cell, 1).eq(0), "", "is not whole") if entry.whole else ""
        in_range = IF(OR(cell < entry.low, cell > entry.high), "is out of range", inside)
        fault = IF(ISNUMBER(cell), in_range, IF(ISBLANK(cell), "is blank", "is not a number"))
    return Rule(entry.name, Cell(fault), entry.cure)


def layer_rules(atmosphere: Atmosphere) -> Iterator[Rule]:
    """In the order in which to report them. One may fail to evaluate only if an earlier rule is broken."""

    def rule(name: str, broken: Expr, fault: str, cure: str) -> Rule:
        return Rule(name, Cell(IFERROR(IF(broken, fault, ""), fault)), cure)

    for layer in atmosphere.layers[1:]:
        n = layer.number
        out_of_order = layer.top.h - layer.base.h_km < _THINNEST_KM
        yield rule(f"top_{n}", out_of_order, f"is not above top_{n - 1}", "Make each top higher than the last.")
    for layer in atmosphere.layers:
        n, (_, T, p) = layer.number, layer.top
        lapse, top = f"lapse_{n}", f"top_{n}"
        yield rule(lapse, T < _COLDEST_K, f"cools layer {n} to absolute zero", f"Lower it or {top}, or raise T_sea.")
        yield rule(lapse, T > _HOTTEST_K, f"heats layer {n} above {_HOTTEST_K} K", f"Raise it, or lower {top}.")
        yield rule(top, p < _LOWEST_PA, "is so high that no air is left", "Lower it, g_acc or M_dry.")
    lowest = dry_air.temperature(atmosphere.layers[0].base, as_expr(LOWEST_KM))
    fault = f"reaches absolute zero within {-LOWEST_KM} km below sea level"
    yield rule("lapse_1", lowest < _COLDEST_K, fault, "Raise it or T_sea.")


def refuse_impossible_layers(atmosphere: Atmosphere) -> None:
    evaluator = Evaluator()
    for name, fault, cure in layer_rules(atmosphere):
        if words := evaluator.value(fault):
            raise InputError(f"{name} ({plain(atmosphere.settings.values[name])}) {words}. {cure}")
