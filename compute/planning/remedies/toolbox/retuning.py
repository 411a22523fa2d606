"""Another frequency as a remedy: a short search around the present one."""

import math
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from compute.assessment import Assessment
from compute.planning.candidate import Candidate, RangeKind, Scan, others_as_existing
from compute.planning.changes import tentative_site
from compute.planning.remedies.toolbox.offers import Measure, Offer
from compute.planning.search import by_rank, rated_channels
from compute.results.notes import note
from compute.results.result import Note
from compute.results.wording.sentences import megahertz
from compute.sitefile.models import Radio, Site, Transmitter
from compute.units import Ints, to_hz, to_mhz

_CHANNEL_STEPS_HZ = (12_500, 25_000, 200_000)
_RETUNED_WITHIN_SHARE = 0.03
_TRIED_EACH_WAY = 5
# Beyond this margin, the nearer channel is the better one.
_AMPLE_MARGIN_DB = 3
# A transmitter's channels are swept, which costs far less than a study for each.
_SWEPT_FOR_ONE_STUDIED = 10
_CHANNELS_SWEPT_PER_STUDY = 600
# Where products go to order 18, a sweep slows with the site faster than a study does.
_TRANSMITTERS_SWEPT_PER_STUDY = 200


def swept_measures(assessment: Assessment, radio: Radio) -> Iterator[Measure]:
    """One measure, whose channel a sweep of the band around the radio will choose."""
    if not assessment.site.is_distant(radio):
        candidate = Candidate.of(assessment.site, radio)
        aim = _aim(candidate, radio)
        yield Measure("retune", aim, *aim, candidate=candidate)


def stepped_measures(assessment: Assessment, radio: Radio) -> Iterator[Measure]:
    """One measure up the band and one down, each with a few channels from near to far."""
    if assessment.site.is_distant(radio):
        return
    candidate = Candidate.of(assessment.site, radio)
    aim = _aim(candidate, radio)
    step_hz, each_side = _raster(candidate)
    steps = np.unique(np.geomspace(2, each_side, _TRIED_EACH_WAY).round().astype(np.int64))
    for sign in (1, -1):
        channels_hz = np.sort(candidate.frequency_hz + sign * step_hz * steps)
        if candidate.radio_out_of_range(channels_hz):
            continue
        scan = Scan(assessment.site, assessment.method, None, candidate, channels_hz)
        kinds = scan.range_kinds()
        channels = zip(channels_hz.tolist(), kinds, scan.obstacles(kinds), strict=True)
        offer = partial(_offer, assessment.site, candidate)
        offers = [partial(offer, hz, kind) for hz, kind, bar in channels if not bar]
        if offers:
            yield Measure("retune", (*aim, sign), *aim, offers[::sign], candidate)


def _aim(candidate: Candidate, radio: Radio) -> tuple[str | None, str | None]:
    """The transmitter whose conflicts the move is to cure, or else the receiver."""
    return (candidate.transmitter.id, None) if candidate.transmitter else (None, radio.id)


def _raster(candidate: Candidate) -> tuple[int, int]:
    """The step, and how many of them the radio may move each way."""
    width_hz = candidate.radios[0].necessary_bandwidth_hz or 1
    megahertz_hz = math.ceil(width_hz / 1e6) * 1_000_000
    step_hz = next((hz for hz in _CHANNEL_STEPS_HZ if hz >= width_hz), megahertz_hz)
    return step_hz, max(2, int(_RETUNED_WITHIN_SHARE * candidate.frequency_hz / step_hz))


def _offer(site: Site, candidate: Candidate, channel_hz: int, kind: RangeKind | None) -> Offer:
    return Offer(
        candidate.retuned(channel_hz),
        candidate.retuning_note(channel_hz, kind),
        side_effects=changed_spacing(site, candidate, channel_hz),
    )


def changed_spacing(site: Site, candidate: Candidate, channel_hz: int) -> tuple[Note, ...]:
    """A warning where one half of a duplex pair moves: the only two radios on an antenna."""
    moved = candidate.radios[0]
    senders, receivers = (
        [radio for radio in radios if radio.antenna == moved.antenna]
        for radios in (site.transmitters, site.receivers)
    )
    if len(senders) != 1 or len(receivers) != 1:
        return ()
    other = receivers[0] if isinstance(moved, Transmitter) else senders[0]
    if other in candidate.radios or other.frequency_hz == moved.frequency_hz:
        return ()
    old, new = (
        megahertz(to_mhz(abs(hz - other.frequency_hz))) for hz in (moved.frequency_hz, channel_hz)
    )
    return (note("changes_spacing", radio=moved.id, other=other.id, old=old, new=new),)


def channels_near(candidate: Candidate, most_studied: int) -> Ints:
    """On the raster through the present frequency; coarser, if that has too many."""
    step_hz, each_side = _raster(candidate)
    most = most_studied // 2 * (1 if candidate.receivers else _SWEPT_FOR_ONE_STUDIED)
    stride = math.ceil(each_side / most)
    return candidate.frequency_hz + step_hz * stride * np.arange(
        -(each_side // stride), each_side // stride + 1
    )


def passes(assessment: Assessment, channels: int) -> float:
    """The work of sweeping a transmitter, in assessments of the site."""
    count = 1 + channels / _CHANNELS_SWEPT_PER_STUDY
    if assessment.study_class.counts_failing_products:
        count += len(assessment.site.transmitters) / _TRANSMITTERS_SWEPT_PER_STUDY
    return count


def best_offer(
    assessment: Assessment, candidate: Candidate, channels_hz: Ints, step_done: Callable[[], None]
) -> Offer | None:
    """To a channel on which these radios, were they the only planned ones, would not fail."""
    site = tentative_site(assessment.site, others_as_existing(assessment.site, candidate.radios))
    scan = Scan(site, assessment.method, assessment.options.model_dump(), candidate, channels_hz)
    ranked = by_rank(rated_channels(scan, step_done))
    present_hz = candidate.frequency_hz
    clear = [
        c for c in ranked if c["margin_db"] is not None and to_hz(c["frequency_mhz"]) != present_hz
    ]
    if not clear:
        return None
    first = clear[0]["verdict"], clear[0]["range"]
    best = min(
        (c for c in clear if (c["verdict"], c["range"]) == first),
        key=lambda c: (
            -min(c["margin_db"] or 0, _AMPLE_MARGIN_DB),
            abs(to_hz(c["frequency_mhz"]) - present_hz),
        ),
    )
    return _offer(assessment.site, candidate, to_hz(best["frequency_mhz"]), best["range"])
