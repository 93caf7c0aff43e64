"""Evenly spaced rows through each layer."""

from typing import NamedTuple

from atmos_core.formula.tree import Column
from atmos_core.model import quantities as q
from atmos_core.model.atmosphere import Atmosphere, Layer, shared
from atmos_core.physics import dry_air, gravity, water


class Profile(NamedTuple):
    layer: Layer
    h: Column
    z: Column
    T: Column
    T_C: Column
    p: Column
    density: Column


@shared
def profiles(atmosphere: Atmosphere) -> list[Profile]:
    k, found = atmosphere.k, []
    for layer in atmosphere.layers:
        h = layer.altitudes()
        T = h.derive(q.T_K, dry_air.temperature(layer.base, h))
        p = h.derive(q.P_PA, dry_air.pressure_as_printed(k, layer.base, h))
        z, T_C = h.derive(q.Z, gravity.geometric_altitude(k, h)), h.derive(q.T_C, water.celsius(k, T))
        found.append(Profile(layer, h, z, T, T_C, p, h.derive(q.DENSITY, dry_air.density(k, p, T))))
    return found
