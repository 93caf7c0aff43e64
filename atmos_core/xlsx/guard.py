"""The warning against typing over a formula."""

from collections.abc import Iterable
from typing import Any

from atmos_core.xlsx.records import Region

_WARNING = {
    "validate": "custom",
    "ignore_blank": False,
    "error_type": "warning",
    "error_title": "This cell holds a formula",
    "error_message": "If you type over this formula, it will no longer follow the yellow cells. Cancel keeps it.",
}


def guard_formulas(worksheet: Any, regions: Iterable[Region]) -> None:
    """Every cell that is there passes the rule, since Google Sheets is reported to flag any that does not."""
    for group in _led_by_their_corner(regions):
        rule = {"value": f"=_xlfn.ISFORMULA({Region(group[0].row, group[0].column)})"}
        worksheet.data_validation(*group[0].corners, {**_WARNING, **rule, "multi_range": " ".join(map(str, group))})


def _led_by_their_corner(regions: Iterable[Region]) -> list[list[Region]]:
    """A rule is written for one cell: its first, its leftmost or its highest, by program. Here they are the same."""
    groups: list[list[Region]] = []
    for region in sorted(regions, key=lambda each: (each.column, each.row)):
        if group := next((each for each in groups if each[0].row <= region.row), None):
            group.append(region)
        else:
            groups.append([region])
    return groups
