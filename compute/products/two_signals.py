"""Every product of two signals at order 3 that overlaps a channel, however weak it is."""

import numpy as np

from compute.physics.bands import overlaps
from compute.units import Flags, Ints

# The first signal is the doubled one.
_COEFFICIENTS = ((2, 1), (2, -1), (-2, 1))


def third_order_products(
    frequency_hz: Ints, width_hz: Ints, among: Flags, centre_hz: int, window_hz: int
) -> tuple[Ints, Ints]:
    """The signals and their coefficients: two rows each, and a column for each product."""
    signals = among.nonzero()[0]
    signals = signals[np.argsort(frequency_hz[signals], kind="stable")]
    # Partners are sought by classes of width, so that one broadband carrier widens no other search.
    width_class = np.log2(width_hz[signals]).astype(int) // 2
    members, coefficients = [np.zeros((2, 0), np.int64)], [np.zeros((2, 0), np.int64)]
    for partners in (signals[width_class == number] for number in np.unique(width_class)):
        for times, sign in _COEFFICIENTS:
            aim_hz = sign * (centre_hz - times * frequency_hz[signals])
            reach_hz = (2 * width_hz[signals] + width_hz[partners].max() + window_hz) // 2
            start = np.searchsorted(frequency_hz[partners], aim_hz - reach_hz)
            count = np.searchsorted(frequency_hz[partners], aim_hz + reach_hz, "right") - start
            first = np.repeat(signals, count)
            if not len(first):
                continue
            second = partners[
                np.arange(len(first)) + np.repeat(start + count - count.cumsum(), count)
            ]
            product_hz = times * frequency_hz[first] + sign * frequency_hz[second]
            band_hz = 2 * width_hz[first] + width_hz[second]
            lands = overlaps(product_hz - centre_hz, band_hz, window_hz)
            lands &= (product_hz > 0) & (first != second)
            members.append(np.array([first[lands], second[lands]]))
            coefficients.append(np.repeat([[times], [sign]], lands.sum(), axis=1))
    return np.hstack(members), np.hstack(coefficients)
