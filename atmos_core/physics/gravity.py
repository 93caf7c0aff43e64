"""Gravity, and the two kinds of altitude: geometric z and geopotential h.

Latitude enters here only, and only on the Earth. The pressure laws keep `g_acc`.
"""

from atmos_core.formula.functions import COS, RADIANS
from atmos_core.formula.tree import Expr
from atmos_core.physics.constants import Constants
from atmos_core.physics.equation import Equation


def sea_level_gravity(k: Constants) -> Expr:
    """g(λ) = g₄₅ (1 − a cos 2λ + b cos² 2λ). The other laws take it as `k.g_lat`."""
    cosine = COS(RADIANS(2 * k.lat_deg))
    return k.g_mid * (1 - k.lat_a * cosine + k.lat_b * cosine**2)


GEOPOTENTIAL_ALTITUDE = Equation(r"h = \dfrac{g_{lat}}{g_{std}}\,\dfrac{z\,R_{earth}}{z + R_{earth}}")


def geopotential_altitude(k: Constants, z_km: Expr) -> Expr:
    if not k.is_earth:
        return geopotential_on_sphere(k.R_earth, z_km)
    return z_km * k.g_lat * k.R_earth / (k.g_std * (z_km + k.R_earth))


def geometric_altitude(k: Constants, h_km: Expr) -> Expr:
    """The inverse of `geopotential_altitude`."""
    if not k.is_earth:
        return geometric_on_sphere(k.R_earth, h_km)
    return h_km * k.R_earth / (k.R_earth * k.g_lat / k.g_std - h_km)


GRAVITY = Equation(r"g = g_{lat} \left(\dfrac{R_{earth}}{R_{earth} + z}\right)^{2}")


def gravity(k: Constants, z_km: Expr) -> Expr:
    return (k.g_lat if k.is_earth else k.g_acc) * (k.R_earth / (k.R_earth + z_km)) ** 2


GEOPOTENTIAL_ON_SPHERE = Equation(r"h = \dfrac{z\,r}{z + r}\;\;\mathrm{for\;radius}\;r")
GRAVITY_ON_SPHERE = Equation(r"g = g_0 \left(\dfrac{r}{r + z}\right)^{2}")


def geopotential_on_sphere(radius_km: Expr, z_km: Expr) -> Expr:
    return z_km * radius_km / (z_km + radius_km)


def geometric_on_sphere(radius_km: Expr, h_km: Expr) -> Expr:
    return h_km * radius_km / (radius_km - h_km)
