"""The values that a table would have at the probes, if it were worked in another way."""

from atmos_core.formula.functions import AND, IF, IFERROR, INDEX, ISNUMBER, MAX, MIN, N
from atmos_core.formula.tree import Column, Expr
from atmos_core.model.sampling import Between
from atmos_core.physics import water
from atmos_core.physics.dry_air import Base
from atmos_core.physics.laws import HumidRow, Place, Step
from atmos_core.rubric.forms import Forms, changed_constants, changed_laws
from atmos_core.sheets.marking.marks import MarkedRows
from atmos_core.sheets.marking.options import NOTHING, ROUNDING_KM, Quantities, working, working_column
from atmos_core.sheets.marking.probes import Probes
from atmos_core.sheets.marking.stepping import Stride, run_scheme, scheme_reach

_ROWS = 10
_SAME_KM = 1e-9


class InLayer:
    """Each probe's layer, worked from its right base with other laws."""

    def __init__(self, marks: MarkedRows, probes: Probes) -> None:
        self._marks, self._probes = marks, probes

        def base(title: str, layer: Expr) -> Base:
            parts = zip(("h /km", "T /K", "p /Pa", "L /K per km"), marks.options.atmosphere.base_of(layer), strict=True)
            return Base(*(probes.column(f"{title}: {heading}", part) for heading, part in parts))

        layer = probes.column("Layer", marks.options.atmosphere.layer_at(probes.h + ROUNDING_KM))
        own = base("Its base", layer)
        self._place = Place(probes.h, own, base("The base beneath", MAX(layer - 1, 1)), row_above=own)

    def values(self, title: str, forms: Forms) -> dict[str, Expr]:
        options, probes = self._marks.options, self._probes
        k, laws = changed_constants(forms, options.k, title), changed_laws(forms)
        T_K = probes.column(f"{title}: T /K", laws.temperature(k, self._place))
        p = options.from_pascals(laws.pressure(k, self._place, T_K)) * self._marks.way.start
        spoils_T = any(form.replaces(["temperature"]) for form in forms)
        return {"T": water.celsius(k, T_K) + options.T_offset, "p": p} if spoils_T else {"p": p}


class InSteps:
    """The scheme, run as far as the probes. It is idle while no row is wrong."""

    def __init__(
        self, marks: MarkedRows, probes: Probes, title: str, step_km: Expr, top_km: float | None = None
    ) -> None:
        self._marks, self._probes = marks, probes
        options = marks.options
        top = MIN(MAX(probes.h.whole), top_km or IF(options.layered, marks.profile.highest, scheme_reach(options.k)))
        rule = IF(probes.first_wrong > 0, IFERROR(MAX(step_km, top / _ROWS), 1), NOTHING)
        rise, number = working(f"{title}: Δh /km", rule), Column.counting(_ROWS + 1, group=title)
        h = working_column(number, "h /km", number * rise)
        self._stride = Stride(h, step_km, title)
        self._air = options.atmosphere.air_at(h, only_if=AND(options.layered, ISNUMBER(h)), otherwise=NOTHING)
        within = AND(ISNUMBER(probes.h), N(probes.h) >= 0, N(probes.h) <= N(h.at(-1)) + _SAME_KM)
        self._between = Between(h, probes.h, within)

    def values(self, title: str, forms: Forms = (), U: Expr | None = None, layers: bool = True) -> dict[str, Expr]:
        """Without `layers`, T follows the scheme whatever the task."""
        options, way, between = self._marks.options, self._marks.way, self._between
        run = run_scheme(options, title, self._stride, self._air if layers else None, forms, U)
        T_C = self._probes.column(f"{title}: T /°C", between.of(run.row.T))
        below, above = (INDEX(run.row.P.whole, row) for row in (between.row, between.row + 1))
        P = self._probes.column(f"{title}: P /mbar", way.start * below * (above / below) ** between.fraction)
        dew = water.dew_point(run.k, options.U if U is None else U, T_C) + self._marks.sample.offsets.dew
        L = between.of(run.row.L) * way.sign
        return Quantities(T_C + options.T_offset, P * options.p_scale, L, way.boiling_point(P), dew)._asdict()


def with_other_boiling_law(marks: MarkedRows, probes: Probes, forms: Forms) -> dict[str, Expr]:
    """Nothing follows from the boiling point, so it needs no run of its own."""
    options, P = marks.options, probes.right.p / marks.options.p_scale
    row = HumidRow[Expr](*[P] * len(HumidRow._fields))  # only its P is read
    law = changed_laws(forms).boiling_point(marks.way.constants, Step(options.U, P, row, row))
    return {"boil": law + marks.sample.offsets.boil}
