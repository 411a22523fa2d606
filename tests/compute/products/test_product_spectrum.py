"""The share of a product in a window, against the same convolution in exact fractions."""

import math
import random
from fractions import Fraction
from itertools import product

import pytest

from compute.products.spectrum_kernel import product_share


def exact_share(offset, window, boxes):
    def below(x):
        corners = product((0, 1), repeat=len(boxes))
        total = sum(
            (-1) ** sum(taken) * max(x - sum(map(int.__mul__, taken, boxes)), 0) ** len(boxes)
            for taken in corners
        )
        return Fraction(total) / (math.factorial(len(boxes)) * math.prod(boxes))

    centre = Fraction(sum(boxes), 2) + offset
    return float(below(centre + Fraction(window, 2)) - below(centre - Fraction(window, 2)))


@pytest.mark.parametrize(("offset", "share"), [(0, 2 / 3), (10, 1 / 6), (-15, 1 / 48), (20, 0)])
def test_a_third_order_product_is_a_bell_three_channels_wide(offset, share):
    assert product_share(offset, 10, (10, 10, 10), (2, 1, 0)) == pytest.approx(share)


@pytest.mark.parametrize("seed", range(4))
def test_it_stays_exact_however_the_widths_differ(seed):
    rng = random.Random(seed)
    for _ in range(60):
        widths = [round(10 ** rng.uniform(2, 8)) for _ in range(3)]
        taken = rng.choices(range(3), k=rng.randint(1, 7))
        boxes, window = [widths[at] for at in taken], round(10 ** rng.uniform(2, 8))
        reach = (sum(boxes) + window) // 2
        offset = rng.choice([rng.randint(-reach, reach), reach - min(boxes)])
        found = product_share(offset, window, widths, [taken.count(at) for at in range(3)])
        assert found == pytest.approx(exact_share(offset, window, boxes), rel=1e-6, abs=0)
