"""A sheet for each layer."""

from atmos_core.formula.functions import IF
from atmos_core.formula.tree import Expr
from atmos_core.physics.dry_air import is_isothermal
from atmos_core.sheets import looks
from atmos_core.sheets.book import Book, LayerTable
from atmos_core.sheets.page import GUTTER, PASCALS, SMALL, THREE, TOP, TWO, Field, Group, Page, shown
from atmos_core.xlsx.charts import Chart


def law_name(L: Expr) -> Expr:
    power_law = IF(L > 0, "Power law, positive lapse rate", "Power law, negative lapse rate")
    return IF(is_isothermal(L), "Exponential, isothermal", power_law)


def law_equations(L: Expr, h: str) -> tuple[Expr, Expr]:
    """For T and for p, with `h` as the symbol for altitude."""
    return (
        IF(is_isothermal(L), "T = T₀", f"T = T₀ − L({h} − {h}₀)"),
        IF(is_isothermal(L), f"p = p₀ exp(−Mg({h} − {h}₀)/RT₀)", f"p = p₀ (1 − L({h} − {h}₀)/T₀)^(Mg/LR)"),
    )


def layer_sheet(book: Book, table: LayerTable) -> Page:
    layer, (h, T, p) = table.layer, table.profile
    about = f"Layer {layer.number} starts where the air below it ends. h is geopotential altitude, and z is geometric."
    page = book.page(table.sheet, Group.DRY, [76, 76, 76, 90, 132, GUTTER, 376, 376], layer.name, about)
    base = [
        Field("Base h₀ /km", [shown(layer.base.h_km)], THREE, "result", columns=2),
        Field("T₀ /K", [shown(layer.base.T_K)], TWO, "result"),
        Field("p₀ /Pa", [shown(layer.base.p_Pa)], PASCALS, "result"),
        Field("L /K per km", [shown(layer.base.L_K_per_km)], TWO, "result"),
    ]
    row = page.table(TOP, 0, base)
    page.section(TOP, 6, 2, law_name(layer.base.L_K_per_km))
    T_law, p_law = law_equations(layer.base.L_K_per_km, "h")
    page.text(TOP + 1, 6, 1, T_law, "equation")
    page.text(TOP + 1, 7, 1, p_law & "        ρ = Mp/RT", "equation")
    page.heights[row] = 6
    fields = [
        Field("h /km", h, THREE),
        Field("z /km", table.z, THREE),
        Field("T /K", T, TWO),
        Field("p /Pa", p, PASCALS),
        Field("Density /kg per m³", table.density, SMALL),
    ]
    page.table(row + 1, 0, fields)
    for column, title, axis, y in ((6, "Temperature", looks.KELVIN, T), (7, "Pressure", looks.PRESSURE, p)):
        page.chart(Chart(title, looks.GEOPOTENTIAL, axis, [table.series(y)], "bottom"), row + 1, column, rows=22)
    return page
