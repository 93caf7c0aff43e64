"""The text that a web page shows, and that a Jupyter notebook showed when it was last run. Nothing is run again."""

import json
from collections.abc import Iterator
from html.parser import HTMLParser
from typing import Any

_ENDS_A_LINE = {"tr", "p", "div", "br", "li", "pre", "table"}
_CELLS = {"td", "th"}
_NOT_SHOWN = {"style", "script"}


class _Reader(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.pieces: list[str] = []
        self._inside = ""

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in _CELLS | _NOT_SHOWN or (tag in ("table", "tr") and not self._inside):
            self._inside = "tr" if tag == "table" else tag
        elif tag == "br" and self._inside not in _CELLS:
            self.pieces.append("\n")

    def handle_endtag(self, tag: str) -> None:
        if tag in _CELLS:
            self.pieces.append("\t")
            self._inside = "tr"
        elif tag in _ENDS_A_LINE and self._inside not in _CELLS:
            self.pieces.append("\n")
        if tag in ("table", *_NOT_SHOWN):
            self._inside = ""

    def handle_data(self, data: str) -> None:
        if self._inside in _CELLS:
            self.pieces.append(" ".join(data.split()))
        elif not self._inside:
            self.pieces.append(data)


def text_of_html(html: str) -> str:
    """Returns the text, with each row of a table on one line and tabs between its cells."""
    reader = _Reader()
    reader.feed(html)
    reader.close()
    return "".join(reader.pieces)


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
