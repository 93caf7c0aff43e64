"""What the report shows of a table: its first wrong value, and its curve beside the model's."""

import numpy as np

from atmos_core.basics.arrays import Floats, spread
from atmos_core.basics.quantity_names import RESULTS
from atmos_core.marking.judge.checking import TableCheck
from atmos_core.marking.records import Curve, WrongValue
from atmos_core.rubric.challenge import SAME_KM

_CURVE_ROWS = 60


def _expected(check: TableCheck, quantity: str) -> Floats:
    """Returns the model's values in the column's own unit."""
    return check.table.columns[quantity].in_own_unit(check.model[quantity])


def first_wrong(check: TableCheck) -> WrongValue:
    (row, quantity), table = check.first_wrong or (0, ""), check.table
    series, expected = table.columns[quantity], float(_expected(check, quantity)[row])
    found = None if series.failed[row] else float(series.shown[row])
    cell = table.cell(quantity, row)
    return WrongValue(table.file, table.sheet, cell, quantity, float(table.h[row]), found, expected, series.unit.name)


def curve(task: int, checks: list[TableCheck], wanted: str, main: TableCheck | None = None) -> Curve | None:
    """Tables for separate layers are joined into one curve."""
    quantity = next((name for name in (wanted, *RESULTS) if any(_can_plot(check, name) for check in checks)), None)
    if quantity is None:
        return None
    checks = [check for check in checks if _can_plot(check, quantity)]
    main = main if main in checks else max(checks, key=lambda check: len(check.table.h))
    unit, parts = main.table.columns[quantity].unit, [main]
    for check in checks:
        low, high = check.table.h[0] + SAME_KM, check.table.h[-1] - SAME_KM
        apart = all(high < other.table.h[0] or low > other.table.h[-1] for other in parts)
        if apart and check is not main and check.table.columns[quantity].unit == unit:
            parts.append(check)
    parts.sort(key=lambda check: check.table.h[0])
    points = np.hstack(
        [
            np.array([c.table.h, c.table.columns[quantity].shown, _expected(c, quantity), c.wrong[quantity]])[
                :, c.marked[quantity]
            ]
            for c in parts
        ]
    )
    if not points.size:
        return None
    rows = np.union1d(spread(points.shape[1], _CURVE_ROWS), [points[3].argmax()])
    h, student, model = (tuple(map(float, column)) for column in points[:3, rows])
    shown = tuple(None if np.isnan(x) else x for x in student)
    return Curve(quantity, unit.name, main.way.humidity if task == 3 else None, h, shown, model)


def _can_plot(check: TableCheck, quantity: str) -> bool:
    return quantity in check.marked and bool(np.isfinite(check.model[quantity][check.marked[quantity]]).all())
