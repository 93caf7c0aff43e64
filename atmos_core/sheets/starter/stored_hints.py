"""The starter's hints. Each comes in three steps, so that a student takes no more help than they need."""

from typing import NamedTuple


class Hints(NamedTuple):
    """The three steps of a hint. The formula is text for the student to read, with square brackets for cells."""

    physics: str
    method: str
    formula: str


_CLICK = "In place of each [ ], click that cell."
_FIX = "Press F4 after each cell in the table of layers, to fix it with $."

T_IN_A_LAYER = Hints(
    "Within a layer, T changes by the same amount in every km. The lapse rate L is how far it falls, so a negative L "
    "is a rise. T never jumps, so each layer starts where the one below ends.",
    "First fill in the layer's T₀. It is T_sea for layer 1, and for any other it is the T at the top of the layer "
    "below. Then put that layer's T₀, h₀ and L into the equation, and fill down to the layer's top.",
    f"Type =[T₀]-[L]*([h]-[h₀]). {_CLICK} {_FIX}",
)
P_IN_A_LAYER = Hints(
    "Pressure is the weight of the air above, so it falls with height, and fastest in cold, dense air. The law has one "
    "form where T changes, and another where it does not. Each layer starts where the one below ends.",
    "First fill in the layer's p₀. It is p_sea for layer 1, and for any other it is the p at the top of the layer "
    "below. The laws need metres, so divide L by 1000, and multiply h − h₀ by 1000. Where L = 0, use the law with exp.",
    "Type =[p₀]*([T]/[T₀])^(M_dry*g_acc/([L]/1000*R_gas)). Where L = 0, type "
    f"=[p₀]*EXP(-M_dry*g_acc*([h]-[h₀])*1000/(R_gas*[T₀])). {_CLICK} {_FIX}",
)

T_AT_SEA_LEVEL = Hints(
    "The air starts its climb at the sea-level temperature. No step has been taken yet.",
    "T_sea is in kelvin, and this column is in °C.",
    "Type =T_sea-T_zero.",
)
P_AT_SEA_LEVEL = Hints(
    "The air starts its climb at the sea-level pressure. No step has been taken yet.",
    "p_sea is in Pa, and this column is in mbar. There are 100 Pa in 1 mbar.",
    "Type =p_sea/100.",
)
T_BY_STEPS = Hints(
    "Rising air expands, and so it cools. Over one short step, its lapse rate hardly changes.",
    "Start from the T in the row before, and take away the cooling over one step. Use the L in the row before too, "
    "since this row's L is worked out from this row's T.",
    f"Type =[T in the row before]-[L in the row before]*delta_h. {_CLICK}",
)
SATURATION_PRESSURE = Hints(
    "Warm air can hold far more vapour than cold air can. Es depends on the temperature alone, and not on U.",
    "Use this row's T, in °C. The answer is then in mbar. Keep every bracket that the equation has.",
    f"Type =buck_a*EXP((buck_b-[T]/buck_d)*[T]/([T]+buck_c)). {_CLICK}",
)
PRESSURE_CHANGE = Hints(
    "In each step, the pressure falls by the weight of the air that was climbed through. Vapour is lighter than dry "
    "air, so it makes that weight a little less.",
    "Use this row's T, in kelvin, and its Es. Use the P in the row before, since this row's P is worked out from ΔP. "
    "Put Δh in metres.",
    "Type =-M_dry*g_acc/(R_gas*([T]+T_zero))*([P in the row before]-(1-M_vap/M_dry)*task_U*[Es])*delta_h*1000. "
    f"{_CLICK}",
)
P_BY_STEPS = Hints(
    "The pressure here is the pressure one step lower, less the weight of the air between.",
    "This row's ΔP is already negative, so add it to the P in the row before.",
    f"Type =[P in the row before]+[ΔP]. {_CLICK}",
)
MIXING_RATIO = Hints(
    "Vapour supplies U × Es of the pressure, and dry air supplies the rest. r turns that into a ratio of masses.",
    "Use this row's Es and P, both in mbar. Put brackets round the whole of the bottom line.",
    f"Type =R_sd/R_sw*task_U*[Es]/([P]-task_U*[Es]). {_CLICK}",
)
LAPSE_RATE = Hints(
    "Condensing vapour gives out latent heat, so damp air cools more slowly than dry air. With r = 0, L is g/c_pd.",
    "Use this row's r, and its T in kelvin. Put brackets round the top line and the bottom line. The equation gives K "
    "per m, and this column is in K per km.",
    f"Type =1000*g_acc*(1+[r]*H_vap/(R_sd*([T]+T_zero)))/(c_pd+[r]*H_vap^2/(R_sw*([T]+T_zero)^2)). {_CLICK}",
)
BOILING_POINT = Hints(
    "Water boils when the pressure of its vapour reaches that of the air, so it boils cooler higher up.",
    "Put T* in kelvin, and P* in mbar like P. The function for ln is LN. The equation gives 1/T_boil, so turn it over, "
    "and then change kelvin to °C.",
    f"Type =1/(1/(T_star+T_zero)-R_gas/H_boil*LN([P]/(p_star/100)))-T_zero. {_CLICK}",
)
DEW_POINT = Hints(
    "The dew point is how cold the air must get before its vapour condenses. It is below T, unless U = 1.",
    "Use this row's T, in °C. The function for ln is LN. x comes twice in the equation, so write it out twice, in "
    "brackets. Dry air has no dew point, so an error is right when U = 0.",
    f"Type =dew_b*(LN(task_U)+dew_a*[T]/(dew_b+[T]))/(dew_a-(LN(task_U)+dew_a*[T]/(dew_b+[T]))). {_CLICK}",
)
