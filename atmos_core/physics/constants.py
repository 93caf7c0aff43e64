"""The constants that the laws use."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from atmos_core.formula.tree import Cell

M_PER_KM = 1000
PA_PER_MBAR = 100


class Constants:
    """Named cells as attributes: `k.g_acc` stands in a formula as `g_acc`. Other inputs are `k["top_1"]`."""

    T_sea: Cell
    p_sea: Cell
    g_acc: Cell
    M_dry: Cell
    R_gas: Cell
    T_zero: Cell
    delta_h: Cell
    h_top: Cell
    M_vap: Cell
    R_sd: Cell
    R_sw: Cell
    c_pd: Cell
    H_vap: Cell
    H_boil: Cell
    T_star: Cell
    p_star: Cell
    p_triple: Cell
    buck_a: Cell
    buck_b: Cell
    buck_c: Cell
    buck_d: Cell
    dew_a: Cell
    dew_b: Cell
    R_earth: Cell
    lat_deg: Cell
    g_std: Cell
    g_mid: Cell
    lat_a: Cell
    lat_b: Cell
    gamma_air: Cell
    visc_beta: Cell
    visc_S: Cell
    M_N2: Cell
    M_O2: Cell
    M_CO2: Cell
    T_rounded: Cell
    cloud_T: Cell
    cloud_U: Cell
    Mg_R: Cell
    g_lat: Cell
    is_earth = True  # only the Earth's gravity depends on latitude

    def __init__(self, cells: Mapping[str, Cell]) -> None:
        self._cells = cells

    def __getitem__(self, name: str) -> Cell:
        return self._cells[name]

    def replacing(self, cells: Mapping[str, Cell]) -> "Constants":
        return Constants({**self._cells, **cells})

    if not TYPE_CHECKING:  # hidden from mypy, so that it catches a mistyped name
        __getattr__ = __getitem__
