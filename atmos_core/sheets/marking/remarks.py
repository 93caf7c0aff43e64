"""The honest choices that a right table is passed with a remark for."""

from atmos_core.basics.quantity_names import PRESSURE
from atmos_core.formula.functions import AND, INDEX, MAX, N
from atmos_core.formula.tree import Cell, Column, Expr, Range
from atmos_core.physics import dry_air
from atmos_core.physics.climbing import Level, walk_up_layers
from atmos_core.rubric.choices import GEOMETRIC_ALTITUDE, LISTED_EXTREMES, ROUND_SEA_LEVEL, ROUNDER_CONSTANTS
from atmos_core.rubric.forms import Form, changed_constants
from atmos_core.rubric.tolerance import honest_span
from atmos_core.sheets.marking.coverage import joined
from atmos_core.sheets.marking.marks import MarkedRows
from atmos_core.sheets.marking.options import POSITION, working, working_column


def remarks(marks: MarkedRows) -> Cell:
    made = (
        (marks.way.start.ne(1), ROUND_SEA_LEVEL),
        (marks.way.geometric, GEOMETRIC_ALTITUDE),
        (AND(marks.options.dry, _beyond_listed_constants(marks)), ROUNDER_CONSTANTS),
    )
    return working("Remarks", joined((holds, " " + choice.for_teacher) for holds, choice in made))


def _beyond_listed_constants(marks: MarkedRows) -> Expr:
    h, given = marks.way.sample_h, marks.sample.values.p
    layer = working_column(h, "Layer", marks.options.atmosphere.layer_at(h + 0))
    titles = "Thinnest with listed constants", "Thickest with listed constants"
    pressures = [_pressure(marks, title, form, layer) for title, form in zip(titles, LISTED_EXTREMES, strict=True)]
    excess = honest_span(PRESSURE, pressures).excess(given) - marks.sample.rounding(POSITION.p, given)
    return N(MAX(working_column(h, "Pressure beyond them by", excess).whole)) > 0


def _pressure(marks: MarkedRows, title: str, form: Form, layer: Column) -> Expr:
    """Returns the dry pressure at the sample's rows, in the student's unit, with other constants."""
    options, h = marks.options, marks.way.sample_h
    k = changed_constants([form], options.k, title)

    def keep(number: int, symbol: str, rule: Expr | float) -> Cell:
        return working(f"{title}: {symbol} at level {number}", rule)

    ground = Level(keep(0, "h", 0), keep(0, "T", k.T_sea), keep(0, "p", k.p_sea))
    _, T_K, p_Pa = zip(*walk_up_layers(k, ground, k.layers[:-1], keep), strict=True)
    base = options.atmosphere.base_of(layer)._replace(T_K=INDEX(Range(T_K), layer), p_Pa=INDEX(Range(p_Pa), layer))
    T = working_column(h, f"{title}: T /K", dry_air.temperature(base, h))
    p = options.from_pascals(dry_air.pressure(k, base, h, T)) * marks.way.start
    return working_column(h, f"{title}: pressure", p) + 0
