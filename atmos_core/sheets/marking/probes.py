"""The few rows on which a mistake is tried: the first wrong one, and others in its layer."""

from atmos_core.formula.functions import (
    AND,
    COUNT,
    COUNTIF,
    IF,
    IFERROR,
    INDEX,
    ISNUMBER,
    MATCH,
    MIN,
    OR,
    ROUND,
    SUM,
    N,
    if_number,
)
from atmos_core.formula.tree import Cell, Column, Expr, Range
from atmos_core.sheets.marking.marks import FAR, WRONG, MarkedRows
from atmos_core.sheets.marking.options import (
    HEADINGS,
    NOTHING,
    POSITION,
    ROUNDING_KM,
    Quantities,
    working,
    working_column,
)
from atmos_core.sheets.marking.sample import Picked, row_of_rank, rows_below

_PROBES = ("First wrong row", "An earlier row", "The next row", "A later row", "The last row")
# In the scheme, a gross mistake magnifies honest choices as it goes up, so the probes stop not far above its start.
_FURTHER_KM = 5
_SAME_ALTITUDE = 1e-9


class Probes:
    """They stay inside one layer if it has rows enough, since a second mistake may begin in the next."""

    def __init__(self, marks: MarkedRows) -> None:
        self._marks, atmosphere = marks, marks.options.atmosphere
        self.first_wrong = first = working("First wrong position", IFERROR(MATCH(WRONG, marks.result.whole, 0), 0))
        self._h = h = working("Its h /km", IF(first > 0, INDEX(marks.h.whole, first), NOTHING))
        self._layer = working("Its layer", if_number(h, IFERROR(atmosphere.layer_at(h + ROUNDING_KM), 1), 1))
        self._number = Column.counting(len(_PROBES), 1, "Probe", f"Probes: {', '.join(_PROBES).lower()}")
        picked = Picked(self._number, INDEX(Range(self._positions()), self._number))
        self.altitude, self.h, self.piece = map(picked.of, (marks.altitude, marks.h, marks.piece))
        self.given, self.right = (Quantities(*map(picked.of, group)) for group in (marks.given, marks.model))
        self.far_out = working("Some altitudes are far out", COUNTIF(marks.h.whole, FAR) > 0)

        def is_wrong(position: int) -> Cell:
            value, model = self.given[position].at(0), self.right[position].at(0)
            wrong = IF(h.eq(FAR), ISNUMBER(value), marks.differs(position, value, model, self.piece.at(0)))
            return working(f"First wrong row: {HEADINGS[position]}", IFERROR(IF(wrong, 1, 0), 1))

        wrong = Range([is_wrong(position) for position in POSITION])
        self.first_column = working("First wrong column", IFERROR(MATCH(1, wrong, 0), 1))
        outcome = self.column("Outcome", INDEX(marks.result.whole, picked.row))
        # One wrong number could be anything.
        self.enough = working("Several values are wrong", OR(SUM(wrong) > 1, COUNTIF(outcome.whole, WRONG) > 1))

    def column(self, heading: str, rule: Expr | None = None) -> Column:
        return working_column(self._number, heading, rule)

    def _positions(self) -> list[Cell]:
        """Returns each probe's position in the table. They avoid boundaries, which either layer may own."""
        marks, first, altitude = self._marks, self.first_wrong, self._marks.altitude
        atmosphere, layered = marks.options.atmosphere, marks.options.layered
        base = IF(layered, INDEX(atmosphere.base_h, self._layer), 0)
        nearby = MIN(marks.profile.highest, 2 * N(self._h) + _FURTHER_KM)
        top = IF(layered, IFERROR(INDEX(atmosphere.base_h, self._layer + 1), atmosphere.top.h), nearby)

        def rank(name: str, rule: Expr) -> Cell:
            return working(f"Rows up to {name}", IF(first > 0, IFERROR(rule, NOTHING), NOTHING))

        here = rank("the first wrong one", rows_below(altitude, INDEX(altitude.whole, first) + _SAME_ALTITUDE))
        bottom = rank("the layer's base", rows_below(altitude, marks.way.altitude_of(base + ROUNDING_KM)))
        in_layer = rows_below(altitude, marks.way.altitude_of(top + IF(layered, -ROUNDING_KM, ROUNDING_KM)))
        to_top = rank("the layer's top", if_number(self._h, in_layer, 0))
        last = rank("the last probe", IF(to_top > here, to_top, COUNT(altitude.whole)))
        earlier, later = ROUND((bottom + here) / 2, 0), ROUND((here + last) / 2, 0)
        others = [
            (AND(earlier > bottom, earlier < here), earlier),
            *((last > here, each) for each in (here + 1, later, last)),
        ]
        rules = [IF(first > 0, first, NOTHING)]
        rules += [IF(exists, row_of_rank(altitude, each), NOTHING) for exists, each in others]
        return [working(name, IFERROR(rule, NOTHING)) for name, rule in zip(_PROBES, rules, strict=True)]
