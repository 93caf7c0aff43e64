"""The names of the layers' sheets, whatever a teacher has called the layers."""

from collections.abc import Sequence

from atmos_core.xlsx.sheet_names import unique_name

# Workbook format 1 gave these to its own sheets, in every edition, and Excel keeps "History" for itself. Any other name
# may already be that of a teacher's layer, which keeps it. So this list never grows.
_BEFORE_LAYERS = (
    *("Start", "Inputs", "BPhO example", "ISA", "Humid air", "Humid ISA", "Density", "Water", "Cloud", "Calculator"),
    *("Step size", "Real data", "Marking", "Worksheet", "Answers", "Checks", "Chart data", "History"),
    *("Humid 1", "Humid 2", "Humid 3", "Humid 4", "Humid 5"),
)


def layer_sheet_names(layers: Sequence[str]) -> list[str]:
    names: list[str] = []
    for number, layer in enumerate(layers, 1):
        names.append(unique_name(layer, [*_BEFORE_LAYERS, *names], f"Layer {number}"))
    return names
