"""The attenuation of filters. Where a filter is not known it attenuates nothing."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from compute.sitefile.filters import Filter, Kind, MeasuredPoints, fitted_parts
from compute.sitefile.models import Radio
from compute.units import Flags, Floats, Ints, to_hz

# A quarter-wave cavity passes again at three times its frequency.
CAVITY_VALID_TO = 2.5
# Filters that take more from their own radio's frequency are mistuned, or entered wrongly.
OWN_CHANNEL_LOSS_DB = 10

# How far each filter of a chain is retuned, for all bands or for each. Empty if none is.
Shifts = Sequence[Ints | int]


class BandLoss(NamedTuple):
    """The attenuation for each band, and whether some filter is not known across all of it."""

    loss_db: Floats
    unknown: Flags


class FilterReach(NamedTuple):
    """One filter, and the `entries` of the bands that reach beyond the range in which it is known.

    `band_hz` and `known_hz` have a row of lower and a row of upper edges. `last_db` is the least
    loss if its shape went on, or the ends of its sweep were held. It loses `passing_db` where it
    passes. A sweep that leaves out its radio's frequency is listed for the bands within it too.
    """

    kind: Kind
    entries: Ints
    band_hz: Floats
    known_hz: Floats
    centre_hz: Floats
    last_db: Floats
    passing_db: Floats
    is_stop_band_sweep: Flags


def attenuation_db(chain: Sequence[Filter], frequency_mhz: ArrayLike, tuned_mhz: float) -> Floats:
    """A chain's loss at each frequency. A band-pass without a centre is centred on `tuned_mhz`."""
    frequency_hz = np.rint(np.atleast_1d(np.asarray(frequency_mhz, dtype=float)) * 1e6)
    return least_loss(chain, frequency_hz, frequency_hz, to_hz(tuned_mhz)).loss_db


def own_channel_loss_db(chain: Sequence[Filter], tuned_hz: int) -> float:
    return least_loss(chain, tuned_hz, tuned_hz, tuned_hz).loss_db.item() if chain else 0.0


def has_bad_filters(radio: Radio) -> bool:
    return own_channel_loss_db(radio.filters, radio.frequency_hz) > OWN_CHANNEL_LOSS_DB


def line_loss_db(radio: Radio) -> float:
    """What a radio's own signal loses between it and its antenna."""
    return radio.feeder_loss_db + own_channel_loss_db(radio.filters, radio.frequency_hz)


def fitted_loss_db(radio: Radio) -> float:
    """What the fitted parts take from a radio's own signal, beyond the parts that they replaced."""
    parts = fitted_parts(radio.filters)
    replaced_db = sum(part.replaced_loss_db for part in parts)
    return max(own_channel_loss_db(parts, radio.frequency_hz) - replaced_db, 0.0)


def least_loss(
    chain: Sequence[Filter],
    low_hz: ArrayLike,
    high_hz: ArrayLike,
    tuned_hz: ArrayLike,
    shifts_hz: Shifts = (),
) -> BandLoss:
    """What interference is sure to lose: each filter's least attenuation within the band."""
    return _summed(chain, low_hz, high_hz, tuned_hz, np.minimum, shifts_hz)


def greatest_loss(
    chain: Sequence[Filter],
    low_hz: ArrayLike,
    high_hz: ArrayLike,
    tuned_hz: ArrayLike,
    shifts_hz: Shifts = (),
) -> BandLoss:
    """What a wanted signal may lose: each filter's greatest attenuation within the band."""
    return _summed(chain, low_hz, high_hz, tuned_hz, np.maximum, shifts_hz)


def reaches_beyond(
    chain: Sequence[Filter], low_hz: Floats, high_hz: Floats, tuned_hz: int
) -> Iterator[FilterReach]:
    """For each filter that is not known across all of these bands."""
    bands = _bands(low_hz, high_hz, tuned_hz)
    for link in chain:
        own = _Link(link.kind, link.points, *_figures(link))
        yield from _reach(own, bands, 0, np.arange(bands.shape[1]))


def known_range_hz(link: Filter, tuned_hz: int) -> tuple[float, float]:
    """The lowest and the highest frequency at which a filter is known."""
    own = _Link(link.kind, link.points, *_figures(link))
    first_hz, last_hz = _known_hz(own, np.array(own.turning_hz or tuned_hz), 0)
    return float(first_hz), float(last_hz)


class Chains:
    """Many chains, whose filters of one kind and place are computed together."""

    def __init__(self, chains: Sequence[Sequence[Filter]]) -> None:
        alike: dict[tuple[int, Kind, MeasuredPoints | None], list[int]] = defaultdict(list)
        for number, chain in enumerate(chains):
            for place, link in enumerate(chain):
                alike[place, link.kind, link.points].append(number)
        self._groups = []
        for (place, kind, points), numbers in sorted(alike.items(), key=lambda group: group[0][0]):
            # The last entry is for the number −1, which stands for no chain.
            column = np.full(len(chains) + 1, -1)
            column[numbers] = np.arange(len(numbers))
            figures = np.array([_figures(chains[number][place]) for number in numbers]).T
            self._groups.append((place, kind, points, column, figures))

    def least_loss(
        self,
        chain: Ints,
        band_hz: tuple[Floats, Floats],
        tuned_hz: Ints,
        shifts_hz: Mapping[int, Ints],
        only_kind: Kind | None = None,
    ) -> BandLoss:
        """As the function of this name, for a chain and a band each. Shifts are by place."""
        loss = BandLoss(np.zeros(len(chain)), np.zeros(len(chain), dtype=bool))
        for link, bands, shift_hz, own in self._links(
            chain, band_hz, tuned_hz, shifts_hz, only_kind
        ):
            loss_db, unknown = _loss_in(link, bands, shift_hz, np.minimum)
            loss.loss_db[own] += loss_db
            loss.unknown[own] |= unknown
        return loss

    def reaches_beyond(
        self,
        chain: Ints,
        band_hz: tuple[Floats, Floats],
        tuned_hz: Ints,
        shifts_hz: Mapping[int, Ints],
    ) -> Iterator[FilterReach]:
        """As the function of this name, for a chain and a band each."""
        for link, bands, shift_hz, own in self._links(chain, band_hz, tuned_hz, shifts_hz, None):
            yield from _reach(link, bands, shift_hz, own)

    def _links(
        self,
        chain: Ints,
        band_hz: tuple[Floats, Floats],
        tuned_hz: Ints,
        shifts_hz: Mapping[int, Ints],
        only_kind: Kind | None,
    ) -> Iterator[tuple["_Link", Floats, Ints | int, Ints]]:
        """Each group of filters, with the bands that pass through it, their shifts and entries."""
        for place, kind, points, column, figures in self._groups:
            if only_kind in (None, kind) and len(own := (column[chain] >= 0).nonzero()[0]):
                bands = _bands(band_hz[0][own], band_hz[1][own], tuned_hz[own])
                link = _Link(kind, points, *figures[:, column[chain[own]]])
                yield link, bands, shifts_hz[place][own] if place in shifts_hz else 0, own


class _Link(NamedTuple):
    """One filter, or one for each band. A frequency that is not given is 0."""

    kind: Kind
    points: MeasuredPoints | None
    turning_hz: Floats | float
    width_hz: Floats | float
    valid_to_hz: Floats | float
    sections: Floats | float
    insertion_loss_db: Floats | float
    rejection_db: Floats | float


def _figures(link: Filter) -> tuple[float, ...]:
    return (
        to_hz(link.centre_mhz or link.reject_mhz or link.cutoff_mhz or 0),
        to_hz(link.bandwidth_mhz or 0),
        to_hz(link.valid_to_mhz or 0),
        link.sections,
        link.insertion_loss_db,
        link.rejection_db or 0,
    )


def _bands(low_hz: ArrayLike, high_hz: ArrayLike, tuned_hz: ArrayLike) -> Floats:
    """These three as rows."""
    bands = np.empty((3, np.broadcast(low_hz, high_hz, tuned_hz).size))
    bands[0], bands[1], bands[2] = low_hz, high_hz, tuned_hz
    return np.maximum(bands, 1.0, out=bands)


def _summed(
    chain: Sequence[Filter],
    low_hz: ArrayLike,
    high_hz: ArrayLike,
    tuned_hz: ArrayLike,
    extreme: np.ufunc,
    shifts_hz: Shifts,
) -> BandLoss:
    bands = _bands(low_hz, high_hz, tuned_hz)
    loss_db, unknown = np.zeros(bands.shape[1]), np.zeros(bands.shape[1], dtype=bool)
    for link, shift_hz in zip(chain, shifts_hz or [0] * len(chain), strict=True):
        own = _loss_in(_Link(link.kind, link.points, *_figures(link)), bands, shift_hz, extreme)
        loss_db += own.loss_db
        unknown |= own.unknown
    return BandLoss(loss_db, unknown)


def _loss_in(link: _Link, bands: Floats, shift_hz: Ints | int, extreme: np.ufunc) -> BandLoss:
    low, high, tuned = bands
    turning_hz = np.where(link.turning_hz, link.turning_hz, tuned) + shift_hz
    own_db = _extended_db(link, bands, turning_hz, shift_hz, extreme)
    first_hz, last_hz = _known_hz(link, turning_hz, shift_hz)
    beyond = (low < first_hz) | (high > last_hz)
    own_db[beyond if extreme is np.minimum else (high < first_hz) | (low > last_hz)] = 0
    return BandLoss(own_db, beyond)


def _reach(link: _Link, bands: Floats, shift_hz: Ints | int, entries: Ints) -> list[FilterReach]:
    """Empty if the filter is known across all of these bands."""
    low, high, tuned = bands
    turning_hz = np.where(link.turning_hz, link.turning_hz, tuned) + shift_hz
    first_hz, last_hz = _known_hz(link, turning_hz, shift_hz)
    is_stop_band = ((tuned < first_hz) | (tuned > last_hz)) & bool(link.points)
    if not len(at := ((low < first_hz) | (high > last_hz) | is_stop_band).nonzero()[0]):
        return []
    rows = np.empty((5, len(low)))
    rows[0], rows[1], rows[2] = first_hz, last_hz, tuned if link.points else turning_hz
    rows[3] = _extended_db(link, bands, turning_hz, shift_hz, np.minimum)
    rows[4] = _columns(link.points)[1].min() if link.points else link.insertion_loss_db
    known_hz, (centre_hz, last_db, passing_db) = rows[:2, at], rows[2:, at]
    figures = bands[:2, at], known_hz, centre_hz, last_db, passing_db, is_stop_band[at]
    return [FilterReach(link.kind, entries[at], *figures)]


def _known_hz(
    link: _Link, turning_hz: Floats, shift_hz: Ints | int
) -> tuple[Floats | Ints | int, Floats | Ints | int]:
    if link.points:
        return to_hz(link.points[0][0]) + shift_hz, to_hz(link.points[-1][0]) + shift_hz
    is_cavity = link.kind in ("band_pass", "duplexer")
    usual_hz = CAVITY_VALID_TO * turning_hz if is_cavity else np.inf
    return 0, np.where(link.valid_to_hz, link.valid_to_hz, usual_hz)


def _extended_db(
    link: _Link, bands: Floats, turning_hz: Floats, shift_hz: Ints | int, extreme: np.ufunc
) -> Floats:
    """The extreme within each band, as if the filter were known at every frequency."""
    low, high, _ = bands
    if link.points:
        return _measured_db(link.points, low - shift_hz, high - shift_hz, extreme)
    # Each shape has one turning point, so its extremes lie there or at the band's edges.
    at_hz = np.array([low, high, np.minimum(np.maximum(turning_hz, low), high)])
    return np.asarray(extreme.reduce(_shaped_db(link, at_hz, turning_hz)))


def _shaped_db(link: _Link, frequency_hz: Floats, turning_hz: Floats) -> Floats:
    """Butterworth responses, 10 lg(1 + x^2n), which level off at the stated rejection."""
    if link.kind == "duplexer":
        rejected = 2 * np.abs(frequency_hz - turning_hz) <= link.width_hz
        return link.insertion_loss_db + link.rejection_db * rejected
    x = frequency_hz / turning_hz
    if link.kind in ("band_pass", "notch"):
        x = np.abs(x - 1 / x) * turning_hz / link.width_hz
    sections = link.sections * (-1 if link.kind in ("notch", "high_pass") else 1)
    return link.insertion_loss_db + np.minimum(butterworth_db(x, sections), link.rejection_db)


def butterworth_db(x: Floats, sections: ArrayLike) -> Floats:
    """10 lg(1 + x^2n). With a negative n it rejects where it would pass."""
    return (
        10 * np.logaddexp(0, np.multiply(2, sections) * np.log(np.maximum(x, 1e-300))) / np.log(10)
    )


@lru_cache(maxsize=256)
def _columns(points: MeasuredPoints) -> tuple[Floats, Floats]:
    frequency_mhz, loss_db = np.array(points).T
    return np.rint(frequency_mhz * 1e6), loss_db.copy()


def _measured_db(
    points: MeasuredPoints, low_hz: Floats, high_hz: Floats, extreme: np.ufunc
) -> Floats:
    """Linear in decibels between points. Every point inside a band counts, not only its edges."""
    at_hz, loss_db = _columns(points)
    found_db = extreme(np.interp(low_hz, at_hz, loss_db), np.interp(high_hz, at_hz, loss_db))
    first, end = np.searchsorted(at_hz, [low_hz, high_hz])
    if (wide := first < end).any():
        bounds = np.column_stack([first[wide], end[wide]]).ravel()
        inside_db = extreme.reduceat(np.append(loss_db, 0), bounds)[::2]
        found_db[wide] = extreme(found_db[wide], inside_db)
    return found_db
