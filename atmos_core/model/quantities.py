"""The heading, unit and format of each quantity that several tables show."""

from atmos_core.formula.labels import THREE, TWO, Label

# No pressure has exactly three decimals: from the back of a room, 864.367 looks larger than 101,325.
PASCALS = "[>=100]#,##0;[>=0.1]##,##0.00;0.00E+00"
MILLIBARS = "[>=1]0.00;[>=0.001]###0.00000;0.00E+00"
_BASE_PASCALS = "[>=1000]#,##0;[>=0.1]#,##0.00;0.00E+00"  # with figures enough to calculate from

H = Label("h", "km", THREE)
Z = Label("z", "km", THREE)
RISE = Label("Δh", "km", "[>=0.001]0.000#;0.0E+00")
LAYER = Label("Layer")
T_K = Label("T", "K", TWO)
T_C = Label("T", "°C", TWO)
P_PA = Label("p", "Pa", PASCALS)
P_MBAR = Label("P", "mbar", MILLIBARS)
L = Label("L", "K/km", THREE)
DENSITY = Label("Density", "kg/m³", "[>=0.05]0.0000;[>=0.001]0.00000;0.000E+00")
E_S = Label("Es", "mbar", "[>=0.01]0.0000;[>=0.00001]#0.000000;0.000E+00")
R = Label("r", "kg/kg", "[=0]0.00000000;[>=0.0000001]0.00000000;0.00E+00")
BOIL = Label("Boiling point", "°C", TWO)
DEW = Label("Dew point", "°C", TWO)
BASE = H.called("Base h₀"), T_K.called("T₀"), Label("p₀", "Pa", _BASE_PASCALS), Label("L", "K/km", TWO)
