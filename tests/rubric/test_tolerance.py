"""Each of the teacher's tolerances, just inside and just outside, in all three markers."""

import pytest

from tests.support.starter_work import open_starter
from tests.support.student import who
from tests.support.three_markers import by_the_command, by_the_sheet, by_the_starter, work_of

DEFAULTS = {"mark_tol_T": 0.6, "mark_tol_p": 1.8, "mark_tol_L": 0.1}
WIDER = {"mark_tol_T": 2, "mark_tol_p": 5, "mark_tol_L": 0.5}
RESULTS = [
    *(
        ("dry", "T", "mark_tol_T"),
        ("dry", "p", "mark_tol_p"),
        ("humid", "T", "mark_tol_T"),
        ("humid", "p", "mark_tol_p"),
    ),
    *(("humid", "L", "mark_tol_L"), ("humid", "boil", "mark_tol_T"), ("humid", "dew", "mark_tol_T")),
]
ROW = 0  # where honest choices reach least far


@pytest.fixture(scope="module")
def wider_starter(tmp_path_factory):
    return open_starter(tmp_path_factory.mktemp("wider"), **WIDER)


def verdicts(task, name, by, tolerances, tmp_path, sheet, starter):
    rows = work_of(who(), task)
    rows = [row | {"change": row["p"] - above["p"]} for above, row in zip([rows[0], *rows], rows, strict=False)]
    rows = [row | {"T": row["T"] + 1e-6} for row in rows]  # or its one decimal would be allowed for as rounding
    rows[ROW][name] += rows[ROW][name] * by / 100 if name == "p" else by
    command, on_sheet = (
        by_the_command(rows, task, tmp_path, **tolerances),
        by_the_sheet(rows, task, sheet, **tolerances),
    )
    return [command.is_right, on_sheet.is_right, by_the_starter(rows, task, starter).is_right]


@pytest.mark.slow
@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(("task", "name", "tolerance"), RESULTS)
def test_the_default_tolerances(task, name, tolerance, sign, tmp_path, sheet, starter):
    # A start at 100,000 Pa honestly lowers the boiling point by about the tolerance.
    for share, is_right in ((0.97, True), (1.1 if (name, sign) == ("boil", -1) else 1.03, False)):
        assert verdicts(task, name, sign * share * DEFAULTS[tolerance], {}, tmp_path, sheet, starter) == [is_right] * 3


@pytest.mark.slow
@pytest.mark.parametrize(("task", "name", "tolerance"), RESULTS)
def test_the_teachers_own_tolerances(task, name, tolerance, tmp_path, sheet, wider_starter):
    for share, is_right in ((0.97, True), (1.03, False)):
        assert verdicts(task, name, share * WIDER[tolerance], WIDER, tmp_path, sheet, wider_starter) == [is_right] * 3


@pytest.mark.parametrize(("factor", "is_right"), [(0.9972, True), (1.0028, True), (0.994, False)])
def test_constants_may_differ_by_three_parts_in_a_thousand(factor, is_right, tmp_path, sheet, starter):
    """A larger Mg/R is not tried beyond the limit, since honest steps lower the pressure in much the same way."""
    rows = work_of(who(M=0.02896 * factor), "dry")
    told = by_the_command(rows, "dry", tmp_path), by_the_sheet(rows, "dry", sheet), by_the_starter(rows, "dry", starter)
    assert [each.is_right for each in told] == [is_right] * 3


def test_a_jump_high_up_cannot_hide_among_the_errors_of_honest_steps(tmp_path, sheet, starter):
    """Steps of 0.1 km lose 6% by 51 km, but this table has shown at 11 km that it is exact."""
    rows = [row | {"p": row["p"] * (0.95 if row["h"] > 51 else 1)} for row in work_of(who(), "dry")]
    told = by_the_command(rows, "dry", tmp_path), by_the_sheet(rows, "dry", sheet), by_the_starter(rows, "dry", starter)
    assert [each.is_right for each in told] == [False] * 3
