"""Typeset equations on a sheet."""

import math
import struct

from atmos_core.layout import Pictures
from atmos_core.physics.equation import PICTURE_DPI, Equation
from atmos_core.xlsx.sheet import Picture

_SCREEN_DPI = 96
_PNG_SIZE = slice(16, 24)


def equations(*shown: Equation) -> Pictures:
    return Pictures(*map(_picture, shown))


def _picture(equation: Equation) -> Picture:
    if not equation.picture.exists():
        raise LookupError(f"The equation {equation.text} has no picture. Run python -m scripts.typeset.")
    png = equation.picture.read_bytes()
    width, height = (math.ceil(dots * _SCREEN_DPI / PICTURE_DPI) for dots in struct.unpack(">II", png[_PNG_SIZE]))
    return Picture(png, width, height, equation.text)
