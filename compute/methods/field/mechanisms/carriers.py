"""What each transmitter does to a receiver by itself."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from compute.methods.field.level_budget import KNOWN, LevelBudget
from compute.methods.field.mechanisms.contributions import Contributions
from compute.methods.field.unknowns import Unknown
from compute.methods.field.victim import VictimReceiver
from compute.physics.bands import band_share_db, overlaps
from compute.physics.curves import curve_of
from compute.physics.selectivity import PARTS_PER_HZ, channel_centres
from compute.typical import cellular, ranges
from compute.typical.figures import is_real
from compute.units import Flags, Floats, Ints, to_hz, to_mhz

# Of the harmonics that one wide channel holds, only the lowest count.
_MOST_HARMONICS = 8
_SELECTIVITY_REACH_WIDTHS = 3


def single_contributions(victim: VictimReceiver) -> Iterator[Contributions]:
    heard = victim.exposure.heard
    yield from in_channel(victim, heard)
    yield transmitter_noise(victim, heard.nonzero()[0])
    yield blocking(victim, heard.nonzero()[0])
    for mechanism in (harmonics, spurs, spurious_channels):
        if found := mechanism(victim, heard):
            yield found


def in_channel(victim: VictimReceiver, heard: Flags) -> Iterator[Contributions]:
    """The part of an emission that the channel takes in: by the curves, else by the selectivity."""
    scene, receiver, offset_hz = victim.scene, victim.receiver, victim.exposure.offset_hz
    by_curves = (scene.last_mask_width_hz > 0) & (receiver.if_response is not None)
    if receiver.if_response:
        response = curve_of(receiver.if_response)
        meets = overlaps(offset_hz, scene.last_mask_width_hz, response.widths_hz[-1])
        # A curve that ends by 30 dB says nothing of what lies beyond it, as if it were missing.
        by_curves &= meets | (~scene.has_short_mask & response.goes_beyond_30_db)
        if len(who := (heard & meets).nonzero()[0]):
            rejection_db = victim.exposure.detuning_db(who, response)
            sent = _shared_band(victim, who, scene.last_mask_width_hz, response.widths_hz[-1])
            yield _single("in_channel", who, sent + LevelBudget.loss("detuning", rejection_db))
    if not (lacking := heard & ~by_curves).any():
        return
    width_hz, channel_hz = victim.emitters.width_hz, victim.bandwidth_hz
    inside = lacking & overlaps(offset_hz, width_hz, channel_hz)
    if len(who := inside.nonzero()[0]):
        share = _band_share(offset_hz[who], width_hz[who], channel_hz)
        yield _single("in_channel", who, _shared_band(victim, who, width_hz, channel_hz) + share)
    raster_hz = max(channel_hz, to_hz(receiver.channel_step_mhz or 0))
    near = 2 * np.abs(offset_hz) <= 2 * _SELECTIVITY_REACH_WIDTHS * raster_hz + width_hz
    if len(who := (lacking & near & ~inside).nonzero()[0]):
        yield _single("in_channel", who, victim.carrier[who] + _selectivity(victim, who))


def transmitter_noise(victim: VictimReceiver, who: Ints) -> Contributions:
    """P + L(Δf) + 10 lg B, less the way in."""
    emitters, bandwidth_hz = victim.emitters, victim.bandwidth_hz
    level = (
        emitters.power[who]
        + emitters.inside.noise(who, victim.receiver.frequency_hz, bandwidth_hz)
        + LevelBudget.of("bandwidth", 10 * np.log10(bandwidth_hz))
        + victim.way_in[who]
    )
    return _single("transmitter_noise", who, level)


def blocking(victim: VictimReceiver, who: Ints) -> Contributions:
    """N·10^((P − limit)/10): a carrier at sensitivity + blocking range costs 3 dB."""
    behind = (victim.carrier + victim.front_filter.against_blocking)[who]
    level = _against_range(victim, behind, Unknown.BLOCKING_RANGE)
    if not is_real(victim.receiver, "blocking_range_db"):
        added_db = ranges.blocking_by_offset_db(victim.receiver, victim.exposure.offset_hz[who])
        level += LevelBudget.loss("blocking_offset", added_db)
    return _single("blocking", who, level)


def harmonics(victim: VictimReceiver, heard: Flags) -> Contributions | None:
    """Harmonic n is n times as wide as its emission. Any order counts that reaches the channel."""
    emitters, sent_hz, tuned_hz = (
        victim.emitters,
        victim.scene.frequency_hz,
        victim.receiver.frequency_hz,
    )
    # The lowest order whose upper edge lies above the channel's lower edge.
    lowest = np.maximum(
        (2 * tuned_hz - victim.bandwidth_hz) // (2 * sent_hz + emitters.width_hz) + 1, 2
    )
    reaches = overlaps(lowest * sent_hz - tuned_hz, lowest * emitters.width_hz, victim.bandwidth_hz)
    if not len(near := (reaches & heard).nonzero()[0]):
        return None
    who = near.repeat(_MOST_HARMONICS)
    order = (lowest[near, None] + np.arange(_MOST_HARMONICS)).ravel()
    lands = overlaps(
        order * sent_hz[who] - tuned_hz, order * emitters.width_hz[who], victim.bandwidth_hz
    )
    who, order = who[lands], order[lands]
    emitted_hz = order * sent_hz[who]
    share = _band_share(emitted_hz - tuned_hz, order * emitters.width_hz[who], victim.bandwidth_hz)
    level = emitters.power[who] + emitters.inside.harmonic(who, order) + share + victim.way_in[who]
    return _single("harmonic", who, level, order=order.tolist(), frequency_mhz=_in_mhz(emitted_hz))


def spurs(victim: VictimReceiver, heard: Flags) -> Contributions | None:
    """A measured spur is as wide as its emission."""
    emitters, (who, emitted_hz, loss_db) = victim.emitters, victim.emitters.spurs
    if not len(who):
        return None
    offset_hz, width_hz = emitted_hz - victim.receiver.frequency_hz, emitters.width_hz[who]
    if not (lands := overlaps(offset_hz, width_hz, victim.bandwidth_hz) & heard[who]).any():
        return None
    level = (
        emitters.power[who[lands]]
        + LevelBudget.loss("spurious_attenuation", loss_db[lands])
        + _band_share(offset_hz[lands], width_hz[lands], victim.bandwidth_hz)
        + victim.way_in[who[lands]]
    )
    return _single("spur", who[lands], level, frequency_mhz=_in_mhz(emitted_hz[lands]))


def spurious_channels(victim: VictimReceiver, heard: Flags) -> Contributions | None:
    """As blocking, from the spurious range, which holds the preselector already."""
    centres = _spurious_centres(victim)
    if not len(centres := centres[_any_near(victim, centres)]):
        return None
    centres = np.unique(centres)
    offset = (victim.scene.frequency_hz * PARTS_PER_HZ)[:, None] - centres
    width = victim.emitters.width_hz * heard * PARTS_PER_HZ
    window = victim.bandwidth_hz * PARTS_PER_HZ
    who, channel = overlaps(offset, width[:, None], window).nonzero()
    if not len(who):
        return None
    taken_in = victim.carrier[who] + _band_share(offset[who, channel], width[who], window)
    level = _against_range(victim, taken_in, Unknown.SPURIOUS_RANGE)
    frequency_mhz = _in_mhz(centres[channel] / PARTS_PER_HZ)
    return _single("spurious_channel", who, level, frequency_mhz=frequency_mhz)


def on_either_side(victim: VictimReceiver) -> Flags:
    """Where a real IF lacks its side: the carriers that lie on a spurious channel of either."""
    receiver, window_hz = victim.receiver, victim.bandwidth_hz
    tuned_hz, if_hz = receiver.frequency_hz, receiver.if_hz
    if not if_hz or not is_real(receiver, "if_mhz") or receiver.oscillator_hz is not None:
        return np.zeros(len(victim.scene.ids), bool)
    sides = [channel_centres(tuned_hz, tuned_hz + hz, if_hz, window_hz) for hz in (if_hz, -if_hz)]
    offset = victim.scene.frequency_hz[:, None] * PARTS_PER_HZ - np.concatenate(sides)
    width = victim.emitters.width_hz[:, None] * PARTS_PER_HZ
    return np.asarray(
        overlaps(offset, width, window_hz * PARTS_PER_HZ).any(axis=1) & victim.exposure.heard
    )


def _any_near(victim: VictimReceiver, centres: Ints) -> Flags:
    """A quick screen: False where surely no carrier overlaps a channel at that centre."""
    low, highest_so_far, *_ = victim.emitters.spectrum
    doubled_hz, reach_hz = 2 * centres // PARTS_PER_HZ, victim.bandwidth_hz + 1
    last = low.searchsorted(doubled_hz + reach_hz) - 1
    return np.asarray((last >= 0) & (highest_so_far[last] > doubled_hz - reach_hz))


def _selectivity(victim: VictimReceiver, who: Ints) -> LevelBudget:
    """The receiver's figure against each of these transmitters, else its general one."""
    general = victim.range(Unknown.SELECTIVITY).only
    singly = victim.receiver.selectivity_db_by_transmitter
    own_db = np.array([singly.get(name, np.nan) for name in victim.scene.names(who)])
    has_own = ~np.isnan(own_db)
    general_db = -general.db
    if victim.front_filter.is_base_station and not is_real(victim.receiver, "selectivity_db"):
        widths_hz = victim.emitters.width_hz[who] + victim.bandwidth_hz
        gained_db = cellular.beyond_adjacent_db(
            np.abs(victim.exposure.offset_hz[who]) - widths_hz / 2
        )
        general_db = general_db + victim.front_filter.is_base_station * gained_db
    loss_db = np.where(has_own, own_db, general_db)
    return LevelBudget.loss("selectivity", loss_db, np.where(has_own, KNOWN, general.unknown))


def _spurious_centres(victim: VictimReceiver) -> Ints:
    """None for an IF that is only assumed: they would be conflicts that nobody has."""
    receiver, centres = victim.receiver, np.zeros(0, np.int64)
    if_hz, oscillator_hz = receiver.if_hz, receiver.oscillator_hz
    if if_hz is None or not is_real(receiver, "if_mhz"):
        return centres
    if oscillator_hz is not None:
        centres = channel_centres(receiver.frequency_hz, oscillator_hz, if_hz, victim.bandwidth_hz)
    return np.concatenate([centres, [if_hz * PARTS_PER_HZ]]) if if_hz else centres


def _shared_band(victim: VictimReceiver, who: Ints, width_hz: Ints, window_hz: int) -> LevelBudget:
    """The carriers behind the filters' least loss where they meet the window."""
    low_hz, high_hz = victim.exposure.shared_band_hz(who, width_hz, window_hz)
    return victim.emitters.carrier_power[who] + victim.carrier_way(who, low_hz, high_hz)


def _against_range(victim: VictimReceiver, level: LevelBudget, kind: Unknown) -> LevelBudget:
    sensitivity = LevelBudget.loss("less_sensitivity", victim.sensitivity_dbw)
    return level + sensitivity + victim.range(kind) + LevelBudget.of("noise", victim.own_noise_dbw)


def _band_share(offset: Ints, width: Ints, window: int) -> LevelBudget:
    return LevelBudget.loss("band_share", band_share_db(offset, width, window))


def _single(mechanism: str, who: Ints, level: LevelBudget, **details: list[Any]) -> Contributions:
    return Contributions(mechanism, who[:, None], level, details)


def _in_mhz(frequency_hz: Ints | Floats) -> list[float]:
    return [to_mhz(hz) for hz in frequency_hz.tolist()]
