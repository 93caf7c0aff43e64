"""A real weather balloon's measurements, for the `Real data` sheet to start with."""

# As recorded in the tests of Siphon (Siphon contributors, BSD-3-Clause). These are 25 of its 256 levels, unaltered.
CREDIT = "A weather balloon from Norman, Oklahoma, on 22 May 2023. Source: University of Wyoming."

# Geopotential altitude in km, temperature in °C and pressure in mbar.
NORMAN_SOUNDING = (
    (0.345, 12.8, 977),
    (1.028, 13.8, 901),
    (2.019, 12, 801),
    (2.925, 5.2, 718),
    (4.072, -1.3, 623),
    (4.954, -6.5, 557),
    (5.976, -12.5, 488),
    (7.014, -20.9, 425),
    (8.065, -27.9, 368),
    (8.989, -34.7, 323),
    (9.968, -42.5, 280),
    (10.988, -51.1, 240),
    (12.003, -57.7, 205),
    (13.112, -54.3, 172),
    (13.98, -55.7, 150),
    (15.094, -56.3, 126),
    (16.55, -60.1, 100),
    (18.145, -69.3, 77),
    (20.084, -66.1, 55.7),
    (21.971, -60.2, 41),
    (24.048, -53.9, 29.5),
    (25.937, -50.2, 22),
    (28.034, -46.2, 16),
    (30.025, -39.7, 11.9),
    (31.925, -40.2, 9),
)
