"""The chart on a student's page: their curve over the model's."""

import math
from collections.abc import Sequence
from itertools import pairwise

from atmos_core.basics.quantity_names import PRESSURE
from atmos_core.formula.labels import Label
from atmos_core.formula.tree import Column
from atmos_core.marking.records import Curve, TaskResult, Verdict
from atmos_core.xlsx.charts import Axis, Chart, Look, Series

_PLOTTED_FIGURES = 6
_MODEL = Look("#0072B2", width=1.5)
_MODEL_POINTS = Look("#0072B2", None, "square", 3)
_WIDEST_JOINED = 0.2  # of the altitudes: a line across a wider gap would misrepresent the model
_STUDENT = Look("#D55E00", None, "circle", 5)
_FIRST_WRONG = Look("#000000", None, "diamond", 10)


def _rounded(values: Sequence[float | None]) -> list[float | None]:
    return [None if value is None else float(f"{value:.{_PLOTTED_FIGURES}g}") for value in values]


def chart_of(number: int, task: TaskResult, curve: Curve) -> Chart:
    group, quantity = f"What the chart of Task {number} plots", curve.quantity.capitalize()
    h = Column.of(_rounded(curve.altitude_km), Label("h", "km"), group)
    heights = curve.altitude_km
    is_sparse = any(b - a > _WIDEST_JOINED * (heights[-1] - heights[0]) for a, b in pairwise(heights))
    columns = {"Model": (curve.model, _MODEL_POINTS if is_sparse else _MODEL), "Yours": (curve.student, _STUDENT)}
    if task.first_wrong and task.verdict is Verdict.INCORRECT and task.first_wrong.found is not None:
        at = task.first_wrong.altitude_km, task.first_wrong.found
        marked = tuple(y if (x, y) == at else None for x, y in zip(curve.altitude_km, curve.student, strict=True))
        columns["First wrong"] = marked, _FIRST_WRONG
    series = [
        Series(name, h, Column.of(_rounded(values), Label(name, curve.unit), group), look)
        for name, (values, look) in columns.items()
    ]
    title = quantity if curve.humidity is None else f"{quantity} for U = {curve.humidity:g}"
    return Chart(title, Axis("h /km"), _axis(curve, Label(quantity, curve.unit).heading), series)


def _axis(curve: Curve, title: str) -> Axis:
    values = [*curve.model, *(value for value in curve.student if value is not None)]
    low, high = min(values), max(values)
    if max(high, -low) >= 1e7:
        return Axis(title, "0E+00")
    if curve.quantity == PRESSURE and max(curve.model) > 200 * min(curve.model) and low > min(curve.model) / 1000:
        return Axis(title, log=True)
    if max(high, -low) >= 1e4:
        return Axis(title, "#,##0")
    # Left to itself, a chart in kelvin starts from absolute zero.
    return Axis(title, minimum=20 * math.floor(low / 20) if curve.unit == "K" and 0 < high < 4 * low else None)
