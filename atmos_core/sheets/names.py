"""Sheet names that are legal and unique, whatever a teacher has called the layers."""

import re
from collections.abc import Iterable, Sequence

# Workbook format 1 gave these to its own sheets, in every edition, and Excel keeps "History" for itself. Any other name
# may already be that of a teacher's layer, which keeps it. So this list never grows.
_BEFORE_LAYERS = (
    *("Start", "Inputs", "BPhO example", "ISA", "Humid air", "Humid ISA", "Density", "Water", "Cloud", "Calculator"),
    *("Step size", "Real data", "Marking", "Worksheet", "Answers", "Checks", "Chart data", "History"),
    *("Humid 1", "Humid 2", "Humid 3", "Humid 4", "Humid 5"),
)
_LONGEST = 31


def layer_sheet_names(layers: Sequence[str]) -> list[str]:
    names: list[str] = []
    for number, layer in enumerate(layers, 1):
        names.append(unique_name(layer, [*_BEFORE_LAYERS, *names], f"Layer {number}"))
    return names


def unique_name(wanted: str, others: Iterable[str], if_nothing_is_left: str = "Sheet") -> str:
    taken = {name.casefold() for name in others}
    legal = " ".join(re.sub(r"""[\[\]:*?/\\!#"]""", " ", wanted).split())
    name, copy = _shortened(legal, _LONGEST) or if_nothing_is_left, 1
    stem = _shortened(name, _LONGEST - len(" (99)"))
    while name.casefold() in taken:
        copy += 1
        name = f"{stem} ({copy})"
    return name


def _shortened(name: str, length: int) -> str:
    # Excel counts UTF-16 units, and allows no apostrophe at either end.
    return name.strip("' ").encode("utf-16-le")[: 2 * length].decode("utf-16-le", "ignore").strip("' ")
