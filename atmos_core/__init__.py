"""A standard atmosphere, as a live workbook and as arrays. These four functions are the whole public API."""

from atmos_core.api import build_workbook, humid_profile, isa, mark

__all__ = ["build_workbook", "humid_profile", "isa", "mark"]
