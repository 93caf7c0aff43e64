"""How far honest choices can move each result, from a run of each of the rubric's extremes."""

from atmos_core.formula.functions import IFERROR, if_number
from atmos_core.formula.tree import Column, Expr
from atmos_core.model.sampling import Between
from atmos_core.rubric.choices import EXTREMES, coarsest_step
from atmos_core.rubric.forms import Forms
from atmos_core.rubric.tolerance import Span, honest_span
from atmos_core.sheets.marking.options import HEADINGS, NAMES, NOTHING, Options, Quantities, working, working_column
from atmos_core.sheets.marking.profile import ModelProfile
from atmos_core.sheets.marking.stepping import SchemeRun, Stride, run_scheme

_PIECES = 14  # the differences between the runs are smooth, so a few rows serve
_FINE_STEP_KM = 0.0001  # as good as an exact method


class Extremes:
    """Each result's honest span is less the model's value, but the pressure's is divided by the model's."""

    def __init__(self, options: Options, profile: ModelProfile, offsets: Quantities[Expr | float], heat: Forms) -> None:
        """`offsets` are what the student adds to °C, and `heat` sets the student's latent heat for boiling."""
        k = options.k
        self._h = h = profile.extent.divided(
            Column.counting(max(_PIECES, k.layer_count) + 1, group="The extremes of honest choices")
        )
        air = options.atmosphere.air_at(h, only_if=options.layered, otherwise=NOTHING)
        model = run_scheme(options, "Model", Stride(h, k.delta_h, "Model"), air, heat, exact=True)
        coarse, fine = Stride(h, coarsest_step(k), "Coarse"), Stride(h, _FINE_STEP_KM, "Fine")
        runs = {
            name: run_scheme(options, name, coarse if is_coarse else fine, air, (*heat, *forms))
            for name, forms, is_coarse in EXTREMES
        }

        def temperatures(field: str, offset: Expr | float) -> list[Expr]:
            """In kelvin, each run has its own 0 °C."""
            heading = getattr(HEADINGS, field)
            return [
                getattr(run.row, field)
                - getattr(model.row, field)
                + working(f"{name}: added to {heading}", offset * (run.k.T_zero / k.T_zero - 1))
                for name, run in runs.items()
            ]

        def ratio(run: SchemeRun) -> Expr:
            return run.row.P / model.row.P * k.p_sea / run.k.p_sea

        differences = Quantities(
            T=temperatures("T", offsets.T),
            p=[ratio(run) for run in runs.values()],
            L=[run.row.L - model.row.L for run in runs.values()],
            boil=temperatures("boil", offsets.boil),
            dew=temperatures("dew", offsets.dew),
        )
        self._spans = Quantities(*map(self._kept, HEADINGS, NAMES, differences))

    def at(self, h: Column) -> Quantities[Span]:
        """Returns the spans at some altitudes. They are errors below sea level."""
        between = Between(self._h, h, only_if=if_number(h, h >= 0, False))
        return Quantities(*(Span(between.of(low), between.of(high)) for low, high in self._spans))

    def _kept(self, heading: str, quantity: str, differences: list[Expr]) -> tuple[Column, Column]:
        low, high = (working_column(self._h, f"{heading}: {side} honest") for side in ("least", "most"))
        for column, rule in zip((low, high), honest_span(quantity, differences), strict=True):
            # High in the scheme, an extreme may fail a row or two before the model does.
            column.recur(IFERROR(rule, 0), IFERROR(rule, column.above))
        return low, high
