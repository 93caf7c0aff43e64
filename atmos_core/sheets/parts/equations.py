"""Typeset equations on a sheet."""

import math
import struct
from pathlib import Path

from atmos_core.layout import Pictures
from atmos_core.physics.equation import PICTURE_DPI, Equation
from atmos_core.xlsx.records import Picture

_SCREEN_DPI = 96
_PNG_SIZE = slice(16, 24)


def equations(*shown: Equation, scale: float = 1) -> Pictures:
    return Pictures(*(picture(equation.picture, equation.text, scale) for equation in shown))


def picture(path: Path, alt_text: str, scale: float = 1) -> Picture:
    if not path.exists():
        raise LookupError(f"There is no picture of {alt_text}. Run python -m scripts.typeset.")
    png = path.read_bytes()
    width, height = (
        math.ceil(scale * dots * _SCREEN_DPI / PICTURE_DPI) for dots in struct.unpack(">II", png[_PNG_SIZE])
    )
    return Picture(png, width, height, alt_text, scale)
