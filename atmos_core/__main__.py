"""`python -m atmos_core` does what `atmos-workbook` does."""

import sys

from atmos_core.basics.garbage import garbage_seldom_collected


@garbage_seldom_collected(process_ends=True)
def run() -> int:
    """Runs the command, and says so plainly if a library that it needs is not installed."""
    try:
        from atmos_core.cli import main

        return main()
    except ModuleNotFoundError as missing:
        sys.exit(f"Error: {missing.name} is missing. Use the README's lines to install this program, and to run it.")


if __name__ == "__main__":
    sys.exit(run())
