"""Sheet names that are legal and unique, whatever a teacher or a student has typed."""

import re
from collections.abc import Iterable

_LONGEST = 31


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
