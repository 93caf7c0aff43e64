"""The words of the --units option."""

from collections.abc import Sequence
from dataclasses import dataclass

from atmos_core.basics.errors import InputError
from atmos_core.basics.quantity_names import ALTITUDE, PRESSURE, TEMPERATURE
from atmos_core.tables.units import Unit, unit_named

QUANTITIES = ALTITUDE, TEMPERATURE, PRESSURE
GEOMETRIC, GEOPOTENTIAL = "geometric", "geopotential"


@dataclass(frozen=True)
class Stated:
    """What --units says."""

    units: dict[str, Unit]
    altitude_kind: str | None


def parse_option(words: Sequence[str]) -> Stated:
    units: dict[str, Unit] = {}
    kind = None
    for word in filter(None, map(str.strip, words)):
        if word.lower() in (GEOMETRIC, GEOPOTENTIAL):
            if kind not in (None, word.lower()):
                raise InputError("--units says both geometric and geopotential. Give one.")
            kind = word.lower()
        elif (unit := unit_named(word)) is None or unit.quantity not in QUANTITIES:
            raise InputError(
                f'--units does not know "{word}". '
                "Give units such as m, km, ft; C, K, F; Pa, hPa, mbar, kPa; or geometric or geopotential."
            )
        elif not (first := units.setdefault(unit.quantity, unit)).is_same_as(unit):
            raise InputError(f"--units gives both {first.name} and {unit.name} for {unit.quantity}. Give one.")
    return Stated(units, kind)
