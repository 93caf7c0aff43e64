"""Draws each equation in physics/ as a picture, ahead of time, so that a teacher need not install matplotlib."""

import importlib
import io
import pkgutil

from atmos_core import physics
from atmos_core.physics.equation import PICTURE_DPI, PICTURES, Equation
from atmos_core.xlsx.styles import NAVY

_POINTS = 12.5
_SHADES = 16


def all_equations() -> set[Equation]:
    modules = (importlib.import_module(f"{physics.__name__}.{m.name}") for m in pkgutil.iter_modules(physics.__path__))
    return {each for module in modules for each in vars(module).values() if isinstance(each, Equation)}


def _draw(equation: Equation) -> None:
    from matplotlib.figure import Figure
    from PIL import Image

    figure, drawn = Figure(), io.BytesIO()
    figure.text(0, 0, f"${equation.tex}$", size=_POINTS, color=NAVY, math_fontfamily="stix")
    figure.savefig(drawn, dpi=PICTURE_DPI, bbox_inches="tight", pad_inches=0.02)
    small = Image.open(drawn).convert("RGB").quantize(_SHADES, Image.Quantize.MAXCOVERAGE)
    small.save(equation.picture, dpi=(PICTURE_DPI, PICTURE_DPI), optimize=True)


def main() -> None:
    equations = all_equations()
    PICTURES.mkdir(exist_ok=True)
    for stale in set(PICTURES.iterdir()) - {equation.picture for equation in equations}:
        stale.unlink()
    for equation in equations:
        if not equation.picture.exists():
            _draw(equation)


if __name__ == "__main__":
    main()
