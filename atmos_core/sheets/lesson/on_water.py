"""The questions on water and on breathing, which `plan.py` keeps for the Earth. Each works out its own answer."""

from atmos_core.formula.tree import Cell, as_expr
from atmos_core.inputs.catalogue import EMPTY, MOST_STEPS, as_typed
from atmos_core.model import moist
from atmos_core.model.scheme import TOP, Scheme, humidities, starting_temperature, steps_to_build
from atmos_core.physics.constants import PA_PER_MBAR
from atmos_core.sheets.calculator.model import altitude_of, boiling_pressure, chosen_place, oxygen
from atmos_core.sheets.derivation.cooling import CoolingRates
from atmos_core.sheets.humid_air import extreme_humidities
from atmos_core.sheets.lesson.asking import Edits, LessonQuestion, Rehearsal, km, only_if, pascals
from atmos_core.sheets.water import BOILING_MBAR

_EVEREST: Edits = {"calc_altitude": 8.849, "calc_kind": "geometric"}
_BLOOD_C, _HOT_DAY_K, _COARSE_STEP_KM = 37, 303, 1


def dry_rate(model: Rehearsal) -> LessonQuestion:
    L = model.number(CoolingRates(model.atmosphere).dry)
    return LessonQuestion(
        "Why does air cool as it rises, and how fast?",
        model.tab("Derivation"),
        "scroll down to “Why the temperature falls”, and go through steps 9 and 10.",
        "It expands and does work on the air around it, with no time for heat to flow in. Such a change is called "
        f"adiabatic. Dry air cools at the rate g/c_pd, which is {L:.2f} K per km.",
    )


def _scheme(model: Rehearsal, dampest: bool, steps: int = 0) -> tuple[str, Scheme]:
    """Returns one of the two schemes that Humid air reads out, with its humidity in words."""
    air = model.atmosphere
    U, legend = humidities(air)[extreme_humidities(model.settings)[dampest]]
    return model.value(legend), Scheme(air.k, U, steps, starting_temperature(air))


def _rate_at_sea_level(model: Rehearsal, dampest: bool) -> tuple[str, float]:
    humidity, scheme = _scheme(model, dampest)
    return humidity, model.number(scheme.results.L.at(0))


def damp_air(model: Rehearsal) -> LessonQuestion:
    (dry, dry_L), (damp, damp_L) = (_rate_at_sea_level(model, dampest) for dampest in (False, True))
    only_if(damp_L < dry_L)
    return LessonQuestion(
        "Does damp air cool faster or more slowly than dry air?",
        model.tab("Humid air"),
        "read the line above the first chart, and compare that chart's curves.",
        f"It cools more slowly: by {damp_L:.2f} K per km at sea level for {damp}, against {dry_L:.2f} for {dry}. Its "
        "vapour condenses and gives back latent heat. Real air does that only once it is saturated, inside a cloud.",
    )


def measured_rate(model: Rehearsal) -> LessonQuestion:
    rates, L = CoolingRates(model.atmosphere), model.input("lapse_1")
    dry, saturated = model.number(rates.dry), model.number(rates.saturated)
    only_if(saturated < L < dry)
    return LessonQuestion(
        f"So why does the standard atmosphere cool by {as_typed(L)} K per km?",
        model.tab("Derivation"),
        "go through steps 11 and 12, and compare the three rates beside them.",
        f"It is a measured average. Some real air rises dry, and cools by {dry:.2f} K per km. Some is saturated, and "
        f"cools by {saturated:.2f} near sea level. The average lies between them.",
    )


def damp_air_on_a_hot_day(model: Rehearsal) -> LessonQuestion:
    edits = {"humid_T": _HOT_DAY_K}
    (damp, usual), (_, hot) = (_rate_at_sea_level(each, dampest=True) for each in (model, model.after(edits)))
    only_if(round(hot, 2) < round(usual, 2) and model.number(starting_temperature(model.atmosphere)) < _HOT_DAY_K)
    as_built = model.settings.values["humid_T"]
    afterwards = "Delete it afterwards." if as_built == EMPTY else f"Type {as_typed(as_built)} to go back."
    return LessonQuestion(
        "Does the vapour matter more on a hot day?",
        model.tab("Humid air"),
        f"type {_HOT_DAY_K} as the starting temperature, and read the line above the first chart. {afterwards}",
        f"Yes. For {damp}, the air now cools by only {hot:.2f} K per km at sea level, and not {usual:.2f}. Warm air "
        "holds far more vapour, so there is more latent heat to give back.",
        [edits, {"humid_T": as_built}],
    )


def tea(model: Rehearsal) -> LessonQuestion:
    there = model.after(_EVEREST)
    exactly = there.number(chosen_place(there.atmosphere).air.p) / PA_PER_MBAR
    P = min(BOILING_MBAR, key=lambda each: abs(each - exactly))
    boils = model.number(moist.boiling_point(model.atmosphere.k, as_expr(P)))
    only_if(boils < 85 and abs(P / exactly - 1) < 0.1)  # cooler than tea is brewed at, and near a row of the table
    return LessonQuestion(
        "Could you make good tea on top of Everest?",
        model.tab("Water"),
        f"find {P} mbar on the middle chart. That is near the pressure on Everest. Steps 7 and 8 of Derivation "
        "give the law.",
        f"No. At {P} mbar water boils at {boils:.0f} °C, and on Everest it is within a few degrees of that. It boils "
        "when its vapour's pressure equals the air's, and the air's is much lower than at sea level.",
    )


def oxygen_on_everest(model: Rehearsal) -> LessonQuestion:
    there = model.after(_EVEREST)
    p, share = map(there.number, oxygen(there.atmosphere, chosen_place(there.atmosphere)))
    return LessonQuestion(
        "Why is it so hard to breathe on Everest?",
        model.tab("Calculator"),
        f"type {_EVEREST['calc_altitude']} as the geometric altitude, and read the pressure of oxygen.",
        f"The pressure of oxygen is only {pascals(p)}, which is {share:.0%} of that at sea level. Winds keep the gases "
        "mixed, so oxygen is the same fraction of the air as it is here. But each breath holds less air.",
        [_EVEREST],
    )


def blood(model: Rehearsal) -> LessonQuestion:
    edits = {"calc_boil_at": _BLOOD_C}
    asked = model.after(edits)
    p = boiling_pressure(asked.atmosphere)
    h = asked.number(altitude_of(asked.atmosphere, p, "boil", p))
    return LessonQuestion(
        "How high would you have to go for water to boil at the temperature of your blood?",
        model.tab("Calculator"),
        f"read the altitude of a boiling point, for {_BLOOD_C} °C.",
        f"At {h:.1f} km, where the pressure is {pascals(asked.number(p))}. Saliva would boil there, though your body "
        "keeps your blood at a higher pressure. That is why pilots who fly so high wear pressure suits.",
        [edits],
    )


def step(model: Rehearsal) -> LessonQuestion:
    def pressure_at_top(each: Rehearsal) -> float:
        steps = steps_to_build(each.atmosphere.k, at_least=1)
        (_, driest), (_, dampest) = (_scheme(each, is_dampest, steps) for is_dampest in (False, True))
        only_if(each.value(driest.ending) == each.value(dampest.ending) == TOP)
        return each.number(driest.results.P.at(-1))

    usual, edits = model.input("delta_h"), {"delta_h": _COARSE_STEP_KM}
    only_if(usual < _COARSE_STEP_KM < model.input("h_top") <= MOST_STEPS * usual)
    fine, coarse = pressure_at_top(model), pressure_at_top(model.after(edits))
    of_the_isa = model.number(model.atmosphere.air_at(Cell(model.input("h_top"))).p) / PA_PER_MBAR
    aside = " (Both are below the ISA's pressure, since this air is colder.)" * (max(fine, coarse) < of_the_isa)
    return LessonQuestion(
        "In the challenge's Task 3, you will climb through humid air in steps. Does the size of the step matter?",
        model.tab("Humid air"),
        f"type {_COARSE_STEP_KM} as the step, and read P above the charts. Type {as_typed(usual)} to go back.",
        f"Yes. For {_scheme(model, dampest=False)[0]}, the pressure at {km(model.input('h_top'))} goes from "
        f"{fine:,.2f} to {coarse:,.2f} mbar. Each step uses one density all the way, so a long step is a poor one."
        + aside,
        [edits, {"delta_h": usual}],
    )
