"""The command line."""

from atmos_core.cli.command import main

__all__ = ["main"]
