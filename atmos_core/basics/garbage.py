"""How often Python searches for garbage. At its usual rate, that took a third of a build and much of marking."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

_OBJECTS_BETWEEN_SEARCHES = 1_000_000  # so marking holds about 100 MB of garbage at most, and a build hardly searches


@contextmanager
def garbage_seldom_collected(process_ends: bool = False) -> Iterator[None]:
    """Searches far less often, for a while. If the process then ends, it is spared its last search too."""
    usual = gc.get_threshold()
    gc.set_threshold(_OBJECTS_BETWEEN_SEARCHES)
    try:
        yield
    finally:
        if process_ends:
            gc.freeze()
        gc.set_threshold(*usual)
