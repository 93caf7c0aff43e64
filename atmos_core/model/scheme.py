"""BPhO's iterative scheme for humid air: Euler steps up from sea level, for one relative humidity."""

from typing import NamedTuple

from atmos_core.errors import InputError
from atmos_core.formula.evaluate import Evaluator
from atmos_core.formula.functions import FIXED, IF, ISTEXT, MAX, MIN, N, first_of, whole_steps
from atmos_core.formula.tree import Column, Expr
from atmos_core.inputs.catalogue import MOST_STEPS
from atmos_core.model import moist
from atmos_core.physics import water
from atmos_core.physics.constants import PA_PER_MBAR, Constants

USUAL_STEPS = 1100  # never fewer rows than this, so that a coarse build can be edited back to 0.01 km
GO, TOP, TOO_COLD, TOO_HUMID, TOO_LONG = "go on", "at top", "too cold", "too humid", "too long"


class HumidColumns(NamedTuple):
    h: Column
    T: Column
    P: Column
    L: Column
    boil: Column
    dew: Column


def steps_to_build(k: Constants) -> int:
    steps = int(Evaluator().value(whole_steps(k.h_top, k.delta_h)))
    if steps > MOST_STEPS:
        raise InputError(f"h_top / delta_h is {steps:,} steps, and the limit is {MOST_STEPS:,}. Use a larger delta_h.")
    return max(steps, USUAL_STEPS)


class Scheme:
    """Each row tries the next step first. If that cannot be taken, Δh is 0 from then on, and the rows repeat."""

    def __init__(self, k: Constants, U: Expr, steps: int) -> None:
        self._k = k
        self.U = U
        self.rows = rows = steps + 1
        step, rise, T, change, P, L, verdict = (Column(rows) for _ in range(7))
        T_K = water.kelvin(k, T)

        step.recur(0, step.above + IF(verdict.above.eq(GO), 1, 0))
        h = Column(rows, MIN(step * k.delta_h, k.h_top))
        rise.recur(0, h - h.above)
        T.recur(water.celsius(k, k.T_sea), IF(rise > 0, T.above - L.above * rise, T.above))
        E_s = Column(rows, water.saturation_pressure(k, T))
        change.recur(0, water.pressure_change(k, P.above, U * E_s, T_K, rise))
        P.recur(k.p_sea / PA_PER_MBAR, P.above + change)
        r = Column(rows, moist.mixing_ratio(k, U * E_s, P))
        L.define(moist.lapse_rate(k, r, T_K))
        boil = Column(rows, moist.boiling_point(k, P))
        dew = Column(rows, moist.dew_point(k, U, T, r))

        coldest = water.COLDEST_K - k.T_zero
        next_rise = MIN(k.delta_h, k.h_top - h)
        self.next_T = next_T = Column(rows, MAX(T - N(L) * next_rise, coldest))
        # Cooling lowers E_s, so a step that is safe with this row's E_s is safe with its own.
        next_change = water.pressure_change(k, P, U * E_s, water.kelvin(k, next_T), next_rise)
        self.next_P = next_P = Column(rows, P + next_change)
        verdict.define(
            first_of(
                (k.h_top - h < k.delta_h / 1_000_000, TOP),
                (ISTEXT(L), TOO_HUMID),
                (next_T <= coldest, TOO_COLD),
                (water.is_impossible(U * E_s, next_P), TOO_LONG),
                otherwise=GO,
            )
        )

        self.results = HumidColumns(h, T, P, L, boil, dew)
        self.step, self.rise, self.E_s, self.change, self.r, self.verdict = step, rise, E_s, change, r, verdict

    @property
    def reached(self) -> Expr:
        return self.results.h.at(-1)

    @property
    def unfinished(self) -> Expr:
        return self.verdict.at(-1).ne(TOP)

    def outcome(self) -> Expr:
        """How high the scheme went. `advice` says why, and what to do."""
        return IF(self.unfinished, "Stopped at ", "Reached ") & FIXED(self.reached, 2) & " km. "

    def advice(self) -> dict[str, Expr | str]:
        """What to say after each verdict."""
        steps = whole_steps(self._k.h_top, self._k.delta_h)
        rebuild = IF(steps > MOST_STEPS, "or lower h_top.", "lower h_top, or build again with --from for more rows.")
        return {
            TOP: "That is h_top, in " & FIXED(self.step.at(-1), 0) & " steps. Any spare rows repeat the last, in grey.",
            GO: "Too few rows for " & FIXED(steps, 0) & " steps. Raise delta_h, " & rebuild,
            TOO_COLD: f"The next step would cool the air below {water.COLDEST_K} K, where the formulas fail. "
            "Lower h_top, or see Humid ISA.",
            TOO_HUMID: "The vapour's pressure U Es would exceed the air's. Lower U or T_sea, or raise p_sea.",
            TOO_LONG: "The next step would leave less pressure than the vapour's own. Lower delta_h, h_top or U.",
        }
