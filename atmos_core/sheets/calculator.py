"""The `Calculator` sheet: answers for one place, and for a few that a class knows."""

from atmos_core.formula.functions import if_number
from atmos_core.formula.tree import Cell, Expr
from atmos_core.inputs.catalogue import CALCULATOR, PLACES
from atmos_core.model.atmosphere import columns
from atmos_core.model.calculator import Humidity, Place, PressureAltitude
from atmos_core.physics import dry_air, gravity
from atmos_core.physics.constants import M_PER_KM, PA_PER_MBAR
from atmos_core.sheets.book import AIR_HEADINGS, Book, air_workings
from atmos_core.sheets.page import (
    GUTTER,
    MILLIBARS,
    ONE,
    PASCALS,
    SMALL,
    THREE,
    TOP,
    TWO,
    Fact,
    Field,
    Group,
    Page,
    area_columns,
    working,
)
from atmos_core.xlsx.sheet import Block, Validation
from atmos_core.xlsx.styles import Style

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
_EQUATIONS = (
    "h = z g(λ) R_earth/(g_std (z + R_earth))        g = g(λ) (R_earth/(R_earth + z))²\n"
    "ρ = Mp/RT        sound = √(γRT/M)        viscosity = βT^1.5/(T + S)\n"
    "From a pressure: h = h₀ + (T₀/L)(1 − (p/p₀)^(LR/Mg)), or h₀ + (RT₀/Mg) ln(p₀/p) where L = 0"
)
_RIGHT, _WORKINGS = 6, 13


def calculator_sheet(book: Book) -> tuple[Page, Place[Cell]]:
    k, atmosphere = book.k, book.atmosphere
    about = "The dry ISA, from 5 km below sea level to the top. Geometric altitude is what a ruler measures."
    widths = [176, 116, 56, 108, 50, GUTTER, 124, 84, 108, 108, 108, 108, 100] + [112] * 7
    page = book.page("Calculator", Group.EXPLORE, widths, "Calculator", about)
    *at_altitude, barometer = ((entry, k[entry.name]) for entry in CALCULATOR)
    row = page.labelled_inputs(page.section(TOP, 0, 5, "The air at an altitude"), 0, 1, at_altitude)

    place = Place(atmosphere, k["calc_altitude"], k["calc_kind"], Cell)
    humidity, air, answer = Humidity(atmosphere, place, k["calc_U"]), place.air, place.answer
    z = answer(gravity.geometric_altitude(k, place.h))
    T, p = answer(air.T), answer(air.p)
    results = [
        ("calc_h", "Geopotential altitude, h", place.h, THREE, "km", _in_feet(place.h)),
        ("calc_z", "Geometric altitude, z", z, THREE, "km", _in_feet(z)),
        ("calc_T", "Temperature", T, TWO, "K", (place.T_C, TWO, "°C")),
        ("calc_p", "Pressure", p, PASCALS, "Pa", (place.P, MILLIBARS, "mbar")),
        ("calc_density", "Density", place.density, SMALL, "kg/m³", None),
        ("calc_sound", "Speed of sound", answer(dry_air.speed_of_sound(k, T)), ONE, "m/s", None),
        ("calc_viscosity", "Viscosity", answer(dry_air.viscosity(k, T)), SMALL, "Pa s", None),
        ("calc_gravity", "Gravity of the real Earth", answer(gravity.gravity(k, z)), "0.0000", "m/s²", None),
        ("calc_boil", "Boiling point of water", place.boil, TWO, "°C", None),
        ("calc_dew", "Dew point", humidity.dew, TWO, "°C", None),
    ]
    for result in results:
        row = _result(page, row, *result)

    inverse = PressureAltitude(atmosphere, k["calc_pressure"])
    row = page.labelled_inputs(page.section(row + 1, 0, 5, "The altitude of a pressure"), 0, 1, [barometer])
    _beside(page, row - 1, 3, if_number(k["calc_pressure"], k["calc_pressure"] / PA_PER_MBAR, ""), MILLIBARS, "mbar")
    row = _result(
        page, row, "calc_pressure_altitude", "Geopotential altitude", inverse.h, THREE, "km", _in_feet(inverse.h)
    )

    places_end = _places(book, page)
    page.text(places_end + 1, _RIGHT, 6, _EQUATIONS, "equation")
    steps = [
        ("h asked for /km", place.asked, THREE),
        *((heading, cell, digits) for (heading, digits), cell in zip(AIR_HEADINGS, air, strict=True)),
        ("Es /mbar", humidity.E_s, SMALL),
        ("r /kg per kg", humidity.r, SMALL),
        ("T at the lowest altitude /K", inverse.lowest_T, TWO),
        ("p at the lowest altitude /Pa", inverse.highest_p, PASCALS),
        ("The barometer's layer", inverse.layer, "General"),
        ("That layer's L /K per km", inverse.L, "General"),
    ]
    page.facts(places_end + 1, _WORKINGS, 2, [Fact(*step, "working") for step in steps])
    page.print_to(row, _WORKINGS - 1)
    return page, place


def _in_feet(km: Expr) -> tuple[Expr, str, str]:
    return if_number(km, M_PER_KM * km / _M_PER_FOOT), "#,##0", "feet"


def _beside(page: Page, row: int, column: int, value: Expr, digits: str, unit: str, role: str = "number") -> None:
    page.put(row, column, value, Style(role, digits))
    page.put(row, column + 1, unit, Style("label", align="left"))


def _result(
    page: Page, row: int, name: str, label: str, cell: Cell, digits: str, unit: str, also: tuple[Expr, str, str] | None
) -> int:
    cell.name = name
    page.put(row, 0, label, Style("label"))
    _beside(page, row, 1, cell, digits, unit, "result")
    if also:
        _beside(page, row, 3, *also)
    return row + 1


def _places(book: Book, page: Page) -> int:
    names, altitudes = area_columns(PLACES, book.settings.pasted.get(PLACES.name, _PLACES))
    place = Place(book.atmosphere, altitudes, None, columns(PLACES.rows))
    heading = page.section(TOP, _RIGHT, 6, "Places: type your own")
    fields = [
        Field("Place", names, role="input", align="left"),
        Field("Geometric z /km", altitudes, role="input"),
        Field("T /°C", place.T_C, ONE),
        Field("P /mbar", place.P, MILLIBARS),
        Field("Density /kg per m³", place.density, SMALL),
        Field("Boiling point /°C", place.boil, ONE),
    ]
    steps = [working("h asked for /km", place.asked, THREE), working("h /km", place.h, THREE), *air_workings(place.air)]
    page.table(heading, _WORKINGS, steps, heading_rows=2)
    page.name_area(PLACES, heading + 2, _RIGHT)
    altitude = CALCULATOR[0]
    cells = Block(heading + 2, _RIGHT + 1, PLACES.rows)
    page.validations.append(Validation(cells, altitude.meaning, altitude.cure, altitude.low, altitude.high))
    return page.table(heading, _RIGHT, fields, heading_rows=2)
