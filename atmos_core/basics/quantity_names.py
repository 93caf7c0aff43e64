"""What each quantity is called, in the code and in messages."""

ALTITUDE, TEMPERATURE, PRESSURE = "altitude", "temperature", "pressure"
LAPSE_RATE, BOILING_POINT, DEW_POINT = "lapse rate", "boiling point", "dew point"
# What the challenge asks for. Within a row, each follows from those before it.
RESULTS = (TEMPERATURE, PRESSURE, LAPSE_RATE, BOILING_POINT, DEW_POINT)
