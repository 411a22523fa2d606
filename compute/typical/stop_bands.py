"""What a listed filter does beyond the range in which it is known. Every figure is an estimate."""

import numpy as np

from compute.typical.cases import by_case
from compute.units import Floats

# The share of its last known rejection that a filter keeps. A sweep may have ended on the way
# down, so at best it goes on to twice its last loss, but to no more than a good filter has.
_KEPT = by_case(1, 0.6, 0)
_MOST_BEYOND_SWEEP_DB = 90
# A quarter-wave cavity passes again at 3, 5, … times its frequency. Its loading moves those pass
# bands by some per cent, so a frequency near one typically keeps a little of the rejection.
_KEPT_AT_ODD_HARMONIC, _ODD_HARMONIC_WIDTH = by_case(1, 0.2, 0), 0.05
# No response collapses at once. It gives way over this share of the frequency, or of a sweep.
FADES_OVER, FADES_OVER_SWEEP = 0.1, 0.25


def rejection_db(last_db: Floats, faded: Floats, off_harmonic: Floats, is_sweep: bool) -> Floats:
    """By case. `faded` runs from 0 at the end of the known range to 1 where nothing is known.

    `off_harmonic` is the distance to the nearest odd harmonic, as a share of its frequency.
    """
    nearness = np.maximum(1 - off_harmonic / _ODD_HARMONIC_WIDTH, 0)
    far_db = last_db * (_KEPT + nearness * (_KEPT_AT_ODD_HARMONIC - _KEPT))
    if is_sweep:
        far_db[0] = np.maximum(last_db, np.minimum(2 * last_db, _MOST_BEYOND_SWEEP_DB))
    return last_db + faded * (far_db - last_db)
