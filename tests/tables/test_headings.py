"""What a heading means."""

import pytest
from pytest import approx

from atmos_core.tables.headings import meaning_of
from atmos_core.tables.vocabulary import Trait

MEANINGS = {
    "Elevation (ft asl)": ("altitude", "ft"),
    "Height above mean sea level /km": ("altitude", "km"),
    "Temperature in Celsius": ("temperature", "°C"),
    "T (deg R)": ("temperature", "°R"),
    "T /R": ("temperature", "°R"),
    "Temp (SHT31)": ("temperature", None),
    "T (isothermal)": ("temperature", None),
    "T = T0 - L(h-h0)": ("temperature", None),
    "P = P0(T/T0)^(Mg/LR) (kPa)": ("pressure", "kPa"),
    "p (lbf/in²)": ("pressure", "psi"),
    "p (lb/ft2)": ("pressure", "psf"),
    "Pressure (in Hg)": ("pressure", "inHg"),
    "Pressure (in Pa)": ("pressure", "Pa"),
    "Atm. pressure (hPa)": ("pressure", "hPa"),
    "LPS25 pressure": ("pressure", None),
    "P(h)": ("pressure", None),
    "L / K km^-1": ("lapse rate", "K/km"),
    "Lapse rate (°F/1000 ft)": ("lapse rate", "°F/1000 ft"),
    "Tb": ("boiling point", None),
    "Td": ("dew point", None),
    "Dew point 100 (°C)": ("dew point", "°C"),
    "dP /mbar": ("step in pressure", None),
    "Density (slug/ft3)": ("density", None),
    "a (m/s)": ("speed of sound", None),
    "μ (Pa s)": ("viscosity", None),
    "Wind (m/s)": (None, None),
    "Mass (kg)": (None, None),
}


@pytest.mark.parametrize("heading", MEANINGS)
def test_quantity_and_unit(heading):
    meaning = meaning_of(heading)
    assert (meaning.quantity, meaning.unit and meaning.unit.name) == MEANINGS[heading]
    assert meaning.unknown_unit == ""
    assert meaning.loose_scale == 1


@pytest.mark.parametrize(
    ("heading", "size"),
    [
        *(("p (×10⁴ Pa)", 100), ("p /10^3 Pa", 10), ("Pressure (104 N/m2)", 100), ("p (10^-3 bar)", 1)),
        *(("Height (1000 ft)", 0.3048), ("Height (hundreds of metres)", 0.1)),
    ],
)
def test_a_power_of_ten_before_the_unit_is_part_of_it(heading, size):
    """The size is in mbar or km."""
    meaning = meaning_of(heading)
    assert 1 / meaning.unit.divisor == approx(size)
    assert meaning.loose_scale == 1


@pytest.mark.parametrize(("heading", "scale"), [("p x10^-4 (Pa)", 1e-4), ("Altitude ft x1000", 1000), ("T x10", 10)])
def test_a_power_of_ten_elsewhere_is_left_open(heading, scale):
    assert meaning_of(heading).loose_scale == approx(scale)


@pytest.mark.parametrize(
    ("heading", "unit"),
    [
        *(("Height (miles)", "miles"), ("h /furlongs", "furlongs"), ("p (cm Hg)", "cm Hg"), ("p (mPa)", "mPa")),
        *(("p (daPa)", "daPa"), ("Pressure (N/cm2)", "N/cm2"), ("p [barye]", "barye"), ("L (°F/mile)", "F/mile")),
    ],
)
def test_an_unknown_unit_is_reported_and_no_other_is_given(heading, unit):
    meaning = meaning_of(heading)
    assert meaning.unknown_unit == unit
    assert meaning.unit is None


@pytest.mark.parametrize(
    ("trait", "headings"),
    [
        (Trait.RATIO, ("p/p0", "P/P₀", "δ = p/p0", "Pressure ratio δ", "T/T_sea", "Pressure relative to sea level")),
        (Trait.GEOMETRIC, ("Geometric altitude", "z (km) geometric", "GPS alt")),
        (Trait.GEOPOTENTIAL, ("Geopotential height", "HGHT")),
        (Trait.BASE_VALUE, ("T0", "p_0 /Pa", "Sea-level pressure")),
        (Trait.OTHER_KIND, ("Vapor pressure", "Saturation pressure", "Partial p", "Virtual temperature")),
        (Trait.QUOTED, ("Published T", "Expected pressure")),
    ],
)
def test_what_else_a_heading_says(trait, headings):
    assert [heading for heading in headings if not meaning_of(heading).has(trait)] == []
    assert not any(
        meaning_of(plain).traits for plain in ("h /km", "T /K", "p /Pa", "Height above sea level", "T Łoś", "p Loç")
    )
