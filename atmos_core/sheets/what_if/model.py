"""The atmosphere on Inputs, beside the same one after a case and any typed values have changed it."""

from collections.abc import Iterator
from typing import NamedTuple

from atmos_core.basics.errors import InputError
from atmos_core.formula.evaluate import Evaluator
from atmos_core.formula.functions import (
    AND,
    COUNT,
    IF,
    IFERROR,
    INDEX,
    ISNUMBER,
    MATCH,
    MAX,
    MIN,
    NOT,
    OR,
    ROUND,
    first_of,
    if_number,
)
from atmos_core.formula.labels import Label
from atmos_core.formula.tree import Cell, Column, Expr, Operand, Range, as_expr
from atmos_core.inputs.catalogue import EMPTY, SEA_LEVEL, as_typed, what_if_inputs
from atmos_core.inputs.cell import InputCell
from atmos_core.inputs.templates import built_in
from atmos_core.model import quantities as q
from atmos_core.model.atmosphere import LEVEL_LABELS, MG_R, Atmosphere, SpeltOutAir
from atmos_core.model.validity import COLDEST_K, HOTTEST_K, LOWEST_PA, THINNEST_KM, atmosphere_rules
from atmos_core.physics import dry_air
from atmos_core.physics.climbing import Level, walk_up_layers
from atmos_core.physics.constants import Constants
from atmos_core.physics.dry_air import Base
from atmos_core.sheets.what_if.cases import AT_ONCE, REVEAL, cases_on
from atmos_core.status.inputs import all_hold, bounds_rule

NO_ANSWER, HIDDEN = "–", "?"
_REPLACED = ("T_sea", "p_sea", "g_acc", "M_dry", "lapse_1", "top_1")  # in the order of `what_if_inputs`
_STEPS = 48
_CASES = "The cases"


class Setting(NamedTuple):
    """One of the six things that a question can change."""

    before: Cell
    in_case: Cell
    typed: InputCell
    after: Cell


class _Layers(NamedTuple):
    """What it takes to find the air at any altitude."""

    when: str
    k: Constants
    bases: tuple[Range, Range, Range, Range]

    def air_at(self, h: Column, only_if: Expr) -> tuple[Column, Column, Column]:
        """The layer's number, T and p. They hold a dash where `only_if` is false."""
        found = IF(only_if, MATCH(h, self.bases[0], 1), NO_ANSWER)
        layer = h.derive(q.LAYER.called(f"Layer {self.when}"), found)
        base = Base(*(INDEX(each, layer) for each in self.bases))
        T = h.derive(q.T_K.called(f"T {self.when}"), if_number(layer, dry_air.temperature(base, h)))
        return (
            layer,
            T,
            h.derive(q.P_PA.called(f"p {self.when}"), if_number(layer, dry_air.pressure(self.k, base, h, T))),
        )


class Comparison(NamedTuple):
    """The air before and after the change, in K and Pa."""

    T_before: Expr
    T_after: Expr
    p_before: Expr
    p_after: Expr


class WhatIf:
    """The cells of the question and its answer, which no other sheet reads. `fault` is empty, or says what is wrong."""

    def __init__(self, atmosphere: Atmosphere) -> None:
        self._atmosphere = atmosphere
        entries = what_if_inputs(atmosphere.settings.world)
        self.case, *typed, self.typed_h = (atmosphere.inputs[each.name] for each in entries)
        top, default = atmosphere.top.h, self.typed_h.default
        usual_h = top if default == EMPTY else MIN(default, top)
        self.h = Cell(if_number(self.typed_h, self.typed_h, usual_h), label=q.H.called("The charts' top"))
        cases, earth = cases_on(atmosphere.settings.world), built_in("bpho").values
        self._changes = {case.name: case.changes(atmosphere.inputs, earth) for case in cases}
        names = Column.of([case.name for case in cases], Label("Case"), _CASES)
        self._number = Cell(IFERROR(MATCH(self.case, names.whole, 0), 1), label=Label("Number of the case"))
        self.look_for = self._of_the_case("Look for", [each.look_for for each in cases])
        self.why = self._of_the_case("Why", [each.why for each in cases])
        self.settings = {name: self._setting(name, cell) for name, cell in zip(_REPLACED, typed, strict=True)}
        self.any_typed = Cell(COUNT(*typed) > 0, label=Label("A value has been typed"))
        self.outdates_its_words = Cell(
            self._outdates_its_words(), label=Label("Inputs may make the case's words untrue")
        )

        self.reveal = atmosphere.inputs["whatif_reveal"]
        self.to_reveal = Cell(REVEAL & INDEX(names.whole, self._number), label=Label("What reveals this case"))
        is_shown = OR(self.reveal.eq(AT_ONCE), self.reveal.eq(EMPTY), self.reveal.eq(self.to_reveal))
        self.shown = Cell(IFERROR(is_shown, True), label=Label("The answer is shown"))

        self._before = _Layers("before", atmosphere.k, atmosphere.bases)
        self._after, levels = self._changed_layers()
        self._tops = levels[0]
        self.fault = Cell(first_of(*self._faults(*levels[1:]), otherwise=""), label=Label("What is wrong"))
        self.usable = Cell(self.fault.eq(""), label=Label("The values can be used"))

    def _outdates_its_words(self) -> Expr:
        """True if the case changes the layers or the gas, and Inputs no longer has those that its words suppose."""
        inputs, outdated = self._atmosphere.inputs, []
        for supposed in (("lapse_1", "top_1", "lapse_2", "top_2"), ("M_dry",)):
            chosen = [self.case.eq(name) for name, changes in self._changes.items() if changes.keys() & set(supposed)]
            differ = (inputs[name].differs_from(inputs[name].default) for name in supposed)
            outdated.append(AND(OR(*chosen), OR(*differ)))
        return IFERROR(OR(*outdated), False)

    def _of_the_case(self, heading: str, texts: list[str]) -> Expr:
        return INDEX(Column.of(texts, Label(heading), _CASES).whole, self._number)

    def _setting(self, name: str, typed: InputCell) -> Setting:
        unit = typed.entry.unit
        before = Cell(self._atmosphere.inputs[name], label=Label(f"{name} on Inputs", unit))
        by_case = ((self.case.eq(case), changes[name]) for case, changes in self._changes.items() if name in changes)
        in_case = Cell(first_of(*by_case, otherwise=before.content), label=Label(f"{name} in the case", unit))
        after_name = typed.entry.name.replace("whatif", "after")
        after = Cell(IF(ISNUMBER(typed), typed, in_case), after_name, Label(after_name, unit))
        return Setting(before, in_case, typed, after)

    def _changed_layers(self) -> tuple[_Layers, tuple[Range, Range, Range]]:
        """Returns the layers after the change, with the altitude, T and p at the top of each."""
        atmosphere, after = self._atmosphere, {name: each.after for name, each in self.settings.items()}
        Mg_R = dry_air.hydrostatic_constant(after["M_dry"], after["g_acc"], atmosphere.k.R_gas)
        k = Constants({"Mg_R": Cell(Mg_R, "after_Mg_R", MG_R.called("Mg/R after"))})

        def keep(n: int, symbol: str, rule: Operand) -> Cell:
            # The law of pressure fails only where `_faults` has something to say.
            safe = IFERROR(rule, 0) if symbol == "p" else rule
            return Cell(safe, label=LEVEL_LABELS[symbol].called(f"{symbol} after, at level {n + 1}"))

        tops = [after.get(layer.top_input.entry.name, layer.top_input) for layer in atmosphere.layers]
        lapse_rates = [
            Cell(after.get(cell.entry.name, cell), label=q.L.called(f"L after, in layer {n}"))
            for n, cell in enumerate((layer.lapse_input for layer in atmosphere.layers), 1)
        ]
        ground = Level(keep(0, "h", 0), keep(0, "T", after["T_sea"]), keep(0, "p", after["p_sea"]))
        hs, Ts, ps = zip(*walk_up_layers(k, ground, zip(tops, lapse_rates, strict=True), keep), strict=True)
        bases = Range(hs[:-1], "after_base_h"), Range(Ts[:-1], "after_base_T"), Range(ps[:-1], "after_base_p")
        layers = _Layers("after", k, (*bases, Range(lapse_rates, "after_base_L")))
        return layers, (Range(hs[1:]), Range(Ts[1:]), Range(ps[1:]))

    def _faults(self, temperatures: Range, pressures: Range) -> Iterator[tuple[Expr, Operand]]:
        """Yields each fault's condition and words. A condition is tried only if those before it do not hold."""
        atmosphere, k = self._atmosphere, self._atmosphere.k
        of_layers = (cell for layer in atmosphere.layers for cell in (layer.top_input, layer.lapse_input))
        used = [*(atmosphere.inputs[entry.name] for entry in SEA_LEVEL), *of_layers]
        used += [atmosphere.inputs["R_gas"], atmosphere.inputs["T_zero"]]
        sound = Cell(all_hold([*map(bounds_rule, used), *atmosphere_rules(atmosphere)]), label=Label("Inputs is sound"))
        yield NOT(sound), "A value on Inputs cannot be used. The red bar above names it."
        first_top = self.settings["top_1"]
        cures: dict[InputCell, Operand] = {
            self.case: "Choose one from the list.",
            self.reveal: "Choose one from the list.",
            first_top.typed: "Use an altitude below the top of the second layer, which is at " & k["top_2"] & " km.",
            self.typed_h: f"Use {as_typed(self.typed_h.entry.low)} to " & atmosphere.top.h & " km, or leave it empty.",
        }
        for cell in (self.case, self.reveal, *(each.typed for each in self.settings.values()), self.typed_h):
            fault = Cell(bounds_rule(cell).fault, label=Label(f"Fault in {cell.name}"))
            yield fault.ne(""), f"{cell.entry.called} " & fault & ". " & cures.get(cell, cell.entry.cure)
        too_high = (
            (first_top.typed, k["top_2"] - first_top.after < THINNEST_KM),
            (self.typed_h, self.h > atmosphere.top.h),
        )
        for cell, condition in too_high:
            yield condition, as_expr(f"{cell.entry.called} is too high. ") & cures[cell]
        yield (
            MIN(temperatures) < COLDEST_K,
            "The air would cool to absolute zero. Lower the lapse rate or the first layer's top, or start warmer.",
        )
        yield (
            MAX(temperatures) > HOTTEST_K,
            f"The air would pass {HOTTEST_K} K. Raise the lapse rate, or lower the temperature.",
        )
        yield MIN(pressures) / LOWEST_PA < 1, "No air would be left at the top. Lower the gravity or the molar mass."

    def read_out(self) -> Comparison:
        """Returns the air at the top of the charts. The air after the change is a question mark while hidden."""
        h = Cell(IF(self.usable, self.h, NO_ANSWER), "h_before", q.H.called("h_before"))
        h_if_shown = Cell(IF(self.usable, IF(self.shown, self.h, HIDDEN), NO_ANSWER), "h_after", q.H.called("h_after"))
        before = SpeltOutAir(self._before.k, self._before.bases, h, "before")
        after = SpeltOutAir(self._after.k, self._after.bases, h_if_shown, "after")
        after.T.symbol, after.p.symbol = after.T.name, after.p.name
        after.T.name, after.p.name = "whatif_T_at", "whatif_p_at"
        return Comparison(before.T, after.T, before.p, after.p)

    def curves(self) -> tuple[Column, Comparison]:
        """Returns the altitudes, and both atmospheres there. They include every corner, so that none is cut."""
        h = Column(_STEPS + len(self._atmosphere.layers) + 2, label=q.H, group="The curves")
        (below, T_before, p_before), (layer, T_after, p_after) = (
            layers.air_at(h, self.usable) for layers in (self._before, self._after)
        )
        # Only the first layer's top can differ between the two.
        corner_before = IF(below.above.eq(1), self._atmosphere.k["top_1"], self.h)
        # Rounded, or programs could disagree on which layer holds a sum that falls a hair short of a boundary.
        one_step_up = ROUND(h.above + self.h / _STEPS, 9)
        next_h = MIN(one_step_up, corner_before, INDEX(self._tops, layer.above), self.h)
        h.recur(0, IF(self.usable, next_h, 0))
        return h, Comparison(T_before, T_after, p_before, p_after)


def refuse_impossible_question(atmosphere: Atmosphere) -> None:
    """Raises if the settings ask a question that has no answer. A sheet that nobody has touched stops no build."""
    settings = atmosphere.settings
    asked = [entry.name for entry in what_if_inputs(settings.world) if entry.name in settings.changed]
    if asked and (fault := Evaluator().value(WhatIf(atmosphere).fault)):
        values = ", ".join(f"{name} = {as_typed(settings.values[name]) or 'empty'}" for name in asked)
        raise InputError(f"On What if, with {values}: {fault}")
