"""What no site file says of the junctions in an antenna. All of these are estimates."""

# The exponent p of y = x·|x|^(p − 1), by which the third order rises in dB per dB: a low, the
# typical and a high one. Test sets find between 2 and 3.
EXPONENTS = (2.0, 2.4, 2.8)
# A + B against 2·A − B, at 2 × 20 W, in the best, the typical and the worst case.
SECOND_ORDER_DB = (-10.0, 0.0, 20.0)
