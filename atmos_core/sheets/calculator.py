"""The `Calculator` sheet: answers for one place, and for a few that a class knows."""

from collections.abc import Sequence
from typing import Generic

from atmos_core.formula.functions import (
    AND,
    IF,
    IFERROR,
    INDEX,
    ISBLANK,
    ISNUMBER,
    MATCH,
    MIN,
    ROUND,
    N,
    first_of,
    if_number,
)
from atmos_core.formula.labels import ONE, SMALL, Label
from atmos_core.formula.tree import Cell, Expr, Kept, as_expr
from atmos_core.inputs.catalogue import CALCULATOR, PLACES
from atmos_core.inputs.cell import InputCell
from atmos_core.layout import Block, Field, Gap, Group, Item, Page, Panel, Section, Table, Text, beside, stack
from atmos_core.model import moist
from atmos_core.model import quantities as q
from atmos_core.model.atmosphere import BAD_INPUT, TOO_HIGH, TOO_LOW, Air, Atmosphere
from atmos_core.physics import dry_air, gravity, water
from atmos_core.physics.constants import M_PER_KM, PA_PER_MBAR
from atmos_core.physics.dry_air import LOWEST_KM
from atmos_core.sheets.declaration import sheet
from atmos_core.sheets.parts.equations import equations
from atmos_core.sheets.parts.input_rows import area_columns, area_field
from atmos_core.status.checks import AGREEMENT, Check

NO_ALTITUDE = "no altitude"

_M_PER_FOOT = 0.3048
_PLACES = (
    ("Dead Sea shore", -0.43),
    ("Sea level", 0),
    ("Ben Nevis", 1.345),
    ("Mont Blanc", 4.806),
    ("Everest", 8.849),
    ("Airliner", 11),
    ("Concorde", 18),
    ("Weather balloon", 35),
)
_AIR = dry_air.DENSITY, dry_air.SPEED_OF_SOUND
_BAROMETER = dry_air.PRESSURE_ALTITUDE, dry_air.ISOTHERMAL_ALTITUDE
_EARTHS_LAWS = gravity.GEOPOTENTIAL_ALTITUDE, gravity.GRAVITY, *_AIR, dry_air.VISCOSITY, *_BAROMETER
_LAWS_ELSEWHERE = gravity.GEOPOTENTIAL_ON_SPHERE, gravity.GRAVITY_ON_SPHERE, *_AIR, *_BAROMETER
_LEFT_OUT = (
    "The speed of sound is rough, since γ is taken to be the same at every height. Viscosity, humidity and the places "
    "are for the Earth only, so they are left out."
)
_ASIDE = 620
_WORDS = 112  # wide enough for "above the model"
_WIDTHS = (180, _WORDS + 8, 56, _WORDS - 6, 50)


class AirAtPlace(Generic[Kept]):
    """The air at a typed altitude. `h` holds words where there is no answer, and `answer` passes them on."""

    def __init__(self, atmosphere: Atmosphere, altitude: Kept, kind: Expr | None = None) -> None:
        """`kind` is a cell that says geometric or geopotential. Without one, the altitude is geometric."""
        k = atmosphere.k
        converted = IF(altitude > -k.R_earth, gravity.geopotential_altitude(k, altitude), altitude)
        if kind is not None:
            kinds = (kind.eq("geometric"), converted), (kind.eq("geopotential"), altitude)
            converted = IFERROR(first_of(*kinds, otherwise=BAD_INPUT), BAD_INPUT)
        no_number = IF(ISBLANK(altitude), NO_ALTITUDE, BAD_INPUT)
        asked = altitude.derive(q.H.called("h asked for"), if_number(altitude, converted, no_number))
        # Tops are published to the metre, so z = 86 km counts as the mesopause.
        outside = (ROUND(asked - atmosphere.top.h, 3) > 0, TOO_HIGH), (ROUND(asked, 3) < LOWEST_KM, TOO_LOW)
        self.h: Kept = altitude.derive(q.H, if_number(asked, first_of(*outside, otherwise=asked)))
        air = atmosphere.air_at(self.h, only_if=ISNUMBER(self.h))
        self.air: Air[Kept] = air
        self.T_C: Kept = self.answer(q.T_C, water.celsius(k, air.T))
        self.P: Kept = self.answer(q.P_MBAR, air.p / PA_PER_MBAR)
        self.density: Kept = self.answer(q.DENSITY, dry_air.density(k, air.p, air.T))
        self.boil: Kept = self.answer(q.BOIL, moist.boiling_point(k, self.P))

    def answer(self, label: Label, rule: Expr) -> Kept:
        return self.h.derive(label, if_number(self.h, rule))


def dew_point(atmosphere: Atmosphere, place: AirAtPlace[Cell], U: Expr) -> Cell:
    k = atmosphere.k
    E_s = place.answer(q.E_S, moist.saturation_pressure(k, place.T_C))
    usable = IFERROR(AND(ISNUMBER(U), N(U) >= 0, N(U) <= 1), False)
    r = place.answer(q.R, IF(usable, moist.mixing_ratio(k, U * E_s, place.P, place.air.T), BAD_INPUT))
    return place.answer(q.DEW, IF(usable, moist.dew_point(k, U, place.T_C, r), BAD_INPUT))


def pressure_altitude(atmosphere: Atmosphere, p: Expr) -> Cell:
    k, first, lowest = atmosphere.k, atmosphere.layers[0].base, as_expr(LOWEST_KM)
    lowest_T = Cell(dry_air.temperature(first, lowest), label=q.T_K.called("T at the lowest altitude"))
    highest_p = Cell(dry_air.pressure(k, first, lowest, lowest_T), label=q.P_PA.called("p at the lowest altitude"))
    # A published pressure for either end may be rounded outwards.
    margin = 1.0001
    outside = (p * margin < atmosphere.top.p, TOO_HIGH), (p > highest_p * margin, TOO_LOW)
    found = first_of(*outside, otherwise=MATCH(MIN(p, k.p_sea), atmosphere.base_p, -1))
    layer = Cell(if_number(p, found, BAD_INPUT), label=Label("The barometer's layer"))
    L = Cell(if_number(layer, INDEX(atmosphere.base_L, layer)), label=q.L.called("That layer's L"))
    return Cell(if_number(layer, dry_air.altitude_of_pressure(k, atmosphere.base_of(layer, L), p)), label=q.H)


@sheet("Calculator", Group.EXPLORE, "The air at one place")
def calculator(atmosphere: Atmosphere) -> Page:
    k = atmosphere.k
    altitude, kind, U, barometer = (atmosphere.inputs[entry.name] for entry in CALCULATOR)
    place: AirAtPlace[Cell] = AirAtPlace(atmosphere, altitude, kind)
    answer, air = place.answer, place.air
    z, T, p = answer(q.Z, gravity.geometric_altitude(k, place.h)), answer(q.T_K, air.T), answer(q.P_PA, air.p)
    is_earth, world = atmosphere.settings.is_earth, atmosphere.settings.world
    g = answer(Label("g", "m/s²", "0.0000"), gravity.gravity(k, z))

    def earth_only(*rows: list[Item]) -> Sequence[list[Item]]:
        """Keeps the rows only on the Earth, for water and for Sutherland's constants."""
        return rows if is_earth else ()

    at_altitude = Panel(
        *map(_asked, (altitude, kind)),
        *earth_only(_asked(U)),
        _result("calc_h", "Geopotential altitude, h", place.h, _in_feet(place.h)),
        _result("calc_z", "Geometric altitude, z", z, _in_feet(z)),
        _result("calc_T", "Temperature", T, place.T_C),
        _result("calc_p", "Pressure", p, place.P),
        _result("calc_density", "Density", place.density),
        _result("calc_sound", "Speed of sound", answer(Label("c", "m/s", ONE), dry_air.speed_of_sound(k, T))),
        *earth_only(_result("calc_viscosity", "Viscosity", answer(Label("μ", "Pa s", SMALL), dry_air.viscosity(k, T)))),
        _result("calc_gravity", "Gravity of the real Earth" if is_earth else f"Gravity of {world}", g),
        *earth_only(
            _result("calc_boil", "Boiling point of water", place.boil),
            _result("calc_dew", "Dew point", dew_point(atmosphere, place, U)),
        ),
        widths=_WIDTHS,
    )
    h, in_mbar = pressure_altitude(atmosphere, barometer), if_number(barometer, barometer / PA_PER_MBAR, "")
    of_pressure = Panel(
        _asked(barometer, Cell(in_mbar, label=q.P_MBAR)),
        _result("calc_pressure_altitude", "Geopotential altitude", h, _in_feet(h)),
        widths=_WIDTHS,
    )
    forms = Section("The air at an altitude"), at_altitude, Gap(), Section("The altitude of a pressure"), of_pressure
    if is_earth:
        aside = stack(Section("Places: type your own"), _places(atmosphere), Gap(), equations(*_EARTHS_LAWS))
    else:
        aside = stack(Section("The laws"), equations(*_LAWS_ELSEWHERE), Text(_LEFT_OUT, "note", width=_ASIDE))
    span = "The dry ISA, from 5 km below sea level" if is_earth else f"{world}, from 5 km below its surface"
    about = f"{span} to the top. Geometric altitude is what a ruler measures."
    body = beside(stack(*forms), aside)
    return Page("Calculator", about, body, [_both_ways(atmosphere, place)])


def _in_feet(km: Expr) -> Cell:
    return Cell(if_number(km, M_PER_KM * km / _M_PER_FOOT), label=Label("Altitude", "feet", "#,##0"))


def _with_unit(cell: Cell | None, role: str = "number") -> list[Item]:
    return [
        Item(cell, role),
        Item((cell.label.unit or None) if cell is not None and cell.label else None, "label", align="left"),
    ]


def _asked(cell: InputCell, also: Cell | None = None) -> list[Item]:
    return [Item(cell.entry.meaning, "label"), *_with_unit(cell), *_with_unit(also)]


def _result(name: str, meaning: str, cell: Cell, also: Cell | None = None) -> list[Item]:
    cell.name = name
    return [Item(meaning, "label"), *_with_unit(cell, "result"), *_with_unit(also)]


def _places(atmosphere: Atmosphere) -> Block:
    names, altitudes = area_columns(atmosphere.settings, PLACES, (Label("Place"), Label("Geometric z", "km")), _PLACES)
    place = AirAtPlace(atmosphere, altitudes)
    results = {
        place.T_C: Label("T", "°C", ONE),
        place.P: q.P_MBAR,
        place.density: q.DENSITY,
        place.boil: q.BOIL._replace(digits=ONE),
    }
    return Table(
        area_field(PLACES, names)._replace(align="left", width=126),
        area_field(PLACES, altitudes)._replace(accepts=CALCULATOR[0]),
        *(Field(column, label, width=_WORDS - 6) for column, label in results.items()),
    )


def _both_ways(atmosphere: Atmosphere, place: AirAtPlace[Cell]) -> Check:
    air, inside = place.air, ISNUMBER(place.h)
    inverse = dry_air.altitude_of_pressure(atmosphere.k, atmosphere.base_of(air.layer, air.L), air.p)
    # Measured from below the lowest altitude, so that the fraction allowed is never a fraction of zero.
    what = "Calculator: h + 10 km, and the same from its pressure"
    return Check(AGREEMENT, what, IF(inside, place.h + 10, "none"), IF(inside, inverse + 10, "none"), 1e-5, inside)
