"""A sheet for each layer, named after it."""

from collections.abc import Iterator, Sequence

from atmos_core.formula.functions import IF, LN
from atmos_core.formula.tree import Cell, Expr
from atmos_core.layout import Field, Group, Page, Plot, Section, Table, Text, beside, stack
from atmos_core.model import quantities as q
from atmos_core.model.atmosphere import LAYER_ROWS, Atmosphere
from atmos_core.model.profiles import Profile, profiles
from atmos_core.physics import dry_air
from atmos_core.physics.constants import M_PER_KM
from atmos_core.sheets.declaration import sheet
from atmos_core.sheets.parts import looks
from atmos_core.sheets.parts.dry_charts import layer_series
from atmos_core.sheets.parts.equations import equations
from atmos_core.status.checks import AGREEMENT, Check
from atmos_core.xlsx.charts import Chart
from atmos_core.xlsx.names import unique_name

# Workbook format 1 gave these to its own sheets, in every edition, and Excel keeps "History" for itself. Any other name
# may already be that of a teacher's layer, which keeps it. So this list never grows.
_BEFORE_LAYERS = (
    *("Start", "Inputs", "BPhO example", "ISA", "Humid air", "Humid ISA", "Density", "Water", "Cloud", "Calculator"),
    *("Step size", "Real data", "Marking", "Worksheet", "Answers", "Checks", "Chart data", "History"),
    *("Humid 1", "Humid 2", "Humid 3", "Humid 4", "Humid 5"),
)

_CHART_WIDTH = 385
_SEE_ISA = "The charts of the whole atmosphere show this layer in a colour of its own."


def layer_sheet_names(layers: Sequence[str]) -> list[str]:
    names: list[str] = []
    for number, layer in enumerate(layers, 1):
        names.append(unique_name(layer, [*_BEFORE_LAYERS, *names], f"Layer {number}"))
    return names


def law_name(L: Expr) -> Expr:
    power_law = IF(L > 0, "Power law, positive lapse rate", "Power law, negative lapse rate")
    return IF(dry_air.is_isothermal(L), "Exponential, isothermal", power_law)


@sheet("Layers", Group.DRY, "One layer, row by row")
def layers(atmosphere: Atmosphere) -> list[Page]:
    return _pages(atmosphere, with_charts=True)


@sheet("Layers", Group.DRY, "One layer, row by row")
def layer_tables(atmosphere: Atmosphere) -> list[Page]:
    """Without the charts, which repeat stretches of those on ISA, and take LibreOffice a long time to open."""
    return _pages(atmosphere, with_charts=False)


def _pages(atmosphere: Atmosphere, with_charts: bool) -> list[Page]:
    named = zip(profiles(atmosphere), layer_sheet_names(atmosphere.settings.layers), strict=True)
    return [_page(atmosphere, profile, name, with_charts) for profile, name in named]


def _page(atmosphere: Atmosphere, profile: Profile, name: str, with_charts: bool) -> Page:
    layer, h, z, T, T_C, p, density = profile
    base = Table(
        *(Field([Cell(cell)], label, "result") for cell, label in zip(layer.base, q.BASE, strict=True)), one_line=True
    )
    charts = (
        Chart("Temperature", looks.GEOPOTENTIAL, looks.CELSIUS, [layer_series(profile, T_C)]),
        Chart("Pressure", looks.GEOPOTENTIAL, looks.PRESSURE, [layer_series(profile, p)]),
    )
    laws = equations(dry_air.TEMPERATURE, dry_air.POWER_LAW, dry_air.ISOTHERMAL, dry_air.DENSITY)
    plot = (
        Plot(*charts, width=_CHART_WIDTH, height=380) if with_charts else Text(_SEE_ISA, "note", width=2 * _CHART_WIDTH)
    )
    body = beside(
        stack(base, Table(h, z, T, p, density, T_C)),
        stack(Section(law_name(layer.lapse_input)), laws, plot),
    )
    start = "at the ground" if layer.number == 1 else f"where layer {layer.number - 1} ends"
    about = (
        f"Layer {layer.number} starts {start}. z is the altitude that a ruler would measure, and h "
        "is the geopotential altitude, which lets us treat g as constant."
    )
    purpose = f"Layer {layer.number}, row by row"
    return Page(layer.name, about, body, list(_checks(atmosphere, profile)), name=name, purpose=purpose, is_layer=True)


def _checks(atmosphere: Atmosphere, profile: Profile) -> Iterator[Check]:
    n, h, p, density = profile.layer.number, profile.h, profile.p, profile.density
    yield Check(
        AGREEMENT, f"Top of layer {n}: the table of bases, and the layer's sheet /Pa", profile.layer.top.p, p.at(-1)
    )
    # Across a step in the middle of the layer.
    below, above = LAYER_ROWS // 2, LAYER_ROWS // 2 + 1
    weight = M_PER_KM * atmosphere.k.g_acc * (density.at(below) / p.at(below) + density.at(above) / p.at(above)) / 2
    fall = LN(p.at(below) / p.at(above)) / (h.at(above) - h.at(below))
    yield Check("Hydrostatic balance", f"Layer {n}: ρg/p, and the fall in ln p /per km", weight, fall, 0.003)
