"""Ten equal columns, which every printed page shares and merges as it needs."""

from collections.abc import Sequence
from dataclasses import dataclass

from atmos_core.layout import Block, Item, Line, Panel, beside, stack
from atmos_core.layout.canvas import Canvas

# At this scale the columns leave 8% of A4's width spare, and a page holds 1,240 pixels of rows.
COLUMN, COLUMNS, SCALE = 80, 10, 80
HANDWRITING = 30  # the height of a line that is written on


@dataclass(eq=False)
class _Columns(Block):
    """Takes no rows, but gives its lane this many columns."""

    count: int

    @property
    def widths(self) -> list[int]:
        return [COLUMN] * self.count

    def place(self, canvas: Canvas, row: int, columns: range) -> int:
        return row


def split(left: Block, right: Block, at: int) -> Block:
    """Sets two blocks side by side, with `at` columns on the left."""
    return beside(stack(_Columns(at), left), stack(_Columns(COLUMNS - at), right), gutter=0)


def across(*rows: Sequence[Item], columns: Sequence[int], height: int = 0) -> Panel:
    return Panel(*rows, widths=[COLUMN * n for n in columns], height=height)


def working_space(height: int) -> Block:
    return Line(Item(None, "working space"), height)


def name_line(heading: str, out_of: int) -> Block:
    name = Item("Name:", "blank line", align="left")
    score = Item(f"Score:            of {out_of}", "blank line", align="right")
    return across([Item(heading, "section"), name, score], columns=(2, 6, 2), height=HANDWRITING)
