"""Published points, to draw beside each world's layers.

Earth: the US Standard Atmosphere 1976. Venus and Titan: the mean profiles of NASA's Venus-GRAM and Titan-GRAM, as
tabulated in AMAT (github.com/athulpg007/AMAT). Mars: NASA's mean profile after Seiff (1982), from a public
transcription that has not been checked against the paper. It has no pressure above the ground.
"""

from typing import NamedTuple


class Points(NamedTuple):
    """A world's points, from the ground up. The pressures may stop early."""

    z_km: tuple[float, ...]
    T_K: tuple[float, ...]
    p_Pa: tuple[float, ...]


_EVERY_10_KM = tuple(range(0, 101, 10))

REFERENCE = {
    "Earth": Points(
        (0, 11.019, 20.063, 32.162, 47.35, 51.413, 71.802, 86),
        (288.15, 216.65, 216.65, 228.65, 270.65, 270.65, 214.65, 186.87),
        (101325, 22632, 5474.9, 868.02, 110.91, 66.939, 3.9564, 0.3734),
    ),
    "Mars": Points(_EVERY_10_KM, (214, 205, 188.2, 175, 162.4, 152.2, 144.2, 139.5, 139, 139, 139), (636,)),
    "Venus": Points(
        _EVERY_10_KM,
        (735.3, 658.2, 580.7, 496.9, 417.6, 350.5, 262.8, 229.8, 197.1, 169.4, 173.3),
        (9209000, 4739000, 2252000, 958500, 350100, 106600, 23570, 3690, 447.4, 37.35, 2.652),
    ),
    "Titan": Points(
        (0, 10, 20, 30, 40, 50, 60, 70, 80, 100, 150, 200, 250, 300),
        (93.3, 83, 76.4, 72.3, 70.7, 71.3, 76.9, 103.9, 123.6, 142.1, 161.9, 170.5, 176.3, 178.2),
        (146500, 86070, 48390, 26350, 14130, 7600, 4189, 2568, 1770, 942.5, 244.9, 74.19, 24.62, 8.695),
    ),
}
