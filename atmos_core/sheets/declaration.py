"""How a module declares a sheet."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple, TypeAlias

from atmos_core.basics.errors import on_sheet
from atmos_core.layout import Group, Page
from atmos_core.model.atmosphere import Atmosphere

_Declare: TypeAlias = Callable[[Atmosphere], Page | Sequence[Page]]


class Declaration(NamedTuple):
    name: str
    group: Group
    purpose: str
    declare: _Declare
    earth_only: bool

    def pages(self, atmosphere: Atmosphere) -> list[Page]:
        with on_sheet(self.name):
            declared = self.declare(atmosphere)
        return [
            replace(page, name=page.name or self.name, group=self.group, purpose=page.purpose or self.purpose)
            for page in ([declared] if isinstance(declared, Page) else declared)
        ]


def sheet(name: str, group: Group, purpose: str, earth_only: bool = False) -> Callable[[_Declare], Declaration]:
    """Declares a sheet, with `purpose` as its line on Start. The function may return several pages, each named.

    A sheet that holds only for the Earth, or for water, is left out of another world's workbook.
    """
    return lambda declare: Declaration(name, group, purpose, declare, earth_only)
