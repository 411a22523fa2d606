"""The sum of products, which skips what cannot land, against a plain enumeration."""

import numpy as np
import pytest

from compute.physics.envelopes import alone_db, envelope_db
from compute.products.sum_shapes import MixingStages, SumQuery, SumSignals
from compute.products.summing import patterns_of, ranked_signals, spectrum_of, sum_of_products
from tests.support.references import plain_formulas as plain

COUNT, WINDOW = 16, 12_000
ORDERS = (2, 3)


def enumerated_w(signals, gain_db, centre):
    def radio(frequency_hz, width_hz, **more):
        return {
            "frequency_mhz": frequency_hz / 1e6,
            "necessary_bandwidth_mhz": width_hz / 1e6,
            **more,
        }

    columns = zip(signals.frequency.tolist(), signals.width.tolist(), gain_db, strict=True)
    radios = [radio(f, width, gain_db=db) for f, width, db in columns]
    present = [radios[at] for at in signals.present.nonzero()[0]]
    return sum(
        plain.watts(
            sum((p + q) * t["gain_db"] for t, p, q in taken) + plain.envelope_db(taken) + share_db
        )
        for taken, share_db in plain.landing_products(present, radio(centre, WINDOW), max(ORDERS))
    )


@pytest.mark.parametrize("seed", range(12))
def test_no_product_that_lands_is_skipped(seed):
    rng = np.random.default_rng(seed)
    band_hz = rng.choice([150, 150, 300, 450], COUNT) * 1_000_000
    frequency = band_hz + 12_500 * rng.integers(-200, 200, COUNT)
    width = rng.choice([8_000, 16_000, 1_400_000], COUNT, p=[0.4, 0.4, 0.2])
    width[0], present = 1_400_000, np.append(True, rng.random(COUNT - 1) < 0.9)
    likeness = (width > 1_000_000).astype(float)
    signals = SumSignals(frequency, width, envelope_db(likeness, 7), alone_db(likeness), present)
    first, second, third = rng.choice(frequency[present], 3, replace=False).tolist()
    # The last two are where a wide carrier's A + B − B and its A − A fall.
    centre = abs([first + second - third, 2 * first - second, first + 900_000, 300_000][seed % 4])
    gain_db, level = -np.sort(rng.uniform(10, 30, COUNT)), np.zeros(1)
    stages = MixingStages(
        *ranked_signals(gain_db[None]), np.array([-1]), level, level, level, np.array([0])
    )
    patterns = patterns_of(ORDERS)
    question = SumQuery(centre + 9_000, WINDOW, patterns, np.zeros(len(patterns)), 1e-30, 300.0, 7)

    spectrum = spectrum_of(frequency, width, signals.bonus_db)
    expected_w = enumerated_w(signals, gain_db, question.centre)
    assert expected_w > 0
    found_w = sum_of_products(signals, spectrum, stages, question).watts
    assert found_w == pytest.approx(expected_w, rel=1e-9, abs=0)
