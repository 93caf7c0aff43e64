"""What a Jupyter notebook printed or displayed when it was last run. Nothing in it is run again."""

import json
from collections.abc import Iterator
from typing import Any

from atmos_core.tables.web_text import text_of_html


def saved_outputs(text: str) -> list[tuple[str, str]] | None:
    """Returns the name and the text of each output, or None if this is no notebook."""
    try:
        cells = json.loads(text)["cells"]
        return [
            (f"cell {number}" + (f", output {place}" if place > 1 else ""), output)
            for number, cell in enumerate(cells, 1)
            for place, output in enumerate(filter(str.strip, _outputs(cell.get("outputs", []))), 1)
        ]
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        return None


def _outputs(outputs: list[dict[str, Any]]) -> Iterator[str]:
    """Yields all that a cell printed, which may be saved in several pieces, and then each thing that it displayed."""
    yield "".join("".join(each["text"]) for each in outputs if each.get("name") == "stdout")
    for shown in (each["data"] for each in outputs if "data" in each):
        html = "".join(shown.get("text/html", ""))
        yield text_of_html(html) if "<table" in html else "".join(shown.get("text/plain", ""))
