"""The rubric's rule of tolerance, worked out once for each piece of the profile, so that each row's test is short."""

from atmos_core.formula.functions import ABS, IF, INDEX, MAX, N
from atmos_core.formula.tree import Column, Expr, as_expr
from atmos_core.rubric.tolerance import Span, late_layer_allowance, part_of_fan, right_span
from atmos_core.sheets.marking.options import HEADINGS, NAMES, POSITION, Options, working_column
from atmos_core.sheets.marking.own_way import OwnWay
from atmos_core.sheets.marking.profile import ModelProfile
from atmos_core.sheets.marking.sample import SampledRows


class Allowances:
    """A piece has the allowance of its top, where honest answers are furthest apart.

    Each span is kept as its middle and its reach either way. The pressure's is a multiple of the model's value, and
    the others are added to it.
    """

    def __init__(self, options: Options, sample: SampledRows, profile: ModelProfile, way: OwnWay) -> None:
        k, row = options.k, profile.row
        self._top = top = working_column(profile.h, "The piece's top /km", profile.at_top_of_piece(profile.h))
        honest = way.extremes.at(top)
        late_rule = IF(options.layered, late_layer_allowance(k, sample.spacing, top), 0)
        late = working_column(top, "For changing layer late /K", late_rule)
        self._middles: dict[int, Column] = {}
        self._reaches: dict[int, Column] = {}

        for position, span, values, sign in (
            (POSITION.T, honest.T.widened(late), row.T, None),
            (POSITION.L, honest.L, row.L, way.sign),
            (POSITION.boil, honest.boil, row.boil, None),
            (POSITION.dew, honest.dew.widened(late), row.dew, None),
        ):
            offset = sample.offsets[position]
            largest = MAX(ABS(N(values) + offset), ABS(N(profile.at_top_of_piece(values)) + offset))
            right = right_span(k, NAMES[position], as_expr(0), span)
            self._keep(position, right, sample.rounding(position, largest), sign)

        ends = zip(("least", "most"), honest.p, strict=True)
        fan = Span(*(working_column(top, f"Pressure: {end} honest", rule) for end, rule in ends))
        self._keep(POSITION.p, right_span(k, NAMES.p, as_expr(1), part_of_fan(fan, way.place)).scaled(way.start))
        rounding = sample.rounding(POSITION.p, row.P * options.p_scale)
        self._p_rounding = working_column(top, "Pressure: rounding", rounding)

    def reach(self, position: int, piece: Expr) -> Expr:
        return INDEX(self._reaches[position].whole, piece)

    def is_wrong(self, position: int, value: Expr, model: Expr, piece: Expr) -> Expr:
        """The value and the model's are in the student's units."""
        middle, reach = INDEX(self._middles[position].whole, piece), self.reach(position, piece)
        if position == POSITION.p:
            return ABS(value - model * middle) > model * reach + INDEX(self._p_rounding.whole, piece)
        return ABS(value - model - middle) > reach

    def _keep(self, position: int, span: Span, rounding: Expr | None = None, sign: Expr | None = None) -> None:
        middle, reach = (span.low + span.high) / 2, (span.high - span.low) / 2
        name = HEADINGS[position]
        self._middles[position] = working_column(
            self._top, f"{name}: middle", middle if sign is None else sign * middle
        )
        self._reaches[position] = working_column(
            self._top, f"{name}: reach", reach if rounding is None else reach + rounding
        )
