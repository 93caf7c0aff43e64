"""Reading a sounding, or a school's own log, for the --observations option."""

from atmos_core.observations.plausibility import compare
from atmos_core.observations.reader import ROOM, Observations, read_observations

__all__ = ["ROOM", "Observations", "compare", "read_observations"]
