"""Where the laws come from: a slab of air, held up by the difference in pressure across it.

Source: Dr Andrew French's notes for the BPhO Computational Challenge 2022, "A Standard Atmosphere".
"""

from atmos_core.formula.tree import Expr
from atmos_core.physics.constants import Constants
from atmos_core.physics.equation import Equation

BALANCE = Equation(r"dp = -\rho\,g\,dh")
IDEAL_GAS = Equation(r"pV = nRT \;\;\to\;\; \rho = \dfrac{nM}{V} = \dfrac{Mp}{RT}")
COMBINED = Equation(r"\dfrac{dp}{p} = -\dfrac{Mg}{RT}\,dh")
AT_CONSTANT_T = Equation(r"p = p_0\,\exp\left(-\dfrac{Mg\,(h - h_0)}{R\,T_0}\right)")
WITH_A_LAPSE_RATE = Equation(
    r"\dfrac{dp}{p} = \dfrac{Mg}{LR}\,\dfrac{dT}{T} \;\;\to\;\; p = p_0 \left(\dfrac{T}{T_0}\right)^{Mg/LR}"
)
DAMP_DENSITY = Equation(r"\rho = \dfrac{M\,(p - e) + M_{vap}\,e}{RT}")
BOILING_LINE = Equation(r"\dfrac{dp}{dT} = \dfrac{H_{boil}\,p}{R\,T^{2}}")
BOILING_POINT = Equation(r"\dfrac{1}{T} = \dfrac{1}{T^*} - \dfrac{R}{H_{boil}}\,\ln\dfrac{p}{p^*}")


def slab_weight(k: Constants, density_kg_per_m3: Expr, thickness_m: Expr) -> Expr:
    """Returns the weight in N of a slab with an area of 1 m²."""
    return density_kg_per_m3 * k.g_acc * thickness_m
