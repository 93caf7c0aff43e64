"""The exception that a user's mistake raises, and the one for a mistake in a sheet's declaration."""

from collections.abc import Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """A refusal. Its message names the cause and the cure in a line or two."""


class SheetError(Exception):
    """A mistake in a sheet's declaration. Its message names the sheet, and the thing on it."""


@contextmanager
def on_sheet(name: str) -> Iterator[None]:
    try:
        yield
    except (LookupError, TypeError, ArithmeticError) as error:
        raise SheetError(f"{name}: {error}") from error
