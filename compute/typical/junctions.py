"""What no site file says of the junctions in an antenna. All of these are estimates."""

# The exponent p of y = x·|x|^(p − 1), by which the third order rises in dB per dB: a low, the
# typical and a high one. Test sets find between 2 and 3.
EXPONENTS = (2.0, 2.4, 2.8)
# A + B against 2·A − B, at 2 × 20 W, in the best, the typical and the worst case.
SECOND_ORDER_DB = (-10.0, 0.0, 20.0)
# An antenna's mismatch far from its band shields the connectors behind its port from a neighbour's
# carrier, but not the joints in its own metal. Nobody knows which of them mixes, so the typical
# case loses this share of the shield. The best case keeps it all, and the worst has no mismatch.
AHEAD_OF_MISMATCH = 0.5
