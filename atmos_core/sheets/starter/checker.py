"""The formulas that compare a student's table with stored numbers, row by row. None of them holds a law."""

import math
import operator
from collections.abc import Iterable
from functools import reduce
from string import ascii_uppercase

from atmos_core.formula.functions import (
    ABS,
    AND,
    CHOOSE,
    COLUMN,
    COUNTIF,
    IF,
    IFERROR,
    INDEX,
    ISNUMBER,
    MATCH,
    MAX,
    MID,
    OR,
    ROW,
    first_of,
)
from atmos_core.formula.labels import Label
from atmos_core.formula.tree import Cell, Column, Expr, Operand, Range, as_expr
from atmos_core.marking.starter.exercise import FIRST_ALTITUDE, Asked, Band, Exercise

TICK, CROSS = "✓", "✗"
RIGHT, WRONG, EMPTY, BEGUN = "right", "wrong", "empty", "begun"
_UNASKED, _MOVED, _WAITING, _ERROR = "not asked", "moved", "waiting", "error"
ALTITUDE = Label("h", "km")

_IS_ERROR = "an error", "Is a name mistyped, a divisor zero, or a cell using itself? "
_IS_TEXT = "not a number", "This is text. Start a formula with =, and leave the units out."
_FILLED_DOWN = " Did a reference slide as you filled down? Fix it with $, or use a name."
_UNCHANGED, _NEW_LAYER = "It is the same as the row above.", " A new layer needs its own formula."
_UNDO = "Undo that, and fill down the yellow cells only."


class Store:
    """The stored numbers. With several humidities, each row of the student's table has a row here for each."""

    def __init__(self) -> None:
        self._kept: dict[int, tuple[Column, Column]] = {}

    @property
    def everything(self) -> list[Column]:
        return [column for pair in self._kept.values() for column in pair]

    def holds(self, band: Band, title: str, value: Expr, position: Expr) -> Expr:
        middle, reach = self.columns(band, title)
        # As a ratio, since some programs take any two tiny numbers to be equal.
        return ABS(value - INDEX(middle.whole, position)) / INDEX(reach.whole, position) < 1

    def columns(self, band: Band, title: str) -> tuple[Column, Column]:
        if id(band) not in self._kept:  # Tasks 1 and 2 share their temperatures
            # The reach is widened by more than rounding can take from it.
            middle, reach = _stored(band.middle.flat, 6), _stored((1.06 * band.reach).flat, 2)
            self._kept[id(band)] = Column.of(middle, Label(title)), Column.of(reach, Label("±"))
        return self._kept[id(band)]


def _stored(values: Iterable[float], figures: int) -> list[float | None]:
    return [float(f"{x:.{figures}g}") if math.isfinite(x) else None for x in values]


class Checker:
    """`humidity` says which of the stored humidities applies, counting from 1. `notice` is why the checks do not."""

    def __init__(self, name: str, exercise: Exercise, store: Store, notice: Expr, humidity: Expr | None = None) -> None:
        self.exercise, self._store, self.notice = exercise, store, notice
        self.h, self.h_heading = Column.of(exercise.altitudes, ALTITUDE), Cell(ALTITUDE.heading)
        self.work = {each.label: Column.of([None] * self.h.rows, each.label) for each in exercise.asked}
        self.headings = {label: Cell(label.heading) for label in self.work}

        self.altitudes = rows = Column.of(exercise.altitudes, Label("Altitude as set"))
        number = Column.counting(rows.rows, 1, "Row")
        humidities = exercise.asked[0].bands[0].middle.shape[1]
        self._position = number
        if humidity is not None:
            self._position = rows.derive(Label("Stored row"), IFERROR((number - 1) * humidities + humidity, _ERROR))
        place = rows.derive(Label("Place in the table"), IFERROR(ROW(self.h) - ROW(self.h_heading) + 1, _ERROR))
        self._values = [self._read(label, place) for label in self.work]
        self._states = list(map(self._state, exercise.asked, self._values))
        self._fault, self._verdicts, blocked = self._row_verdicts()
        self.table = [
            *dict.fromkeys((number, rows, self._position, place)),
            *(*self._values, *self._states, self._fault, *blocked, self._verdicts),
        ]

        right, wrong, empty = (COUNTIF(Range(self._states), state) for state in (RIGHT, WRONG, EMPTY))
        self.score = right / MAX(1, right + wrong + empty)
        self._diagnose(name)

    def _read(self, label: Label, place: Column) -> Column:
        """Through a range that starts at the heading, which survives a cut and paste among the student's cells."""
        cell = INDEX(Range([self.headings[label], self.work[label]]), place)
        return place.derive(Label(f"Your {label.quantity}"), IFERROR(IF(cell.eq(""), "", cell), _ERROR))

    def _state(self, asked: Asked, value: Column) -> Column:
        title, position = f"Right {asked.label.quantity}", self._position
        answer, _ = self._store.columns(asked.bands[0], title)
        inside = [self._store.holds(band, title, value, position) for band in asked.bands]
        judged = IFERROR(IF(AND(ISNUMBER(value), OR(*inside) if inside[1:] else inside[0]), RIGHT, WRONG), WRONG)
        state = IF(ISNUMBER(INDEX(answer.whole, position)), IF(value.eq(""), EMPTY, judged), _UNASKED)
        return value.derive(Label(f"{asked.label.quantity} is"), state)

    def _row_verdicts(self) -> tuple[Column, Column, list[Column]]:
        rows, states = self.altitudes, self._states
        unfinished = ((OR(state.eq(WRONG), state.eq(EMPTY)), n) for n, state in enumerate(states, 1))
        fault = rows.derive(Label("First column to see to"), first_of(*unfinished, otherwise=0))
        cases: list[tuple[Expr, Operand]] = [
            (IFERROR(ABS(self.h - rows) > 1e-6, True), _MOVED),
            (states[0].eq(_UNASKED), _UNASKED),
            (fault.eq(0), RIGHT),
            (reduce(operator.and_, self._values).eq(""), EMPTY),
            (CHOOSE(fault, *states).eq(EMPTY), BEGUN),
        ]
        blocked = []
        if carried := states[: self.exercise.carried]:
            # A right formula gives a wrong number while a cell that it needs, in a row above, is still empty.
            blocked = [rows.derive(Label("A row above has a gap"))]
            blocked[0].recur(0, IF(OR(blocked[0].above > 0, *(state.above.eq(EMPTY) for state in carried)), 1, 0))
            cases.append((blocked[0] > 0, _WAITING))
        return fault, rows.derive(Label("The row is"), first_of(*cases, otherwise=WRONG)), blocked

    def _diagnose(self, name: str) -> None:
        """One row gets advice: the first that is wrong, or else the first that is unfinished."""
        asked, verdicts = self.exercise.asked, self._verdicts.whole

        def fact(words: str, rule: Expr) -> Cell:
            self.facts.append(Cell(rule, label=Label(f"{name}: {words}")))
            return self.facts[-1]

        self.facts: list[Cell] = []
        found = [IFERROR(MATCH(state, verdicts, 0), 0) for state in (_MOVED, WRONG, BEGUN, EMPTY)]
        self._row = row = fact("row to see to", first_of(*((each > 0, each) for each in found), otherwise=0))

        def there(column: Column) -> Expr:
            return INDEX(column.whole, MAX(row, 1))

        self.verdict = fact("that row is", IF(row.eq(0), there(self._verdicts), INDEX(verdicts, row)))
        self._column = column = fact("column to see to", MAX(1, there(self._fault)))
        value = fact("its value", CHOOSE(column, *map(there, self._values)))
        position, self._height = fact("its stored row", there(self._position)), there(self.altitudes)

        causes = [(*_IS_ERROR, value.eq(_ERROR)), (*_IS_TEXT, IF(ISNUMBER(value), False, True))]
        # Too small a change is km for m. No change at all is a formula that was filled too far, or slid.
        above = CHOOSE(column, *(INDEX(each.whole, MAX(row - 1, 1)) for each in self._values))
        unchanged = _UNCHANGED + ("" if self.exercise.carried else _NEW_LAYER) + _FILLED_DOWN
        causes.append(("no change?", unchanged, AND(row > 1, value.eq(above))))
        for n, each in enumerate(asked, 1):
            for slip in each.slips:
                fits = self._store.holds(slip.band, f"{each.label.quantity}: {slip.nudge}", value, position)
                causes.append((slip.nudge, slip.advice, AND(column.eq(n), fits)))
        self.nudges, self.advice = ([Cell(cause[i]) for cause in causes] for i in (0, 1))
        self.fits = [Cell(IF(self.verdict.eq(WRONG), IFERROR(IF(fits, 1, 0), 0), 0)) for *_, fits in causes]
        self._cause = fact("likely slip", IFERROR(MATCH(1, Range(self.fits), 0), 0))
        self.names = [Cell(each.label.heading) for each in asked]
        self.hints = [Cell(self._with_address(each.hint)) for each in asked]

    def _with_address(self, hint: str) -> Expr:
        first = self.h.at(0)
        address = IFERROR(MID(ascii_uppercase, COLUMN(first), 1) & ROW(first), "h")
        opening, *others = hint.split(FIRST_ALTITUDE)
        return reduce(lambda text, part: text & address & part, others, as_expr(opening))

    def marks(self) -> Column:
        """What stands beside each row."""
        is_, column = self._verdicts.eq, CHOOSE(self._fault, *(each.label.quantity for each in self.exercise.asked))
        nudge = IF(self._cause > 0, INDEX(Range(self.nudges), self._cause), "see the note above")
        cross = f"{CROSS} " & column & IF(self.table[0].eq(self._row), ": " & nudge, "")
        cases = (
            (self.notice.ne(""), ""),
            (is_(RIGHT), TICK),
            (is_(WRONG), cross),
            (is_(BEGUN), "Next: " & column),
            (is_(_MOVED), f"{CROSS} h: put back " & self.altitudes),
        )
        mark = self.altitudes.derive(Label("Mark"), first_of(*cases, otherwise=""))
        self.table.append(mark)
        return self.h.derive(Label("Check"), IFERROR(mark, ""))

    def message(self, when_done: str) -> Cell:
        """What to do next, in a sentence or two."""
        name, hint = (CHOOSE(self._column, *side) for side in (self.names, self.hints))
        is_, where = self.verdict.eq, name & " at " & self._height & " km. "
        guess = hint & IF(self._row > 1, _FILLED_DOWN, "")
        if_error = IF(self._cause.eq(1), hint, "")
        advice = IF(self._cause > 0, INDEX(Range(self.advice), self._cause) & if_error, guess)
        cases = (
            (self.notice.ne(""), self.notice),
            (is_(_MOVED), "The row for h = " & self._height & f" km has been changed or deleted. {_UNDO}"),
            (is_(WRONG), f"{CROSS} " & where & advice),
            (is_(_UNASKED), "The formulas have no answer for this humidity. Choose another."),
            (self._row.eq(0), f"{TICK} {when_done}"),
            (self._row.eq(1), "Next: " & where & hint),
        )
        return Cell(first_of(*cases, otherwise="Right so far. Fill down, or go on with " & where & hint))
