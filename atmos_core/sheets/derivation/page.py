"""What is on `Derivation`: the argument a step at a time, with its first step tried on real numbers."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from atmos_core.formula.functions import ABS, FIXED, IF, ROUNDUP, SUM, if_number
from atmos_core.formula.labels import Label
from atmos_core.formula.tree import Cell, Expr, Range
from atmos_core.layout import (
    Block,
    Field,
    Grid,
    Group,
    Item,
    Page,
    Panel,
    Pictures,
    Section,
    Table,
    Text,
    beside,
    labels,
    stack,
)
from atmos_core.model.atmosphere import Atmosphere
from atmos_core.physics import derivation as steps
from atmos_core.sheets.declaration import sheet
from atmos_core.sheets.derivation.slabs import SLABS_IN_A_LAYER, Slab, weight_of_layer
from atmos_core.sheets.parts.equations import equations, picture
from atmos_core.status.changes import Changes

SLAB_PICTURE = Path(__file__).with_name("slab.png")  # `python -m scripts.typeset` draws it
_SLAB_ALT_TEXT = (
    "A slab of air, of area 1 m² and thickness dh. The pressure p pushes up on its base. "
    "The pressure p + dp pushes down on its top, and its weight ρ g dh pulls it down."
)
_TASK = "See where the laws come from: weigh one slab of air, and then all of them. It prints on one page."
_ABOUT = "The pressure at any height is the weight of all the air above each square metre. Every law follows from that."

_DRY_STEPS = (
    (
        "A slab of air has area 1 m², thickness dh and density ρ. A greater pressure p beneath it holds up its weight "
        "ρgdh. So p falls with height, and dp is negative.",
        steps.BALANCE,
    ),
    (
        "Air is an ideal gas, so n moles of molar mass M fill a volume V at the temperature T, in kelvin. R is the "
        "molar gas constant.",
        steps.IDEAL_GAS,
    ),
    (
        "Put that density into step 1. Each slab takes away a fraction of the pressure. A cold slab takes more.",
        steps.COMBINED,
    ),
    (
        "If T stays at T₀, step 3 integrates to an exponential. The layer starts at the altitude h₀, where the "
        "pressure is p₀.",
        steps.AT_CONSTANT_T,
    ),
    (
        "If T falls at a steady lapse rate L, then\nT = T₀ − L (h − h₀), and so dh = −dT/L. Step 3 now integrates to "
        "a power law.",
        steps.WITH_A_LAPSE_RATE,
    ),
)
_WATER_STEPS = (
    (
        "In damp air, part of p is the pressure e of water vapour. Use step 2 for each gas, and add. Water's molar "
        "mass M_vap is less than M, so damp air is less dense.",
        steps.DAMP_DENSITY,
    ),
    (
        "Water boils at the temperature T where its vapour's pressure equals the air's, p. So T rises with p. "
        "H_boil is the latent heat of one mole.",
        steps.BOILING_LINE,
    ),
    (
        "Integrate step 7 from one known point: water boils at T* when the pressure is p*. That gives the boiling "
        "point T at any pressure p.",
        steps.BOILING_POINT,
    ),
)
# Steps 1 to 5 fill the first screen, and all eight fill a sheet of A4.
_TYPE, _EQUATION_SCALE = 13, 1.15
_SENTENCE_WIDTH, _SENTENCE_LINES = 340, 4
_LABEL_WIDTH, _NUMBER_WIDTH = 196, 104
_KG_PER_TONNE = 1000


@sheet("Derivation", Group.DRY, "Where the laws come from, on one page")
def derivation(atmosphere: Atmosphere) -> Page:
    live = stack(
        Section("Try step 1: weigh one slab"),
        *_one_slab(atmosphere),
        Section("Now add up all the slabs"),
        *_all_slabs(atmosphere),
        Section("The air that was weighed"),
        *_inputs_used(atmosphere),
    )
    body = beside(stack(Section("The argument"), Grid(*_steps(atmosphere), gutter=0)), live)
    return Page("Where the laws come from", _ABOUT, body, task=_TASK, type_size=_TYPE)


def _steps(atmosphere: Atmosphere) -> Iterator[list[Block]]:
    shown = (*_DRY_STEPS, *(_WATER_STEPS if atmosphere.settings.is_earth else ()))
    for number, (sentence, equation) in enumerate(shown, 1):
        words = Text(f"{number}. {sentence}", "prose", _SENTENCE_LINES, width=_SENTENCE_WIDTH)
        yield [words, equations(equation, scale=_EQUATION_SCALE)]


def _row(words: str, cell: Cell, role: str = "number") -> list[Item]:
    assert cell.label
    return [Item(cell.label.called(words).heading, "label", align="left"), Item(cell, role)]


def _one_slab(atmosphere: Atmosphere) -> list[Block]:
    slab = Slab(atmosphere)
    form = Panel(
        _row("Altitude of its base", slab.h),
        _row("Its thickness, dh", slab.thickness),
        _row("Pressure beneath", slab.p_below),
        _row("Pressure on top", slab.p_above),
        _row("Density, ρ", slab.density),
        _row("The drop, −dp", slab.drop, "result"),
        _row("Its weight, ρ g dh", slab.weight, "result"),
        widths=(_LABEL_WIDTH, _NUMBER_WIDTH),
    )
    nearly = "They are within " & _per_cent_apart(slab.weight, slab.drop) & "%. A thinner slab would be closer."
    agree = IF(slab.looks_balanced, "They agree, since 1 Pa is 1 N on each m².", nearly)
    return [
        beside(form, Pictures(picture(SLAB_PICTURE, _SLAB_ALT_TEXT)), gutter=0),
        Text(if_number(slab.weight, agree, "Choose a slab that is inside the model."), "note"),
    ]


def _per_cent_apart(found: Expr, expected: Expr) -> Expr:
    return FIXED(ROUNDUP(100 * ABS(found / expected - 1), 2), 2)


def _inputs_used(atmosphere: Atmosphere) -> list[Block]:
    """The status bar is not printed, so a handout needs its own record of these."""
    constants = [atmosphere.inputs[name] for name in ("T_sea", "p_sea", "g_acc", "M_dry", "R_gas")]
    of_layers = [cell for layer in atmosphere.layers for cell in (layer.top_input, layer.lapse_input)]
    changes = Changes([*constants, *of_layers]).words
    rows = (_row(cell.entry.meaning, Cell(cell, label=cell.label)) for cell in constants)
    words = IF(changes.eq(""), "These, and the layers, are all at their defaults.", "Changed: " & changes & ".")
    return [
        Panel(*rows, widths=(_LABEL_WIDTH + 2 * _NUMBER_WIDTH, _NUMBER_WIDTH)),
        Text(words, "note", 3, [(changes.ne(""), "caution")]),
    ]


def _all_slabs(atmosphere: Atmosphere) -> list[Block]:
    k, ground = atmosphere.k, "sea level" if atmosphere.settings.is_earth else "the surface"
    # The model has no slabs above its top, where the pressure is the weight of whatever is left.
    weights = [*(Cell(weight_of_layer(atmosphere, layer)) for layer in atmosphere.layers), Cell(atmosphere.top.p)]
    total = Cell(SUM(Range(weights)), "slab_total")
    names: list[Cell | str] = [*(Cell(layer.name_cell) for layer in atmosphere.layers), "Above the model"]
    totals = [Item(words, "subheading", align="left") for words in ("All the air", f"p at {ground} /Pa")]

    def column(label: Label, cells: Sequence[Cell | None]) -> Field:
        parts, sums = cells[: -len(totals)], cells[-len(totals) :]
        return Field([*parts, *(Item(each, "result", label.digits) for each in sums)], label, width=_NUMBER_WIDTH)

    table = Table(
        labels("On each m²", [*names, *totals], _LABEL_WIDTH),
        column(Label("Weight", "N", "#,##0.0"), [*weights, total, Cell(k.p_sea)]),
        column(Label("Mass", "kg", "#,##0.0"), [*(Cell(each / k.g_acc) for each in (*weights, total)), None]),
        column(Label("Share", "", "0.0%"), [*(Cell(each / total) for each in (*weights, total)), None]),
        one_line=True,
    )
    tonnes = FIXED(total / k.g_acc / _KG_PER_TONNE, 1) & " tonnes of air rest on each square metre."
    agreement = (
        f"This sum always cuts each layer into {SLABS_IN_A_LAYER} slabs. Their weight matches the pressure at {ground} "
        "to within " & _per_cent_apart(total, k.p_sea) & "%."
    )
    return [Text(tonnes, "message"), table, Text(agreement, "note", lines=2)]
