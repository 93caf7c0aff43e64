"""Ten equal columns, which every printed page shares and merges as it needs."""

from collections.abc import Sequence

from atmos_core.layout import Block, Columns, Item, Line, Panel, beside, stack

# At this scale a page holds 1,240 pixels of rows, and the columns fit A4 even at the widths of Excel for Mac.
COLUMN, COLUMNS, SCALE = 74, 10, 80
HANDWRITING = 30  # the height of a line that is written on


def split(left: Block, right: Block, at: int) -> Block:
    """Sets two blocks side by side, with `at` columns on the left."""
    return beside(stack(Columns([COLUMN] * at), left), stack(Columns([COLUMN] * (COLUMNS - at)), right), gutter=0)


def across(*rows: Sequence[Item], columns: Sequence[int], height: int = 0) -> Panel:
    return Panel(*rows, widths=[COLUMN * n for n in columns], height=height)


def working_space(height: int) -> Block:
    return Line(Item(None, "working space"), height)


def name_line(heading: str, out_of: int) -> Block:
    name = Item("Name:", "blank line", align="left")
    score = Item(f"Score:            of {out_of}", "blank line", align="right")
    return across([Item(heading, "section"), name, score], columns=(2, 6, 2), height=HANDWRITING)
