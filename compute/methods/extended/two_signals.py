"""The products of two signals, of order 2 or 3, that overlap a receiver's channel."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from compute.methods.extended.channel import CheckedReceiver
from compute.physics.bands import band_share_db, overlaps
from compute.results.extended import CheckRow
from compute.units import Flags, Floats, Ints, reported, to_mhz

# At order 3 the first signal is the doubled one.
_COEFFICIENTS = {2: ((1, 1), (1, -1)), 3: ((2, 1), (2, -1), (-2, 1))}


class TwoSignals(NamedTuple):
    """`members` and `coefficients` have two rows, and a column for each product."""

    members: Ints
    coefficients: Ints
    share_db: Floats


def products_of_order(channel: CheckedReceiver, among: Flags, order: int) -> TwoSignals:
    frequency_hz, width_hz = channel.scene.frequency_hz, channel.emission_hz
    tuned_hz, window_hz = channel.receiver.frequency_hz, channel.window_hz
    signals = among.nonzero()[0]
    signals = signals[np.argsort(frequency_hz[signals], kind="stable")]
    # Partners are sought by classes of width, so that one broadband carrier widens no other search.
    width_class = np.log2(width_hz[signals]).astype(int) // 2
    found = [TwoSignals(np.zeros((2, 0), np.int64), np.zeros((2, 0), np.int64), np.zeros(0))]
    for partners in (signals[width_class == number] for number in np.unique(width_class)):
        for times, sign in _COEFFICIENTS[order]:
            aim_hz = sign * (tuned_hz - times * frequency_hz[signals])
            reach_hz = (abs(times) * width_hz[signals] + width_hz[partners].max() + window_hz) // 2
            start = np.searchsorted(frequency_hz[partners], aim_hz - reach_hz)
            count = np.searchsorted(frequency_hz[partners], aim_hz + reach_hz, "right") - start
            first = np.repeat(signals, count)
            if not len(first):
                continue
            second = partners[
                np.arange(len(first)) + np.repeat(start + count - count.cumsum(), count)
            ]
            product_hz = times * frequency_hz[first] + sign * frequency_hz[second]
            band_hz = abs(times) * width_hz[first] + width_hz[second]
            lands = overlaps(product_hz - tuned_hz, band_hz, window_hz) & (product_hz > 0)
            lands &= first < second if times == sign else first != second
            share_db = band_share_db(product_hz[lands] - tuned_hz, band_hz[lands], window_hz)
            coefficients = np.repeat([[times], [sign]], len(share_db), axis=1)
            found.append(
                TwoSignals(np.array([first[lands], second[lands]]), coefficients, share_db)
            )
    return TwoSignals(*(np.concatenate(parts, axis=-1) for parts in zip(*found, strict=True)))


def product_entry(
    channel: CheckedReceiver,
    members: Sequence[int],
    coefficients: Sequence[int],
    level_dbw: float,
    excess_db: float,
) -> CheckRow:
    """`level_dbw` is the whole product's; the excess is that of its share in the channel."""
    scene = channel.scene
    return CheckRow(
        receiver=channel.receiver.id,
        transmitters=[scene.ids[member] for member in members],
        coefficients=list(coefficients),
        frequency_mhz=to_mhz(int(scene.frequency_hz[list(members)] @ np.array(coefficients))),
        level_dbw=reported(level_dbw),
        in_channel_dbw=reported(channel.limit_dbw + excess_db),
        limit_dbw=reported(channel.limit_dbw),
        excess_db=reported(excess_db),
    )
