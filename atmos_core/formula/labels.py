"""What a cell or column is called, and how its numbers are shown."""

from typing import NamedTuple, Self

# Number formats.
GENERAL, ONE, TWO, THREE = "General", "0.0", "0.00", "0.000"
SMALL = "[>=0.01]0.0000;0.000E+00"


class Label(NamedTuple):
    quantity: str
    unit: str = ""
    digits: str = GENERAL

    @property
    def heading(self) -> str:
        """BPhO's `quantity /unit`."""
        return f"{self.quantity} /{self.unit.replace('/', ' per ')}" if self.unit else self.quantity

    def called(self, quantity: str) -> Self:
        """The same unit and format, under another name."""
        return self._replace(quantity=quantity)
