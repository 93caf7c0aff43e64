"""A layer or a humidity looks the same in every chart. Colours are safe for colour-blind readers (Okabe and Ito,
and Paul Tol), and dashes tell crossing curves apart in greyscale."""

from atmos_core.xlsx.charts import Axis, Look

_LAYER_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#332288")
_HUMIDITY_COLOURS = ("#D55E00", "#E69F00", "#009E73", "#56B4E9", "#332288")
_DASHES = ("solid", "dash", "square_dot", "dash_dot", "long_dash")

MODEL = Look("#0072B2")
SECOND = Look("#D55E00", "dash")
THIRD = Look("#009E73", "square_dot")
REFERENCE = Look("#000000", "long_dash_dot_dot", width=1.5)
# Thin and dashed, and drawn on top, so that both curves can be seen where they lie together.
BEFORE = Look("#666666", "dash", width=1.5)
UNSEEN = Look("#666666", None)
POINTS = Look("#D55E00", None, "circle", 5)

ALTITUDE = Axis("Altitude /km")
GEOPOTENTIAL = Axis("Geopotential altitude /km")
CELSIUS = Axis("Temperature /°C")
KELVIN = Axis("Temperature /K")
PRESSURE = Axis("Pressure /Pa", "[>=1000]#,##0;General")
PRESSURE_MBAR = Axis("Pressure /mbar")
LAPSE_RATE = Axis("Lapse rate /K per km")
BOILING_POINT = Axis("Boiling point /°C")
DEW_POINT = Axis("Dew point /°C")
DENSITY = Axis("Density /kg per m³")


def layer_look(number: int) -> Look:
    """Returns a layer's line. It is solid, since a dashed stretch of one curve reads as missing data."""
    return Look(_LAYER_COLOURS[(number - 1) % len(_LAYER_COLOURS)], width=3)


def humidity_look(number: int) -> Look:
    return Look(_HUMIDITY_COLOURS[number - 1], _DASHES[number - 1])
