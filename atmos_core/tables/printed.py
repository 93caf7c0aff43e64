"""Undoing the ways in which Python breaks up a table as it prints: a wide data frame, or an array for each column."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from atmos_core.tables.cells import is_error, spelling_of

_WRAP_MARK = re.compile(r"(?m) +\\$")  # pandas ends one of a block's first lines with a backslash if more follows
_BLANK_LINES = re.compile(r"\n[^\S\n]*\n")
_ARRAY = re.compile(r"(?m)^([^\[\]\n]{0,80}?)(?:array\()?\[([^\[\]]+)\][^\[\]\n]{0,40}$")
_NUMPY_NUMBER = re.compile(r"np\.float\d+\(([^)]*)\)")
_FEWEST_VALUES = 8  # a shorter list may be a row of a table, or the layers' constants
_LONGEST_LABEL = 40


def plain_numbers(text: str) -> str:
    """Returns the text with 1.5 for np.float64(1.5)."""
    return _NUMPY_NUMBER.sub(r"\1", text) if "np." in text else text


def unwrapped(text: str) -> str:
    """Returns the text with each data frame's later blocks moved up beside its first. Other lines stay in place."""
    if not _WRAP_MARK.search(text):
        return text
    blocks = [block.split("\n") for block in _BLANK_LINES.split(text)]
    for first, later in reversed(list(pairwise(blocks))):
        rows = _shared_rows(first, later)
        if rows and _WRAP_MARK.search("\n".join(first[-rows - 1 :])):
            left = [_WRAP_MARK.sub("", line) for line in first[-rows - 1 :]]
            index_width = max(len(line.split()[0]) for line in left[1:])
            width = max(map(len, left))
            first[-rows - 1 :] = (a.ljust(width) + b[index_width:] for a, b in zip(left, later, strict=False))
            later[: rows + 1] = [""] * (rows + 1)
    return "\n\n".join("\n".join(block) for block in blocks)


def _shared_rows(first: Sequence[str], later: Sequence[str]) -> int:
    """Counts the rows that end one block and, by their row numbers, begin the next under its headings."""
    numbers, later_numbers = ([line.split()[:1] for line in block] for block in (first, later[1:]))
    if not later_numbers or not later_numbers[0] or later_numbers[0] not in numbers[1:]:
        return 0
    rows = numbers[::-1].index(later_numbers[0]) + 1
    return rows if numbers[-rows:] == later_numbers[:rows] and all(later_numbers[:rows]) else 0


class PrintedArray(NamedTuple):
    label: str
    values: list[str]


def take_arrays(text: str) -> tuple[list[PrintedArray], str]:
    """Returns the arrays that are columns, and the text without them. Many short ones are a table's rows instead."""
    arrays: list[PrintedArray] = []

    def taken(match: re.Match[str]) -> str:
        values = plain_numbers(match[2]).replace(",", " ").split()
        is_a_value = (spelling_of(each) or is_error(each) or each in ("None", "...") for each in values)
        if (len(values) < _FEWEST_VALUES and "..." not in values) or not all(is_a_value):
            return match[0]
        line_above = text[max(0, match.start() - _LONGEST_LABEL) : match.start()].splitlines()[-1:]
        label = match[1].strip() or "".join(line for line in line_above if not re.search(r"[\[\]]", line))
        arrays.append(PrintedArray(label.strip(" =:"), values))
        return "\n" * match[0].count("\n")

    rest = _ARRAY.sub(taken, text) if "[" in text else text
    are_rows = arrays and len(arrays) > max(len(array.values) for array in arrays) / 2 and not arrays[-1].label
    return ([], text) if are_rows else (arrays, rest)


def rows_of_arrays(arrays: Sequence[PrintedArray]) -> Iterator[list[str]]:
    """Yields a table for each run of arrays that have one length, with any labels as its headings."""
    for _, run in groupby(arrays, lambda array: len(array.values)):
        labels, columns = zip(*run, strict=True)
        yield list(labels)
        yield from map(list, zip(*columns, strict=True))
        yield []
