"""How much room text takes, in pixels."""

import re

from xlsxwriter.utility import xl_pixel_width

PADDING = 12  # an indent, and the cell's margins
_BOLD = 1.08


def text_width(text: str, bold: bool = False) -> int:
    return round(int(xl_pixel_width(text)) * (_BOLD if bold else 1))


def line_count(text: str, width: int, bold: bool = False) -> int:
    count, space = 0, text_width(" ")
    for paragraph in text.split("\n"):
        count, used = count + 1, -space
        for word in paragraph.split(" "):
            size = text_width(word, bold)
            used += space + size
            if used > width - PADDING and used > size:
                count, used = count + 1, size
    return count


def two_line_width(heading: str) -> int:
    words = re.split(" (?!/)", heading)  # LibreOffice does not break a line before a slash
    splits = ((" ".join(words[:i]), " ".join(words[i:])) for i in range(len(words)))
    return PADDING + min(max(text_width(line, bold=True) for line in lines) for lines in splits)
