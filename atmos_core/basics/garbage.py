"""How often Python searches for garbage. At its usual rate, that took a third of a build and much of marking."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

# How many objects are made between searches.
NEVER = 0  # a build keeps nearly all that it makes
SELDOM = 50_000  # reading and marking make millions of small objects, and drop them


@contextmanager
def garbage_collected(how_often: int) -> Iterator[None]:
    usual = gc.get_threshold()
    gc.set_threshold(how_often, *usual[1:])
    try:
        yield
    finally:
        gc.set_threshold(*usual)
