"""What each transmitter does to a receiver by itself."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from compute.methods.field.cases.figures import is_real
from compute.methods.field.cases.ledger import KNOWN, Ledger
from compute.methods.field.cases.unknowns import Unknown
from compute.methods.field.mechanisms.contributions import Contributions
from compute.methods.field.radios.listener import Listener
from compute.methods.field.radios.mast import HARMONICS
from compute.physics.bands import band_share_db, overlaps
from compute.physics.curves import curve_of
from compute.physics.selectivity import PARTS_PER_HZ, channel_centres
from compute.units import Flags, Floats, Ints, to_hz, to_mhz

# A data sheet measures blocking at the socket and near the channel, with the preselector in place.
_BLOCKING_MEASURED_TO_HZ, _MOST_PRESELECTOR_CREDIT_DB = 10_000_000, 20
_SELECTIVITY_REACH_WIDTHS = 3


def single_contributions(listener: Listener) -> Iterator[Contributions]:
    heard = listener.exposure.heard
    yield from in_channel(listener, heard)
    yield transmitter_noise(listener, heard.nonzero()[0])
    yield blocking(listener, heard.nonzero()[0])
    for mechanism in (harmonics, spurs, spurious_channels):
        if found := mechanism(listener, heard):
            yield found


def in_channel(listener: Listener, heard: Flags) -> Iterator[Contributions]:
    """The part of an emission that the channel takes in: by the curves, else by the selectivity."""
    scene, receiver, offset_hz = listener.scene, listener.receiver, listener.exposure.offset_hz
    by_curves = (scene.last_mask_width_hz > 0) & (receiver.if_response is not None)
    if receiver.if_response:
        response = curve_of(receiver.if_response)
        meets = overlaps(offset_hz, scene.last_mask_width_hz, response.widths_hz[-1])
        # A curve that ends by 30 dB says nothing of what lies beyond it, as if it were missing.
        by_curves &= meets | (~scene.has_short_mask & response.goes_beyond_30_db)
        if len(who := (heard & meets).nonzero()[0]):
            rejection_db = listener.exposure.detuning_db(who, response)
            sent = _shared_band(listener, who, scene.last_mask_width_hz, response.widths_hz[-1])
            yield _single("in_channel", who, sent + Ledger.loss("detuning", rejection_db))
    if not (lacking := heard & ~by_curves).any():
        return
    width_hz, channel_hz = listener.mast.width_hz, listener.bandwidth_hz
    inside = lacking & overlaps(offset_hz, width_hz, channel_hz)
    if len(who := inside.nonzero()[0]):
        share = _band_share(offset_hz[who], width_hz[who], channel_hz)
        yield _single("in_channel", who, _shared_band(listener, who, width_hz, channel_hz) + share)
    raster_hz = max(channel_hz, to_hz(receiver.channel_step_mhz or 0))
    near = 2 * np.abs(offset_hz) <= 2 * _SELECTIVITY_REACH_WIDTHS * raster_hz + width_hz
    if len(who := (lacking & near & ~inside).nonzero()[0]):
        yield _single("in_channel", who, listener.carrier[who] + _selectivity(listener, who))


def transmitter_noise(listener: Listener, who: Ints) -> Contributions:
    """P + L(Δf) + 10 lg B, less the way in. The curve L is held at both its ends."""
    mast, bandwidth_hz = listener.mast, listener.bandwidth_hz
    offset_hz, tuned_hz = listener.exposure.offset_hz[who], listener.receiver.frequency_hz
    per_hz_db = listener.scene.output_stages.mean_noise_dbc_per_hz(who, offset_hz, bandwidth_hz)
    unknown = Unknown.NOISE_FLOOR.number(mast.noise_is_assumed[who], who)
    level = (
        mast.power[who]
        + Ledger.of(
            "noise_floor", per_hz_db + mast.noise_spread_db[:, who], unknown, at_hz=tuned_hz
        )
        + Ledger.of("bandwidth", 10 * np.log10(bandwidth_hz))
        + listener.way_in[who]
    )
    return _single("transmitter_noise", who, level)


def blocking(listener: Listener, who: Ints) -> Contributions:
    """N·10^((P − limit)/10): a carrier at sensitivity + blocking range costs 3 dB."""
    preselector = listener.preselector[who].only
    is_far = np.abs(listener.exposure.offset_hz[who]) > _BLOCKING_MEASURED_TO_HZ
    credit_db = np.minimum(-preselector.db, _MOST_PRESELECTOR_CREDIT_DB) * is_far
    credit = Ledger.loss("preselector", credit_db, preselector.unknown, preselector.at_hz)
    behind = listener.carrier[who] + credit
    return _single("blocking", who, _against_range(listener, behind, Unknown.BLOCKING_RANGE))


def harmonics(listener: Listener, heard: Flags) -> Contributions | None:
    """Harmonic n is n times as wide as its emission, and as far down as any spurious one."""
    mast, (emitted_hz, width_hz) = listener.mast, listener.mast.harmonics_hz
    offset_hz = emitted_hz - listener.receiver.frequency_hz
    lands = overlaps(offset_hz, width_hz, listener.bandwidth_hz) & heard[:, None]
    who, column = lands.nonzero()
    if not len(who):
        return None
    share = _band_share(offset_hz[lands], width_hz[lands], listener.bandwidth_hz)
    level = mast.power[who] + mast.spurious_attenuation[who] + share + listener.way_in[who]
    order = HARMONICS[column].tolist()
    return _single("harmonic", who, level, order=order, frequency_mhz=_in_mhz(emitted_hz[lands]))


def spurs(listener: Listener, heard: Flags) -> Contributions | None:
    """A measured spur is as wide as its emission."""
    mast, (who, emitted_hz, loss_db) = listener.mast, listener.mast.spurs
    if not len(who):
        return None
    offset_hz, width_hz = emitted_hz - listener.receiver.frequency_hz, mast.width_hz[who]
    if not (lands := overlaps(offset_hz, width_hz, listener.bandwidth_hz) & heard[who]).any():
        return None
    level = (
        mast.power[who[lands]]
        + Ledger.loss("spurious_attenuation", loss_db[lands])
        + _band_share(offset_hz[lands], width_hz[lands], listener.bandwidth_hz)
        + listener.way_in[who[lands]]
    )
    return _single("spur", who[lands], level, frequency_mhz=_in_mhz(emitted_hz[lands]))


def spurious_channels(listener: Listener, heard: Flags) -> Contributions | None:
    """As blocking, from the spurious range, which holds the preselector already."""
    centres = _spurious_centres(listener)
    if not len(centres := centres[_any_near(listener, centres)]):
        return None
    centres = np.unique(centres)
    offset = (listener.scene.frequency_hz * PARTS_PER_HZ)[:, None] - centres
    width = listener.mast.width_hz * heard * PARTS_PER_HZ
    window = listener.bandwidth_hz * PARTS_PER_HZ
    who, channel = overlaps(offset, width[:, None], window).nonzero()
    if not len(who):
        return None
    taken_in = listener.carrier[who] + _band_share(offset[who, channel], width[who], window)
    level = _against_range(listener, taken_in, Unknown.SPURIOUS_RANGE)
    frequency_mhz = _in_mhz(centres[channel] / PARTS_PER_HZ)
    return _single("spurious_channel", who, level, frequency_mhz=frequency_mhz)


def on_either_side(listener: Listener) -> Flags:
    """Where a real IF lacks its side: the carriers that lie on a spurious channel of either."""
    receiver, window_hz = listener.receiver, listener.bandwidth_hz
    tuned_hz, if_hz = receiver.frequency_hz, receiver.if_hz
    if not if_hz or not is_real(receiver, "if_mhz") or receiver.oscillator_hz is not None:
        return np.zeros(len(listener.scene.ids), bool)
    sides = [channel_centres(tuned_hz, tuned_hz + hz, if_hz, window_hz) for hz in (if_hz, -if_hz)]
    offset = listener.scene.frequency_hz[:, None] * PARTS_PER_HZ - np.concatenate(sides)
    width = listener.mast.width_hz[:, None] * PARTS_PER_HZ
    return np.asarray(
        overlaps(offset, width, window_hz * PARTS_PER_HZ).any(axis=1) & listener.exposure.heard
    )


def _any_near(listener: Listener, centres: Ints) -> Flags:
    """A quick screen: False where surely no carrier overlaps a channel at that centre."""
    low, highest_so_far, _ = listener.mast.spectrum
    doubled_hz, reach_hz = 2 * centres // PARTS_PER_HZ, listener.bandwidth_hz + 1
    last = low.searchsorted(doubled_hz + reach_hz) - 1
    return np.asarray((last >= 0) & (highest_so_far[last] > doubled_hz - reach_hz))


def _selectivity(listener: Listener, who: Ints) -> Ledger:
    """The receiver's figure against each of these transmitters, else its general one."""
    general = listener.range(Unknown.SELECTIVITY).only
    singly = listener.receiver.selectivity_db_by_transmitter
    own_db = np.array([singly.get(name, np.nan) for name in listener.scene.names(who)])
    has_own = ~np.isnan(own_db)
    loss_db = np.where(has_own, own_db, -general.db)
    return Ledger.loss("selectivity", loss_db, np.where(has_own, KNOWN, general.unknown))


def _spurious_centres(listener: Listener) -> Ints:
    """None for an IF that is only assumed: they would be conflicts that nobody has."""
    receiver, centres = listener.receiver, np.zeros(0, np.int64)
    if_hz, oscillator_hz = receiver.if_hz, receiver.oscillator_hz
    if if_hz is None or not is_real(receiver, "if_mhz"):
        return centres
    if oscillator_hz is not None:
        centres = channel_centres(
            receiver.frequency_hz, oscillator_hz, if_hz, listener.bandwidth_hz
        )
    return np.concatenate([centres, [if_hz * PARTS_PER_HZ]]) if if_hz else centres


def _shared_band(listener: Listener, who: Ints, width_hz: Ints, window_hz: int) -> Ledger:
    """The carriers behind the filters' least loss where they meet the window."""
    low_hz, high_hz = listener.exposure.shared_band_hz(who, width_hz, window_hz)
    return listener.mast.power[who] + listener.carrier_way(who, low_hz, high_hz)


def _against_range(listener: Listener, level: Ledger, kind: Unknown) -> Ledger:
    sensitivity = Ledger.loss("less_sensitivity", listener.sensitivity_dbw)
    return level + sensitivity + listener.range(kind) + Ledger.of("noise", listener.own_noise_dbw)


def _band_share(offset: Ints, width: Ints, window: int) -> Ledger:
    return Ledger.loss("band_share", band_share_db(offset, width, window))


def _single(mechanism: str, who: Ints, level: Ledger, **details: list[Any]) -> Contributions:
    return Contributions(mechanism, who[:, None], level, details)


def _in_mhz(frequency_hz: Ints | Floats) -> list[float]:
    return [to_mhz(hz) for hz in frequency_hz.tolist()]
