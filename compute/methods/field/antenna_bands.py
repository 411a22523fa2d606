"""Each antenna's band, given or guessed from its radios, and what it loses outside that band."""

from typing import NamedTuple

import numpy as np

from compute.physics.antennas.gains import gradual_share, or_typical_dbi
from compute.physics.scene import Scene
from compute.sitefile.models import Antenna, Site
from compute.typical import antennas as typical
from compute.typical.figures import DISH_FROM_DBI
from compute.units import Flags, Floats, Ints, to_hz


class OutOfBand(NamedTuple):
    """For each path: the most gain that its two antennas have, and their mismatch in each case.

    `guessed_fall_db` is what guessed bands take in each case. That gain is less the best case's.
    """

    top_gains_dbi: Floats
    mismatch_db: Floats
    guessed_fall_db: Floats


class AntennaBands:
    """Get it by `AntennaBands.of`. `edges_hz` has a row of lower and a row of upper edges.

    An antenna whose band is missing or assumed covers the usual band of every radio on it.
    """

    def __init__(self, scene: Scene) -> None:
        antennas, receivers = scene.antennas, scene.receivers.values()
        given_hz, is_real, is_dish = _as_given(scene)
        carrying = np.append(scene.antenna, [antennas.index[r.antenna] for r in receivers])
        tuned_hz = np.append(scene.frequency_hz, [r.frequency_hz for r in receivers])
        low_hz, high_hz = np.full_like(given_hz, np.nan)
        usual_low_hz, usual_high_hz = typical.usual_band_hz(tuned_hz)
        np.fmin.at(low_hz, carrying.astype(np.int64), usual_low_hz)
        np.fmax.at(high_hz, carrying.astype(np.int64), usual_high_hz)
        guessed_hz = np.array([np.nan_to_num(low_hz, nan=1), np.nan_to_num(high_hz, nan=2**62)])
        self.is_guessed, self._has_a_guess = ~is_real, not is_real.all()
        self.edges_hz: Floats = np.where(is_real, given_hz, np.rint(guessed_hz))
        self._waveguide = is_dish * typical.waveguide_share(self.edges_hz[0])
        self._peak_dbi = or_typical_dbi(antennas.peak_dbi)
        self._fall_db = np.nan_to_num(antennas.peak_dbi - antennas.out_of_band_dbi)

    @classmethod
    def of(cls, scene: Scene) -> "AntennaBands":
        return scene.derived("antenna bands", lambda: cls(scene))

    def rest_on_a_guess(self, others: Ints, others_hz: Ints, own: int, own_hz: int) -> Flags:
        """The pairs of radios where one works outside the guessed band of the other's antenna."""
        if not self._has_a_guess:
            return np.zeros(len(others), bool)
        low_hz, high_hz = self.edges_hz
        misses_own = self.is_guessed & ((own_hz < low_hz) | (own_hz > high_hz))
        is_missed = (others_hz < low_hz[own]) | (others_hz > high_hz[own])
        return np.asarray(misses_own[others] | (is_missed & self.is_guessed[own]))

    def on_paths(self, others: Ints, own: int, frequency_hz: Ints) -> OutOfBand:
        """From each of these antennas, at its frequency, to the antenna `own`."""
        ends, ratio = self._beyond_bands(others, own, frequency_hz)
        fall_db = gradual_share(ratio) * self._fall_db[ends]
        mismatch_db = self._mismatch_db(ends, ratio)
        guessed_db = np.zeros_like(mismatch_db)
        if self._has_a_guess:
            below, above = typical.FALL_BELOW_GUESSED_BAND, typical.FALL_ABOVE_GUESSED_BAND
            shares = np.where(ratio[:, None] < 1, below, above)
            guessed_db = (shares * (fall_db * self.is_guessed[ends])[:, None]).sum(axis=0)
        return OutOfBand((self._peak_dbi[ends] - fall_db).sum(axis=0), mismatch_db, guessed_db)

    def mismatch_db(self, others: Ints, own: int, frequency_hz: Ints) -> Floats:
        """That part of `on_paths` alone."""
        return self._mismatch_db(*self._beyond_bands(others, own, frequency_hz))

    def _beyond_bands(self, others: Ints, own: int, frequency_hz: Ints) -> tuple[Ints, Floats]:
        """The two ends of each path, and its frequency over the nearest one of each end's band."""
        ends = np.empty((2, len(others)), np.int64)
        ends[0], ends[1] = others, own
        low_hz, high_hz = self.edges_hz.take(ends, axis=1)
        return ends, frequency_hz / np.minimum(np.maximum(frequency_hz, low_hz), high_hz)

    def _mismatch_db(self, ends: Ints, ratio: Floats) -> Floats:
        each_db = typical.mismatch_db(ratio.ravel(), self._waveguide[ends.ravel()])
        return np.asarray(each_db[:, : ends.shape[1]] + each_db[:, ends.shape[1] :])


def antennas_with_guessed_band(site: Site) -> list[str]:
    """Those for which the guess counts, since some radio of the site works outside it."""
    scene = Scene(site)
    bands, tuned_hz = AntennaBands(scene), [radio.frequency_hz for radio in site.radios]
    low_hz, high_hz = bands.edges_hz
    counts = bands.is_guessed & ((low_hz > min(tuned_hz)) | (high_hz < max(tuned_hz)))
    return [a.id for a, does in zip(scene.antennas.records, counts, strict=True) if does]


def _as_given(scene: Scene) -> tuple[Floats, Flags, Flags]:
    """The edges, NaN without a band; whether the band is real data; and whether it is a dish."""
    records = scene.antennas.records
    edges_hz = [tuple(map(to_hz, a.band_mhz)) if a.band_mhz else (np.nan,) * 2 for a in records]
    is_real = [bool(a.band_mhz) and "band_mhz" not in a.assumed for a in records]
    return np.array(edges_hz, float).T, np.array(is_real), np.array([*map(_is_dish, records)])


def _is_dish(antenna: Antenna) -> bool:
    """An active panel may have a dish's gain, but it covers a sector."""
    is_narrow = (antenna.beamwidth_h_deg or 0) < typical.DISH_NARROWER_THAN_DEG
    return is_narrow and (antenna.gain_dbi or 0) >= DISH_FROM_DBI
