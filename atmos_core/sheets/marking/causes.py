"""What the sheet tries on a wrong table: the rubric's commonest mistakes, and slips in the sheet's own settings."""

from collections.abc import Iterator

from atmos_core.basics.quantity_names import ALTITUDE
from atmos_core.formula.functions import ABS, AND, COUNT, EXP, IF, IFERROR, ISNUMBER, MAX, MIN, NOT, OR, ROUND
from atmos_core.formula.tree import Expr, Operand
from atmos_core.physics import water
from atmos_core.physics.constants import M_PER_KM, PA_PER_MBAR
from atmos_core.rubric.choices import COARSEST_STEP_KM, CONSTANT_CHOICES, coarsest_step
from atmos_core.rubric.forms import LAYER_LAWS
from atmos_core.rubric.mistakes import MISTAKES, in_the_table
from atmos_core.rubric.mistakes.anywhere import CONSTANT_UNITS, OTHER_CONSTANT, ROUND_G
from atmos_core.rubric.mistakes.record import Mistake, Suspect, suspects
from atmos_core.sheets.marking.diagnosis import Cause, worded
from atmos_core.sheets.marking.marks import MarkedRows
from atmos_core.sheets.marking.options import HEADINGS, NAMES, NOTHING, PASCALS_IN, ROUNDING_KM, Quantities, working
from atmos_core.sheets.marking.probes import Probes
from atmos_core.sheets.marking.reruns import InLayer, InSteps, with_other_boiling_law

_FOR_THE_SCHEME = "The table is for the other task. Choose “humid”."
_FOR_THE_LAYERS = (
    "The temperature follows the ISA's layers, which Task 3 allows. Choose “humid ISA”, or “dry” for Tasks 1 and 2."
)
_FOR_DRY_AIR = "The table is right for U = 0. Either it is for dry air, or a mistake has left the vapour out of L."
_OR_ANOTHER_HUMIDITY = " With no dew point to go by, it could instead be a right table for a higher U."

_TYPICAL_STEP_KM = COARSEST_STEP_KM / 2  # no honest step is far from it
_WILD_HOLDS_KM = 1  # higher up, a sum in °C nears 0 °C and runs wild
_MOST_K_PER_M = 0.05
_OTHER_HUMIDITY_BY = 0.02
_MOST_LOG_HUMIDITY = 1  # a wild table would overflow EXP, which programs treat differently
_SEA_LEVEL_SLIP = 0.1  # a pressure that is further out than this share is in some other unit


def known_causes(marks: MarkedRows, probes: Probes) -> list[Cause]:
    in_steps = InSteps(marks, probes, "The scheme, rerun", MAX(marks.options.k.delta_h, _TYPICAL_STEP_KM))
    return [
        *_other_laws(marks, probes, in_steps),
        *_in_the_table(marks, probes, in_steps),
        *_in_units(marks, probes),
        *_other_task(marks, probes, in_steps),
    ]


def _other_laws(marks: MarkedRows, probes: Probes, in_steps: InSteps) -> Iterator[Cause]:
    options, in_layer = marks.options, InLayer(marks, probes)
    step = MAX(options.k.delta_h, _TYPICAL_STEP_KM)
    low_down = InSteps(marks, probes, "The scheme, rerun near the ground", step, _WILD_HOLDS_KM)
    # Metres that are read as km give the same numbers as some mistakes do. Only their size tells them apart.
    layered = working("Mistakes in layers are tried", AND(options.layered, NOT(probes.far_out)))
    stepped = working("Mistakes in steps are tried", AND(NOT(options.dry), NOT(probes.far_out)))
    for suspect in suspects(mistake for mistake in MISTAKES if mistake.on_sheet):
        name = " and ".join(mistake.name for mistake in suspect.mistakes)
        cause = Cause(name, _words(marks, suspect), {}, True, len(suspect.mistakes) > 1, suspect.runs_wild)
        if suspect.laws <= LAYER_LAWS.keys():
            yield cause._replace(predicts=in_layer.values(name, suspect.forms), applies=layered)
        if suspect.laws == {"boiling_point"}:
            yield cause._replace(predicts=with_other_boiling_law(marks, probes, suspect.forms))
        elif suspect.laws.isdisjoint(LAYER_LAWS):
            rerun = low_down if suspect.runs_wild else in_steps
            yield cause._replace(predicts=rerun.values(name, suspect.forms), applies=stepped)


def _words(marks: MarkedRows, suspect: Suspect) -> Operand:
    if suspect.mistakes == (OTHER_CONSTANT,):
        return _other_constant(marks, "g_acc", ROUND_G)
    words = " ".join(mistake.for_teacher for mistake in suspect.mistakes)
    if suspect.laws == {"mixing_ratio"}:
        return words & IF(COUNT(marks.given.dew.whole) > 0, "", _OR_ANOTHER_HUMIDITY)
    return words


def _other_constant(marks: MarkedRows, name: str, used: Operand) -> Expr:
    constant, unit = CONSTANT_CHOICES[name].name, CONSTANT_UNITS[name]
    return worded(OTHER_CONSTANT.for_teacher, constant=constant, used=used, unit=unit, given=marks.options.k[name])


def _of(mistake: Mistake, predicts: dict[str, Expr], applies: Expr | bool) -> Cause:
    return Cause(mistake.name, mistake.for_teacher, predicts, applies)


def _in_the_table(marks: MarkedRows, probes: Probes, in_steps: InSteps) -> Iterator[Cause]:
    options, sample, right = marks.options, marks.sample, probes.right
    k, in_the_scheme = options.k, NOT(options.layered)
    yield _of(in_the_table.ONE_LAPSE_RATE, {"L": marks.way.sign * k["lapse_1"]}, options.dry)
    yield _of(in_the_table.SWAPPED_COLUMNS, {"T": right.p, "p": right.T}, ISNUMBER(probes.given.p.at(0)))

    coarse = InSteps(marks, probes, "The scheme, in steps from row to row", sample.spacing).values("Coarse")
    yield _of(in_the_table.COARSE_STEP, coarse, AND(in_the_scheme, sample.spacing > coarsest_step(k) + ROUNDING_KM))

    lowest = sample.values.dew.at(0) - sample.offsets.dew, sample.values.T.at(0) - options.T_offset
    log_U = MIN(water.log_humidity_of_dew_point(k, *lowest), _MOST_LOG_HUMIDITY)
    U = working("The humidity that the dew point shows", IFERROR(EXP(log_U), 0))
    other = in_steps.values("Another U", U=U)
    is_another = AND(NOT(options.dry), ABS(U - options.U) > _OTHER_HUMIDITY_BY, U < 1 + _OTHER_HUMIDITY_BY)
    words = in_the_table.OTHER_HUMIDITY.for_teacher + " Try U = " & ROUND(U, 2) & "."
    yield _of(in_the_table.OTHER_HUMIDITY, other, AND(is_another, U > 0))._replace(words=words)
    yield Cause("for dry air", _FOR_DRY_AIR, other, AND(is_another, COUNT(marks.given.dew.whole).eq(0)), lead="")

    p_sea = working("The pressure at sea level /Pa", IFERROR(sample.sea_level_p / options.from_pascals(1), NOTHING))
    words = IFERROR(_other_constant(marks, "p_sea", ROUND(p_sea, 0)), NOTHING)
    yield Cause("sea level", words, {"p": right.p * p_sea / k.p_sea}, ABS(p_sea / k.p_sea - 1) < _SEA_LEVEL_SLIP)


def _in_units(marks: MarkedRows, probes: Probes) -> Iterator[Cause]:
    options, right, k = marks.options, probes.right, marks.options.k

    def wrong_unit(
        quantity: str, used: Operand, stated: Operand, predicts: dict[str, Expr], applies: Expr | bool = True
    ) -> Cause:
        words = worded(in_the_table.WRONG_UNIT.for_teacher, quantity=quantity, used=used, stated=stated)
        return Cause(f"{quantity} in {used if isinstance(used, str) else 'the other unit'}", words, predicts, applies)

    rescaled = probes.altitude * options.h_scale / M_PER_KM
    inside = AND(rescaled >= 0, rescaled <= marks.profile.highest)
    h, piece = probes.column("Other unit: h /km", IF(inside, rescaled, NOTHING)), probes.column("Piece")
    model = Quantities(*(probes.column(f"Other unit: {name}") for name in HEADINGS))
    marks.look_up(h, piece, model, probes.given.L)
    in_metres = options.h_scale > 1
    yield wrong_unit(
        ALTITUDE, IF(in_metres, "km", "m"), k["mark_h_unit"], model._asdict(), OR(in_metres, probes.far_out)
    )

    other_scale = right.T + k.T_zero - 2 * options.T_offset
    yield wrong_unit(NAMES.T, IF(options.T_offset > 0, "°C", "K"), k["mark_T_unit"], {"T": other_scale})
    for unit, pascals in PASCALS_IN.items():
        yield wrong_unit(NAMES.p, unit, k["mark_p_unit"], {"p": right.p / options.from_pascals(pascals)})
    is_tiny = ABS(probes.given.L.at(0)) < _MOST_K_PER_M
    yield wrong_unit(NAMES.L, "K/m", "K/km", {"L": right.L / M_PER_KM}, is_tiny)


def _other_task(marks: MarkedRows, probes: Probes, in_steps: InSteps) -> Iterator[Cause]:
    options, k, U = marks.options, marks.options.k, marks.options.k["mark_U"]
    scheme = in_steps.values("The scheme", U=U, layers=False)
    yield Cause(
        "for the scheme", _FOR_THE_SCHEME, {"T": scheme["T"], "p": scheme["p"], "L": scheme["L"]}, options.layered
    )

    air = options.atmosphere.air_at(probes.h, only_if=ISNUMBER(probes.h), otherwise=NOTHING)
    T_C, e = water.celsius(k, air.T), U * water.saturation_pressure(k, water.celsius(k, air.T))
    r = probes.column("r on the ISA", water.mixing_ratio(k, e, air.p / PA_PER_MBAR))
    isa = {"T": T_C + options.T_offset, "p": options.from_pascals(air.p)}
    # With L given, the first wrong value may be there. It is the layer's own, or the humid air's.
    for L in ({}, {"L": air.L + 0}, {"L": water.lapse_rate(k, r, air.T)}):
        yield Cause("for the layers", _FOR_THE_LAYERS, isa | L, NOT(options.layered))
