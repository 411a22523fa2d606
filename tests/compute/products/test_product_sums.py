"""The sum of products, which skips what cannot land, against a plain enumeration."""

from itertools import combinations, product

import numpy as np
import pytest

from compute.products.summing import patterns_of, ranked_signals, spectrum_of, sum_of_products
from compute.products.summing_kernel import MixingStages, SumQuery, SumSignals

COUNT, WINDOW = 18, 12_000


def enumerated_w(signals, gain_db, centre):
    total_w = 0
    for pattern in patterns_of((2, 3)).tolist():
        multiples = [times for times in pattern if times]
        # The signals are in the order of their gains, as the patterns take them.
        for members in map(list, combinations(signals.present.nonzero()[0], len(multiples))):
            band = signals.width[members] @ multiples
            for signs in product((1, -1), repeat=len(multiples) - 1):
                middle = abs(signals.frequency[members] @ (np.array((1, *signs)) * multiples))
                low = max(middle - band / 2, centre - WINDOW / 2)
                high = min(middle + band / 2, centre + WINDOW / 2)
                total_w += 10 ** (gain_db[members] @ multiples / 10) * max(high - low, 0) / band
    return total_w


@pytest.mark.parametrize("seed", range(8))
def test_no_product_that_lands_is_skipped(seed):
    rng = np.random.default_rng(seed)
    band_hz = rng.choice([150, 150, 300, 450], COUNT) * 1_000_000
    frequency = band_hz + 12_500 * rng.integers(-200, 200, COUNT)
    width = rng.choice([8_000, 16_000, 1_400_000], COUNT, p=[0.45, 0.45, 0.1])
    signals = SumSignals(frequency, width, np.zeros((COUNT, 8)), rng.random(COUNT) < 0.9)
    first, second, third = rng.choice(frequency[signals.present], 3, replace=False).tolist()
    centre = abs(first + second - third if seed % 2 else 2 * first - second) + 9_000
    gain_db, level = -np.sort(rng.uniform(10, 30, COUNT)), np.zeros(1)
    stages = MixingStages(
        *ranked_signals(gain_db[None]), np.array([-1]), level, level, level, np.array([0])
    )
    patterns = patterns_of((2, 3))
    question = SumQuery(centre, WINDOW, patterns, np.zeros(len(patterns)), 1e-30, 300.0)

    spectrum = spectrum_of(frequency, width, signals.bonus_db)
    expected_w = enumerated_w(signals, gain_db, centre)
    assert expected_w > 0
    found_w = sum_of_products(signals, spectrum, stages, question).watts
    assert found_w == pytest.approx(expected_w, rel=1e-9, abs=0)
