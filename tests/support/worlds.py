"""The other worlds' air, worked out independently, and ways to carry their cells over."""

import openpyxl

from atmos_core.building.editions import EDITIONS
from atmos_core.inputs.saved_workbook import read_settings
from tests.support import student

# T, p, g and M at the ground, and the layers, as docs/worlds.md gives them.
AIR = {
    "Earth": (288, 101325, 9.81, 0.02896, student.LAYERS),
    "Mars": (214, 636, 3.71, 0.04349, ((6, 0.3), (22, 1.7), (46, 1.2), (68, 0.73), (98, 0))),
    "Venus": (735.3, 9.21e6, 8.87, 0.04345, ((16, 7.65), (35, 8.4), (47, 6.8), (58, 9.3), (89, 3.2), (99, 0))),
    "Titan": (93.3, 146500, 1.352, 0.028, ((16, 0.95), (36, 0.37), (57, 0), (76, -2.8), (130, -0.68), (270, -0.14))),
    "My world": (310, 200000, 6, 0.03, ((20, 5), (40, 0), (70, -1.5), (100, 2))),
}
RADIUS = {"Mars": 3389.5, "Venus": 6051.8, "Titan": 2575}
RESULTS = ("world_a_T", "world_a_p", "world_b_T", "world_b_p")


def air(world, h):
    *ground, its_layers = AIR[world]
    return student.dry(min(h, its_layers[-1][0]), *ground, layers=its_layers)


def carried(path, template=None):
    return read_settings(path, template, (), EDITIONS["full"].areas)


def saved_with(stored, path, **values):
    book = openpyxl.load_workbook(stored.path)
    for name, value in values.items():
        sheet, row, column = stored.cells_of(name)[0][0]
        book[sheet].cell(row, column).value = value
    book.save(path)
    return path
