"""A figure in the best, the typical and the worst case."""

import numpy as np

from compute.units import Floats


def by_case(best: float, typical: float, worst: float) -> Floats:
    """A column, which spreads over a row of entries for each case."""
    return np.array([[best], [typical], [worst]], dtype=float)
