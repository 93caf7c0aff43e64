"""What each case on What if changes, what to look for, and why it happens.

A case starts from Inputs, so its sentences quote no figure that an edit there would make false. Each fits one line.
"""

from typing import NamedTuple

from atmos_core.formula.tree import Operand
from atmos_core.inputs.cases import Case, cases_on
from atmos_core.inputs.templates import built_in
from atmos_core.model.atmosphere import Atmosphere

_HELIUM_KG_PER_MOL, _CARBON_DIOXIDE_KG_PER_MOL = 0.004003, 0.04401
_HOT_OR_COLD_K, _TROPICS_K = 20, 12
_T_STAYS = "The temperature stays the same, but"


class Question(NamedTuple):
    """`changes` is keyed by the input on Inputs that each one replaces."""

    look_for: str
    why: str
    changes: dict[str, Operand]


def questions(atmosphere: Atmosphere) -> dict[Case, Question]:
    """Those for this world, in the order of the drop-down."""
    k, earth = atmosphere.k, built_in("bpho").values
    warmer = (
        "The two pressure curves almost match, but the third chart shows that the pressure high up has risen.",
        "Warm air expands, so more of it lies above any height. Pressure is the weight of the air above you.",
    )
    stronger_gravity = (
        f"{_T_STAYS} the pressure falls more quickly with height.",
        "Each slab of air weighs more, so the pressure drops by more across it. The air is squashed lower.",
    )
    lighter_gas = (
        f"{_T_STAYS} the pressure falls more slowly with height. The sky is deeper.",
        "Lighter molecules make a less dense gas, so each slab weighs less and the pressure drops by less across it.",
    )
    every = {
        Case.NO_CHANGE: Question(
            "Nothing has changed yet, so the coloured curves lie on the grey ones. Predict first, then choose a case.",
            "The pressure at any height is the weight of the air above each square metre, so it falls as you climb.",
            {},
        ),
        Case.HOT_DAY: Question(*warmer, {"T_sea": k.T_sea + _HOT_OR_COLD_K}),
        Case.COLD_DAY: Question(
            "The two pressure curves almost match, but the third chart shows that the pressure high up has fallen.",
            "Cold air shrinks towards the ground, so less of it lies above any height to press down.",
            {"T_sea": k.T_sea - _HOT_OR_COLD_K},
        ),
        Case.WARMER_WORLD: Question(*warmer, {"T_sea": 1.1 * k.T_sea}),
        Case.TROPICS: Question(
            "The ground is warmer, and yet the air high up is colder. Find where the two temperature curves cross.",
            "Tropical storms stir the air to a greater height, so it goes on cooling for longer before it levels off.",
            # From 11 km to 17 km with the usual layers, and inside the second layer with any.
            {"T_sea": k.T_sea + _TROPICS_K, "top_1": k["top_1"] + (k["top_2"] - k["top_1"]) * 2 / 3},
        ),
        Case.NO_COOLING: Question(
            "The temperature is level in the first layer. There, the pressure falls by the same fraction in every km.",
            "At one temperature, density is proportional to pressure. That makes the fall in pressure exponential.",
            {"lapse_1": 0},
        ),
        Case.FASTER_COOLING: Question(
            "The temperature falls more steeply in the first layer, and the pressure high up is lower.",
            "The colder air is denser, so more of it lies low down and less is left above to press down.",
            {"lapse_1": 1.5 * k["lapse_1"]},
        ),
        Case.HALF_GRAVITY: Question(
            f"{_T_STAYS} the pressure falls more slowly with height.",
            "Each slab of air weighs less, so the pressure drops by less across it. (We keep the ground's pressure.)",
            {"g_acc": k.g_acc / 2},
        ),
        Case.TWICE_GRAVITY: Question(*stronger_gravity, {"g_acc": 2 * k.g_acc}),
        Case.EARTHS_GRAVITY: Question(*stronger_gravity, {"g_acc": earth["g_acc"]}),
        Case.HELIUM: Question(*lighter_gas, {"M_dry": _HELIUM_KG_PER_MOL}),
        Case.CARBON_DIOXIDE: Question(
            "The pressure falls more quickly with height. (This model leaves out the greenhouse effect.)",
            "Heavier molecules make a denser gas, so each slab weighs more and the pressure drops by more across it.",
            {"M_dry": _CARBON_DIOXIDE_KG_PER_MOL},
        ),
        Case.EARTHS_AIR: Question(*lighter_gas, {"M_dry": earth["M_dry"]}),
        Case.TWICE_THE_AIR: Question(
            "The pressure doubles at every height, so the third chart is a level line at +100%.",
            "Twice the pressure makes air twice as dense, so every slab of it weighs twice as much.",
            {"p_sea": 2 * k.p_sea},
        ),
    }
    return {case: every[case] for case in cases_on(atmosphere.settings.world)}
