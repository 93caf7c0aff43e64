"""Writes docs/inputs.md from the inputs' definitions, the built-in templates and the sheets that show them."""

import re
from collections.abc import Sequence
from pathlib import Path

from atmos_core.building.assembly import assemble
from atmos_core.building.editions import EDITIONS
from atmos_core.inputs.catalogue import Input, as_typed
from atmos_core.inputs.cell import InputCell
from atmos_core.inputs.templates import built_in
from atmos_core.model.atmosphere import Atmosphere

PAGE = Path(__file__).parents[1] / "docs" / "inputs.md"

_INTRODUCTION = """# Inputs

<!-- Written by `python -m scripts.document_inputs`. Edit the definitions, not this page. -->

Each input is one yellow cell with this defined name, on the sheet shown. The same name works in a template, in
`--set` and in the Python API, in any letter case. The columns `bpho` and `standard` give the defaults of those two
templates. Where `standard` is blank, it has the same default as `bpho`.

Two rules apply besides the bounds in the table. Each layer's top must be at least 1 m above the one below. The air
must stay between 1 K and 2000 K, and above 10⁻³⁰ Pa, from 5 km below sea level to the top of the model.

| Name | Sheet | Meaning | Unit | `bpho` | `standard` | Allowed |
|---|---|---|---|---|---|---|
"""
_CLOSING = """
{followers} are on `BPhO example`. Each follows its input above, with the same bounds, until it is typed over or given
to `--set`. It then changes that sheet only. A template cannot set them.

An input whose default is empty takes its value from elsewhere until it is typed into. `--set humid_T=` empties one.
The `whatif_` inputs change [`What if`](guide.md#what-if) only, and `humid_T` changes only `Humid air` and `Humid 1` to
`Humid 5`. In the lesson edition, the default of `delta_h` is 0.1.

The constants and layers on `Worlds`, such as `mars_g`, are in [Other worlds](worlds.md#defined-names). So are the
bounds of the `mars`, `venus` and `titan` templates.
"""


def _sheet_of_each_input() -> dict[str, str]:
    sheets = assemble(Atmosphere(built_in("bpho"), steps=1), EDITIONS["full"])
    cells = ((entry.content, sheet.name) for sheet in sheets for entry in sheet.entries)
    return {cell.entry.name: name for cell, name in cells if isinstance(cell, InputCell)}


def _families(entries: Sequence[Input]) -> list[list[Input]]:
    """Numbered inputs, such as top_1 to top_7, share a row."""
    families: dict[str, list[Input]] = {}
    for entry in entries:
        families.setdefault(re.sub(r"_\d+$", "_n", entry.name), []).append(entry)
    return list(families.values())


def _names(family: Sequence[Input]) -> str:
    name = family[0].name
    return f"`{name}`" if len(family) == 1 else f"`{name[:-1]}n` (1 to {len(family)})"


def page_text() -> str:
    entries, sheet_of, rows = built_in("bpho").inputs.values(), _sheet_of_each_input(), []
    for family in _families([entry for entry in entries if not entry.follows and not entry.stands_for]):
        first = family[0]
        bpho, standard = (
            ", ".join(as_typed(built_in(template).values[entry.name]) or "empty" for entry in family)
            for template in ("bpho", "standard")
        )
        meaning = first.meaning.replace(" 1", " n") if len(family) > 1 else first.meaning
        defaults = bpho, "" if standard == bpho else standard
        cells = _names(family), sheet_of[first.name], meaning, first.unit, *defaults, first.allowed
        rows.append(f"| {' | '.join(cells)} |\n".replace("*", r"\*"))
    followers = ", ".join(map(_names, _families([entry for entry in entries if entry.follows])))
    return _INTRODUCTION + "".join(rows) + _CLOSING.replace("{followers} ", followers + "\n")


if __name__ == "__main__":
    PAGE.write_text(page_text(), encoding="utf-8", newline="\n")
