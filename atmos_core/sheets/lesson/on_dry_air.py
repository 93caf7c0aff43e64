"""The questions on dry air, which any world can have. Each works out its own answer from the model."""

from itertools import dropwhile, takewhile

from atmos_core.formula.tree import as_expr
from atmos_core.inputs.catalogue import EMPTY, as_typed
from atmos_core.physics import dry_air
from atmos_core.sheets.calculator.model import altitude_of
from atmos_core.sheets.derivation.slabs import KG_PER_TONNE, Slab, weights_of_layers
from atmos_core.sheets.example.model import Example
from atmos_core.sheets.layers.page import layer_sheet_names
from atmos_core.sheets.layers.words import LayerWords
from atmos_core.sheets.lesson.asking import Edits, LessonQuestion, Rehearsal, km, only_if, pascals
from atmos_core.sheets.what_if import cases

_TOP = "“Top of the charts”"


def slab(model: Rehearsal) -> LessonQuestion:
    one = Slab(model.atmosphere)
    weight, drop = model.number(one.weight), model.number(one.drop)
    only_if(drop >= 0.1)  # any less is shown in standard form
    h, dh = model.input("slab_h"), model.input("slab_dh")
    return LessonQuestion(
        "Why does the pressure fall as you climb?",
        model.tab("Derivation"),
        f"read step 1, and weigh the slab beside it. It is {as_typed(dh)} m thick, at {km(h)}.",
        f"The pressure is the weight of the air above each square metre, and you leave some of that air below you. "
        f"This slab weighs {weight:,.2f} N, and the pressure drops by {drop:,.2f} Pa across it.",
        [{"slab_h": h, "slab_dh": dh}],
    )


def whole_weight(model: Rehearsal) -> LessonQuestion:
    weights = [model.number(each) for each in weights_of_layers(model.atmosphere)]
    tonnes = sum(weights) / model.input("g_acc") / KG_PER_TONNE
    return LessonQuestion(
        "How much air rests on each square metre of the ground?",
        model.tab("Derivation"),
        "read the table that adds up all the slabs. Then go through steps 2 to 5.",
        f"There are {tonnes:,.1f} tonnes, whose weight gives the pressure of {pascals(model.input('p_sea'))}. "
        f"The lowest layer holds {weights[0] / sum(weights):.1%} of it, since air is squashed by the air above.",
    )


def colder_higher_up(model: Rehearsal) -> LessonQuestion:
    settings, layers = model.settings, model.atmosphere.layers
    from_first_warming = dropwhile(lambda layer: model.number(layer.lapse_input) >= 0, layers)
    if warming := list(takewhile(lambda layer: model.number(layer.lapse_input) < 0, from_first_warming)):
        low, high = model.number(warming[0].base.h_km), model.number(warming[-1].top.h)
        why = model.value(LayerWords(settings.world, warming[0]).reason)
        answer = f"No. It warms from {km(low)} to {km(high)}. {why} But the pressure only ever falls."
    else:
        coldest = model.number(model.atmosphere.top.T)
        why = model.value(LayerWords(settings.world, layers[0]).reason)
        answer = f"In this model it never warms, and it is {coldest:.2f} K at the top. {why}"
    return LessonQuestion(
        "Does it always get colder higher up? Why?",
        model.tab("ISA" if settings.is_earth else settings.world),
        "show the charts of the temperature and the pressure.",
        answer,
    )


def _on_what_if(model: Rehearsal, ask: str, do: str, answer: str, *edits: Edits) -> LessonQuestion:
    return LessonQuestion(ask, model.tab("What if"), do, answer, edits)


def _choose(model: Rehearsal, case: cases.Case, h: float | None = None) -> tuple[str, Edits]:
    """Returns the words and the edits that choose a case, and read it at h, or else at the first layer's top."""
    h = model.input("top_1") if h is None else h
    return f"choose “{case.name}”, with {as_typed(h)} in {_TOP}.", {"whatif_case": case.name, "whatif_h": h}


def _pressure_in_case(model: Rehearsal, ask: str, case: cases.Case, why: str, lead: str = "") -> LessonQuestion:
    do, edits = _choose(model, case)
    _, _, before, after = model.what_if(edits)
    change = "rises" if after > before else "falls"
    answer = (
        f"{lead}The pressure at {km(model.input('top_1'))} {change} from {pascals(before)} to {pascals(after)}. {why}"
    )
    return _on_what_if(model, ask, do, answer, edits)


def hot_day(model: Rehearsal) -> LessonQuestion:
    is_a_day = cases.HOT_DAY in cases.cases_on(model.settings.world)
    case, when = (cases.HOT_DAY, "On a hot day") if is_a_day else (cases.WARMER_WORLD, "If the ground were warmer")
    ask = f"{when}, would the pressure at {km(model.input('top_1'))} be higher or lower?"
    return _pressure_in_case(model, ask, case, "Warm air expands, so more of it lies above that height.", "Higher. ")


def half_gravity(model: Rehearsal) -> LessonQuestion:
    why = (
        "Each slab weighs less, so it takes less pressure away. The temperature does not move, but only because this "
        "model keeps its lapse rates."
    )
    ask = "What if gravity were halved, with the same pressure on the ground?"
    return _pressure_in_case(model, ask, cases.HALF_GRAVITY, why)


def gas_to_undo_it(model: Rehearsal) -> LessonQuestion:
    do, edits = _choose(model, cases.HALF_GRAVITY)
    M = 2 * model.input("M_dry")
    *_, restored = model.what_if({**edits, "whatif_M": M})
    return _on_what_if(
        model,
        "What sort of gas would undo the halving of gravity?",
        f"{do} Type the class's guesses as the molar mass, until the curves meet. Delete it afterwards.",
        f"Twice the molar mass, which is {as_typed(M)}, brings the pressure back to {pascals(restored)}. M and g "
        "appear in the laws of pressure only as their product Mg.",
        {**edits, "whatif_M": M},
        {"whatif_M": EMPTY},
    )


def helium(model: Rehearsal) -> LessonQuestion:
    only_if(model.input("M_dry") > cases.HELIUM_KG_PER_MOL)
    why = "Helium is less dense, so each slab weighs less, and the sky must be deeper to give the same weight."
    return _pressure_in_case(model, "Would a helium sky be deeper or shallower?", cases.HELIUM, why, "Deeper. ")


def earths_gravity(model: Rehearsal) -> LessonQuestion:
    only_if(not model.settings.is_earth)
    why = "The stronger gravity is, the more each slab weighs, and the lower the air is squashed."
    return _pressure_in_case(
        model, f"What if {model.settings.world} had the Earth's gravity?", cases.EARTHS_GRAVITY, why
    )


def twice_the_air(model: Rehearsal) -> LessonQuestion:
    only_if(not model.settings.is_earth)
    why = "It doubles at every height. Twice the pressure makes air twice as dense, so every slab weighs twice as much."
    return _pressure_in_case(model, "What if there were twice as much air?", cases.TWICE_THE_AIR, why)


def no_lapse_rate(model: Rehearsal) -> LessonQuestion:
    do, edits = _choose(model, cases.NO_CHANGE)
    stages = [{**edits, "whatif_lapse": L} for L in (1, 0.1, 0)]
    first, second, last = (pascals(model.what_if(stage)[-1]) for stage in stages)
    return _on_what_if(
        model,
        "The power law divides by L. So what becomes of it when L is 0?",
        f"{do} Type 1 as the first lapse rate, then 0.1, and then 0. Delete it afterwards.",
        f"The pressure is {first}, then {second}, and then {last}. As L gets smaller, the power law closes in on the "
        "exponential, which is the law for a steady temperature.",
        *stages,
        {"whatif_lapse": EMPTY},
    )


def tropics(model: Rehearsal) -> LessonQuestion:
    there = cases.TROPICS.changes(model.atmosphere.inputs, {})["top_1"]
    h = round(model.number(as_expr(there)), 1)
    do, edits = _choose(model, cases.TROPICS, h)
    standard, tropical, _, _ = model.what_if(edits)
    only_if(tropical < standard)
    return _on_what_if(
        model,
        f"Is the air at {km(h)} colder over Britain, or over the equator?",
        do,
        f"It is colder over the equator: {tropical:.1f} K, against the standard {standard:.1f} K. Tropical storms stir "
        "the air to a greater height, so it goes on cooling for longer.",
        edits,
    )


def why_air_cools(model: Rehearsal) -> LessonQuestion:
    only_if(not model.settings.is_earth and model.input("lapse_1") > 0)
    return LessonQuestion(
        "Why does air cool as it rises?",
        model.tab("Derivation"),
        "scroll down to “Why the temperature falls”, and go through its steps.",
        "It expands and does work, with no time for heat to flow in. That would cool it at the rate g/c_pd. Sunlight "
        f"and winds alter that, so this model uses the measured rate of {model.input('lapse_1'):.2f} K per km.",
    )


def cooling_follows_gravity(model: Rehearsal) -> LessonQuestion:
    do, edits = _choose(model, cases.HALF_GRAVITY_AND_COOLING)
    before, after, _, _ = model.what_if(edits)
    only_if(after > before)
    return _on_what_if(
        model,
        "Would halving gravity really leave the temperature alone?",
        do,
        "No. Rising air cools at a rate that is proportional to g, so it would cool about half as fast. "
        f"At {km(model.input('top_1'))} it is then {after:.1f} K, and not {before:.1f} K.",
        edits,
    )


def half_the_pressure(model: Rehearsal) -> LessonQuestion:
    only_if(not model.settings.is_earth)
    edits = {"calc_pressure": model.input("p_sea") / 2}
    after = model.after(edits)
    h = after.number(altitude_of(after.atmosphere, after.atmosphere.inputs["calc_pressure"], "read", ""))
    return LessonQuestion(
        "How high must you climb to leave half of the air below you?",
        model.tab("Calculator"),
        f"type {as_typed(edits['calc_pressure'])} as the barometer reading, which is half of the ground's pressure.",
        f"You must climb {h:.1f} km. The pressure is the weight of the air above, so half of it means half of the air.",
        [edits],
    )


def building_task_2(model: Rehearsal) -> LessonQuestion:
    first = Example(model.atmosphere).layers[0].layer
    return LessonQuestion(
        "How would you build the table of pressures yourself?",
        model.tab("BPhO example"),
        "scroll down to the law beneath each table. Then click a pressure, and find those laws in its formula. It "
        "holds both, and its IF takes the exponential where L is 0.",
        f"Work upwards, a layer at a time. The first ends at {model.number(first.top.T):.1f} K and "
        f"{pascals(model.number(first.top.p))}, and the second starts from those values, and not from the ground's.",
    )


def your_turn(model: Rehearsal) -> LessonQuestion:
    layer = model.atmosphere.layers[1]
    factor = model.number(layer.base.p_Pa / layer.top.p)
    only_if(factor < 1000)  # any more is shown in standard form
    is_level = model.value(dry_air.is_isothermal(layer.lapse_input))
    law = (
        "the exponential, since its temperature is steady"
        if is_level
        else "the power law, since its temperature changes"
    )
    return LessonQuestion(
        "Which law will you need in the second layer, and how will you know that you have it right?",
        layer_sheet_names(model.settings.layers)[1],
        "see which law is marked. Then hand out starter.xlsx, and set its Tasks 1 and 2: temperature and pressure.",
        f"You need {law}. The pressure should fall by a factor of {factor:.2f} across it. Now build every layer in "
        "the starter, which ticks each row that is right.",
    )
