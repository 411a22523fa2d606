"""Listed filters beyond their known range, where the three cases span what they reject."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from compute.methods.field.level_budget import BEST, CASES, WORST, LevelBudget
from compute.methods.field.unknowns import Unknown
from compute.physics.filters import FilterReach, known_range_hz, least_loss, reaches_beyond
from compute.physics.scene import Scene
from compute.sitefile.filters import Filter
from compute.sitefile.models import Receiver
from compute.typical import stop_bands
from compute.units import Floats, Ints

_CODES = {
    Unknown.TRANSMIT_FILTERS: "transmit_stop_band",
    Unknown.RECEIVE_FILTERS: "receive_stop_band",
}


def transmit_filters(
    scene: Scene, transmitter: Ints, low_hz: Floats, high_hz: Floats
) -> LevelBudget:
    """The least that a band loses in each of these transmitters' listed filters."""
    known_db, is_beyond = scene.filter_loss(transmitter, low_hz, high_hz)
    known = LevelBudget.loss("transmit_filter", known_db)
    if not is_beyond.any():
        return known
    reaches = scene.filters_reached_beyond(transmitter, low_hz, high_hz)
    return known + _beyond_known_range(reaches, known_db, Unknown.TRANSMIT_FILTERS, transmitter)


def receive_filters(receiver: Receiver, low_hz: Floats, high_hz: Floats) -> LevelBudget:
    """The least that each of these bands loses in a receiver's listed filters."""
    known_db, is_beyond = least_loss(receiver.filters, low_hz, high_hz, receiver.frequency_hz)
    known = LevelBudget.loss("receive_filter", known_db)
    if not is_beyond.any():
        return known
    reaches = reaches_beyond(receiver.filters, low_hz, high_hz, receiver.frequency_hz)
    return known + _beyond_known_range(reaches, known_db, Unknown.RECEIVE_FILTERS)


def stop_band_points(
    chain: Sequence[Filter], tuned_hz: int, at_hz: int, sweep: Sequence[Sequence[float]]
) -> list[list[float]]:
    """From a sweep of a whole chain, the points of the measured filter that completes it.

    They hold what the sweep shows beyond the chain's known loss, around `at_hz` and as far as the
    same filters are unknown. The sweep is in MHz and dB, and must reach `at_hz`.
    """
    swept_mhz, swept_db = np.array(sweep, float).T
    swept_hz = np.rint(swept_mhz * 1e6)
    limits_hz = [hz for link in chain for hz in known_range_hz(link, tuned_hz)]
    limits_hz += [tuned_hz - 1, tuned_hz + 1]
    low_hz = math.floor(max([0, *(hz for hz in limits_hz if hz < at_hz)]))
    high_hz = np.ceil(min([np.inf, *(hz for hz in limits_hz if hz > at_hz)]))
    kept_hz = np.unique(np.clip(swept_hz, low_hz + 1, high_hz - 1))
    known_db = least_loss(chain, kept_hz, kept_hz, tuned_hz).loss_db
    further_db = np.maximum(np.interp(kept_hz, swept_hz, swept_db) - known_db, 0)
    points = [*zip(kept_hz.tolist(), further_db.round(2).tolist(), strict=True)]
    # It adds nothing where it meets a range in which the chain is known.
    points += [(hz, 0.0) for hz in (low_hz, high_hz) if hz and swept_hz[0] <= hz <= swept_hz[-1]]
    return [[hz / 1e6, db] for hz, db in sorted(points)]


def _beyond_known_range(
    reaches: Iterable[FilterReach], known_db: Floats, kind: Unknown, record: Ints | int = 0
) -> LevelBudget:
    """What a chain's filters add to its `known_db` for each band. Its figure is the two together.

    A sweep that leaves out its radio's frequency is a measured stop band: where it reaches, nothing
    is guessed of the other filters.
    """
    count = len(known_db)
    guessed_db, at_hz = np.zeros((len(CASES), count)), np.zeros(count)
    unmeasured, tails_db = np.ones(count), np.zeros(count)
    for reach in reaches:
        entries, faded = reach.entries, _faded(reach)
        is_stop_band = reach.is_stop_band_sweep
        tail_db = np.where(is_stop_band, reach.last_db, reach.passing_db) * (1 - faded)
        tails_db[entries] += tail_db * (faded > 0)
        unmeasured[entries] *= np.where(is_stop_band, faded, 1)
        rejected_db = np.maximum(reach.last_db - reach.passing_db, 0) * ~is_stop_band
        guessed_db[:, entries] += stop_bands.rejection_db(
            rejected_db, faded, _off_odd_harmonic(reach), reach.kind == "measured"
        )
        middle_hz, asked = reach.band_hz.mean(axis=0), rejected_db > 0
        at_hz[entries[asked]] = _unknown_point_hz(reach, middle_hz)[asked]
    loss_db = guessed_db * unmeasured + tails_db
    unknown = kind.number(loss_db[BEST] > loss_db[WORST], record)
    return LevelBudget.of(_CODES[kind], -loss_db, unknown, known_db + loss_db, at_hz)


def _unknown_point_hz(reach: FilterReach, middle_hz: Floats) -> Floats:
    """The middle of each band or, where the filter is known there, the edge at which it is not."""
    (low_hz, high_hz), (first_hz, last_hz) = reach.band_hz, reach.known_hz
    is_known = (first_hz <= middle_hz) & (middle_hz <= last_hz)
    return np.where(is_known, np.where(high_hz > last_hz, high_hz, low_hz), middle_hz)


def _faded(reach: FilterReach) -> Floats:
    """0 for a band within the known range, and 1 for one that reaches well beyond it."""
    (low_hz, high_hz), (first_hz, last_hz) = reach.band_hz, reach.known_hz
    most_hz = stop_bands.FADES_OVER_SWEEP * (last_hz - first_hz)
    below = (first_hz - low_hz) / np.clip(stop_bands.FADES_OVER * first_hz, 0.1, most_hz)
    above = (high_hz - last_hz) / np.minimum(stop_bands.FADES_OVER * last_hz, most_hz)
    return np.asarray(np.clip(np.maximum(below, above), 0, 1))


def _off_odd_harmonic(reach: FilterReach) -> Floats:
    """From each band to the nearest of 3, 5, … times the filter's frequency, as a share of that."""
    if reach.kind not in ("band_pass", "measured"):
        return np.ones(len(reach.entries))
    low, high = reach.band_hz / reach.centre_hz
    below = np.maximum(2 * np.floor((high - 1) / 2) + 1, 3)
    odd = np.array([below, below + 2])
    return np.asarray((np.abs(np.clip(odd, low, high) - odd) / odd).min(axis=0))
