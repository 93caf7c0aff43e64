"""The table of units, and the ways in which people spell them."""

import math
import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from atmos_core.basics.quantity_names import ALTITUDE, LAPSE_RATE, PRESSURE, TEMPERATURE

ICE_POINT_K = 273.15
# These are exact by definition. A column of mercury has the conventional density of 13,595.1 kg/m³.
_FOOT_M, _INCH_M, _POUND_FORCE_N, _ATMOSPHERE_PA = 0.3048, 0.0254, 0.45359237 * 9.80665, 101325
_MERCURY_PA_PER_M = 13595.1 * 9.80665
_FAHRENHEIT_PER_KELVIN = 1.8


@dataclass(frozen=True)
class Unit:
    """A value in this unit, less `zero` and divided by `divisor`, is in km, °C, mbar or K/km."""

    name: str
    quantity: str
    divisor: float
    zero: float = 0.0

    def converted(self, value: float, to: "Unit") -> float:
        """Returns a value of this unit in another."""
        return (value - self.zero) / self.divisor * to.divisor + to.zero

    def is_same_as(self, other: "Unit") -> bool:
        """True if the two differ only in name, as hPa and mbar do."""
        same_size = math.isclose(self.divisor, other.divisor) and math.isclose(self.zero, other.zero)
        return same_size and self.quantity == other.quantity

    def times(self, scale: float) -> "Unit":
        """Returns the unit that is `scale` times as large, such as 1000 ft."""
        name = f"{scale:g} {self.name}"
        return self if scale == 1 else Unit(name, self.quantity, self.divisor / scale, self.zero / scale)


def _length(name: str, metres: float) -> Unit:
    return Unit(name, ALTITUDE, 1000 / metres)


def _pressure(name: str, pascals: float) -> Unit:
    return Unit(name, PRESSURE, 100 / pascals)


SPELLINGS = {
    (METRES := _length("m", 1)): "m metre metres meter meters gpm masl",
    (KM := _length("km", 1000)): "km kms kilometre kilometres kilometer kilometers",
    (FEET := _length("ft", _FOOT_M)): "ft foot feet",
    (_KILOFEET := _length("kft", 1000 * _FOOT_M)): "kft kilofeet",
    (CELSIUS := Unit("°C", TEMPERATURE, 1)): "c oc degc celsius celcius centigrade",
    (KELVIN := Unit("K", TEMPERATURE, 1, ICE_POINT_K)): "k degk kelvin kelvins",
    (FAHRENHEIT := Unit("°F", TEMPERATURE, _FAHRENHEIT_PER_KELVIN, 32)): "f degf fahrenheit",
    (RANKINE := Unit("°R", TEMPERATURE, _FAHRENHEIT_PER_KELVIN, 491.67)): "degr rankine",
    (PASCALS := _pressure("Pa", 1)): "pa pascal pascals",
    (HECTOPASCALS := _pressure("hPa", 100)): "hpa hectopascal hectopascals",
    (MBAR := _pressure("mbar", 100)): "mb mbar mbars millibar millibars",
    (KILOPASCALS := _pressure("kPa", 1000)): "kpa kilopascal kilopascals",
    _pressure("MPa", 1e6): "mpa megapascal megapascals",
    (BAR := _pressure("bar", 1e5)): "bar bars",
    (ATMOSPHERES := _pressure("atm", _ATMOSPHERE_PA)): "atm atms atmospheres",
    _pressure("psi", _POUND_FORCE_N / _INCH_M**2): "psi psia",
    _pressure("psf", _POUND_FORCE_N / _FOOT_M**2): "psf psfa",
    _pressure("inHg", _MERCURY_PA_PER_M * _INCH_M): "inhg",
    _pressure("mmHg", _MERCURY_PA_PER_M / 1000): "mmhg",
    _pressure("torr", _ATMOSPHERE_PA / 760): "torr",
}
UNIT_WORDS = {spelling: unit for unit, spellings in SPELLINGS.items() for spelling in spellings.split()}

_RATE_LENGTHS = {"km": KM, "m": METRES, "100 m": METRES.times(100), "1000 ft": _KILOFEET, "ft": FEET}
_RATES = {
    (degree.divisor, name): Unit(f"{degree.name}/{name}", LAPSE_RATE, degree.divisor / length.divisor)
    for degree in (KELVIN, FAHRENHEIT)
    for name, length in _RATE_LENGTHS.items()
}
K_PER_KM, K_PER_M = _RATES[1, "km"], _RATES[1, "m"]
ALL_UNITS = (*SPELLINGS, *_RATES.values())


def _per_square(length: str) -> str:
    return rf" ?(?:(?:/|per) ?(?:(?:{length})\.? ?\^?2|sq(?:uare)?\.? ?(?:{length}))|[.·]?(?:{length}) ?\^?\(?-2\)?)"


_POUNDS = "(?:lb[fs]?|pounds?(?:[- ]force)?)"
# Spellings of more than one word, each with the one word that stands for it.
_PHRASES = {
    re.compile(rf"(?i)(?<![a-z])(?:{pattern})(?![a-z\d])"): word
    for pattern, word in (
        ("kn" + _per_square("m"), " kpa "),
        ("(?:n|newtons?)" + _per_square("m|metre|meter"), " pa "),
        (_POUNDS + _per_square("in|inch"), " psi "),
        (_POUNDS + _per_square("ft|foot"), " psf "),
        (r"(?:mm|millimet\w+)[ _.]*(?:of )?(?:hg|mercury)", " mmhg "),
        (r"(?:in|ins|inch|inches)[ _.]*(?:of )?(?:hg|mercury)", " inhg "),
        (r"(h|k|m|hecto|kilo|milli)[ _.-](pa|pascals?|bars?)", r"\1\2"),
        (r"k[ _](?:ft|feet)", " kft "),
        (r"deg(?:rees?)?[ _.]+r", " degr "),
    )
}
_RATE_LENGTH = r"(1,?000|100)? ?(k?m|k?ft|feet|foot|(?:kilo)?met(?:re|er)s?)"
_RATE = re.compile(
    r"(?i)(?<![a-z])(?:(?:deg(?:rees?)?[ _.]*|o)?(k|c|f|kelvins?|celsius|fahrenheit|(?<=deg)r)|deg(?:rees?)?)[ _]*"
    rf"(?:(?:/|per)[ _]*{_RATE_LENGTH}|[.·]?{_RATE_LENGTH} ?\^?\(?-1\)?)(?![a-z\d])"
)
_RAISED = re.compile("[⁺⁻]?[⁰¹²³⁴-⁹]+")
_DEGREE_SIGN = re.compile("Â?[°º˚]( ?R(?![a-z]))?")  # Â is what a wrong encoding leaves
_LOOK_ALIKES = str.maketrans({**dict.fromkeys("−–—‐‑‒", "-"), "℃": " C", "℉": " F", "∆": "Δ"})
_AUTOCORRECTED = str.maketrans({"®": "(R)", "©": "(C)"})  # as Excel and Word change them, while they are typed


def normalised(text: str) -> str:
    """Returns the text with no degree signs, with 10³ as 10^3, and with plain characters for their look-alikes."""
    if text.isascii():
        return text.strip()
    text = _DEGREE_SIGN.sub(lambda sign: " degR" if sign[1] else " ", _RAISED.sub(r"^\g<0>", text))
    text = text.translate(_AUTOCORRECTED)
    return unicodedata.normalize("NFKC", text.translate(_LOOK_ALIKES)).translate(_LOOK_ALIKES).strip()


def with_units_as_words(text: str) -> str:
    """Returns normalised text with one word for each unit, as "psi" for "lb/in^2"."""
    for phrase, word in _PHRASES.items():
        text = phrase.sub(word, text)
    return text


def take_rate(text: str) -> tuple[Unit | None, str]:
    """Returns the unit of lapse rate in normalised text, if it has one, and the rest of the text."""
    if not (match := _RATE.search(text)):
        return None, text
    degree = unit_named(match[1] or "K") or KELVIN
    length = UNIT_WORDS[(match[3] or match[5]).lower()].times(int((match[2] or match[4] or "1").replace(",", "")))
    name = next((name for name, known in _RATE_LENGTHS.items() if known.is_same_as(length)), None)
    return (_RATES[degree.divisor, name], _RATE.sub(" ", text)) if name else (None, text)


@lru_cache(maxsize=1024)
def unit_named(text: str) -> Unit | None:
    """Returns the unit that the whole text names, as in "°C", "[hPa]", "deg F" or "K per km"."""
    rate, rest = take_rate(normalised(text))
    word = re.sub(r"^deg(rees?)?\.? ?", "", with_units_as_words(rest).lower().strip("()[]/ "))
    if rate:
        return None if word else rate
    return RANKINE if word == "r" else UNIT_WORDS.get(word)
