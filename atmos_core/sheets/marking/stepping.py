"""BPhO's scheme in a few rows, each of which stands for several Euler steps."""

from collections.abc import Mapping
from typing import NamedTuple

from atmos_core.formula.functions import EXP, IF, IFERROR, LN, MAX, MIN
from atmos_core.formula.labels import Label
from atmos_core.formula.tree import Column, Expr
from atmos_core.model import moist
from atmos_core.model.atmosphere import Air
from atmos_core.physics import dry_air, water
from atmos_core.physics.climbing import sea_level_rules, step_rules
from atmos_core.physics.constants import PA_PER_MBAR, Constants
from atmos_core.physics.laws import HumidRow, Laws, Step, StepLaw
from atmos_core.rubric.forms import Form, Forms, changed_constants, changed_laws, replacing
from atmos_core.sheets.marking.options import DIGITS, NOTHING, Options, working_column

# How much higher than dry air the dampest goes, before it is too cold for the formulas. With a round 1.4, a row of
# dry air would land on that very temperature, and programs would disagree on which side it is.
_DAMP_REACH = 1.43
_HEADINGS = HumidRow(
    "T /°C", "Es /mbar", "ΔP in one step /mbar", "P /mbar", "r", "L /K per km", "boiling point /°C", "dew point /°C"
)
# Every formula here turns an error into words, so only the mixing ratio needs the model's own guard.
_LAWS = Laws(mixing_ratio=moist.LAWS.mixing_ratio)


def scheme_reach(k: Constants) -> Expr:
    """Returns an altitude, in km, by which the scheme has failed for every humidity."""
    return _DAMP_REACH * (k.T_sea - water.COLDEST_K) / dry_air.adiabatic_lapse_rate(k)


_MOST_E_FOLDS = 50  # some mistakes would overflow, which IFERROR does not catch in every program


class Stride:
    """Rows at altitudes `h`, with the number of steps of `step_km` between each and the next."""

    def __init__(self, h: Column, step_km: Expr | float, title: str) -> None:
        self.h = h
        self.steps = h.derive(Label(f"{title}: steps in the row", digits=DIGITS))
        self.steps.recur(1, IFERROR(MAX(1, (h - h.above) / step_km), 1))
        # On average, a step ends this share of the row short of the row's own end.
        self.lag = (1 - 1 / self.steps) / 2

    @property
    def form(self) -> Form:
        """Makes one step at the row's average temperature, and compounds it."""

        def one_change(law: StepLaw, k: Constants, step: Step) -> Expr:
            average = step.having(T=step.here.T - self.lag * (step.here.T - step.above.T))
            return law(k, average._replace(rise_km=step.rise_km / self.steps))

        def compounded(law: StepLaw, k: Constants, step: Step) -> Expr:
            return step.above.P * EXP(MIN(self.steps * LN(law(k, step) / step.above.P), _MOST_E_FOLDS))

        return replacing(pressure_change=one_change, next_pressure=compounded)


class SchemeRun(NamedTuple):
    """Its rows hold words from where the scheme fails."""

    k: Constants
    row: HumidRow[Column]
    fall: Column  # of T in each km, up to the next row


def run_scheme(
    options: Options,
    title: str,
    stride: Stride,
    air: Air[Column] | None,
    forms: Forms = (),
    U: Expr | None = None,
    exact: bool = False,
) -> SchemeRun:
    """Runs the scheme with these forms.

    In a task that has layers, T is that of the dry `air`, and so is the pressure if it is to be `exact`.
    """
    h, U = stride.h, options.U if U is None else U
    k, laws = changed_constants(forms, options.k, title), changed_laws((*forms, stride.form), _LAWS)
    row = HumidRow(*(working_column(h, f"{title}: {heading}") for heading in _HEADINGS))
    fall = working_column(h, f"{title}: fall in T /K per km")
    above = HumidRow(*(column.above for column in row))._replace(L=fall.above)
    rules = sea_level_rules(laws, k, U, row), step_rules(laws, k, Step(U, h - h.above, above, row))
    instead = {} if air is None else _from_the_layers(options, k, air, exact)
    instead["E_s"] = water.kelvin(k, row.T) < water.COLDEST_K, NOTHING
    for field, column, *both in zip(HumidRow._fields, row, *rules, strict=True):
        first, later = (_unless(instead, field, rule) for rule in both)
        column.recur(IF(h.eq(NOTHING), NOTHING, first) if column is row.T else first, later)
    fall.recur(row.L, IFERROR(row.L + stride.lag * (row.L - row.L.above), NOTHING))
    return SchemeRun(k, row, fall)


def _from_the_layers(
    options: Options, k: Constants, air: Air[Column], exact: bool
) -> dict[str, tuple[Expr, Expr | str]]:
    T_K = air.T if k.T_sea is options.k.T_sea else air.T - options.k.T_sea + k.T_sea
    pressure = {"P": (options.layered, air.p / PA_PER_MBAR)} if exact else {}
    return {"T": (options.layered, water.celsius(k, T_K)), "L": (options.dry, air.L), **pressure}


def _unless(instead: Mapping[str, tuple[Expr, Expr | str]], field: str, rule: Expr) -> Expr:
    return IFERROR(IF(*instead[field], rule) if field in instead else rule, NOTHING)
