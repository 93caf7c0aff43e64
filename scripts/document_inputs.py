"""Writes docs/inputs.md from the inputs' definitions and the built-in templates."""

from pathlib import Path

from atmos_core.inputs.catalogue import as_typed
from atmos_core.inputs.templates import built_in

PAGE = Path(__file__).parents[1] / "docs" / "inputs.md"

_INTRODUCTION = """# Inputs

<!-- Written by `python -m scripts.document_inputs`. Edit the definitions, not this page. -->

Each input is one cell with this defined name. The same name works in a template, in `--set` and in the Python API, in
any letter case. `standard` differs from `bpho` only where its column is filled. Inputs that start with `calc_`, `mark_`
or `student_` are on `Calculator`, `Marking` and `Worksheet`; the rest are on `Inputs`.

Besides these bounds, each top must be at least 1 m above the last, and the air must stay between 1 K and 2000 K and
above 10⁻³⁰ Pa, from 5 km below sea level to the top.

| Name | Meaning | Unit | `bpho` | `standard` | Allowed |
|---|---|---|---|---|---|
"""


def page_text() -> str:
    bpho, standard = built_in("bpho"), built_in("standard")
    rows = []
    for name, entry in bpho.inputs.items():
        other = "" if standard.values[name] == bpho.values[name] else as_typed(standard.values[name])
        cells = f"`{name}`", entry.meaning, entry.unit, as_typed(bpho.values[name]), other, entry.allowed
        rows.append(f"| {' | '.join(cells)} |\n".replace("*", r"\*"))
    return _INTRODUCTION + "".join(rows)


if __name__ == "__main__":
    PAGE.write_text(page_text(), encoding="utf-8", newline="\n")
