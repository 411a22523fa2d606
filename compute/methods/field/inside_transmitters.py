"""What the transmitters emit beside their carriers, and what is built into the base stations."""

from copy import copy

import numpy as np

from compute.methods.field.level_budget import NOTHING, LevelBudget
from compute.methods.field.site_bands import bands_of_site
from compute.methods.field.unknowns import Unknown
from compute.physics.scene import Scene
from compute.typical import cellular, emissions, figures
from compute.typical.bands import station_bands
from compute.typical.classifying import dish_ids, may_be_cellular, traits_of
from compute.units import Floats, Ints

_ATTENUATION = "spurious_attenuation_db"


class InsideTransmitters:
    """The transmitters up to their antenna connectors. Real data are taken as measured there.

    It takes a completed scene and its carriers' widths. `is_base_station` runs from 0 to 1 for each
    transmitter, as its belonging to a band does.
    """

    def __init__(self, scene: Scene, width_hz: Ints) -> None:
        self._width_hz, transmitters = width_hz, scene.transmitters
        dishes = dish_ids(scene.site)
        self._may_be_cellular = np.array(
            [t.antenna not in dishes and may_be_cellular(traits_of(t)) for t in transmitters], bool
        )
        self._has_real_noise = np.array(
            [figures.is_real(t, "noise_floor") for t in transmitters], bool
        )
        self._has_typical_noise = ~self._has_real_noise & np.array(
            [t.noise_floor == emissions.typical_noise_floor(t) for t in transmitters], bool
        )
        self._tune(scene)

    def retuned(self, scene: Scene) -> "InsideTransmitters":
        """For the same transmitters on other frequencies."""
        inside = copy(self)
        inside._tune(scene)
        return inside

    def _tune(self, scene: Scene) -> None:
        bands = station_bands(scene.frequency_hz, is_receiver=False, likeliest=bands_of_site(scene))
        self.is_base_station: Floats = bands.belonging * self._may_be_cellular
        bands = bands._replace(belonging=self.is_base_station)
        self._scene = scene
        self._bands = cellular.around_carriers(bands, scene.frequency_hz, self._width_hz)

    def band_filter(self, transmitter: Ints, low_hz: Floats, high_hz: Floats) -> LevelBudget:
        """The least that a band loses between each one's output stage and its connector."""
        if not (has_one := self.is_base_station[transmitter] > 0).any():
            return NOTHING
        at_hz = np.clip(self._scene.frequency_hz[transmitter].astype(float), low_hz, high_hz)
        unknown = Unknown.TRANSMIT_FILTERS.number(has_one, transmitter)
        return LevelBudget.loss("band_filter", self._filter_db(transmitter, at_hz), unknown, at_hz)

    def noise(self, who: Ints, tuned_hz: int, bandwidth_hz: int) -> LevelBudget:
        """Each one's noise in a channel, in dBc/Hz at its connector."""
        scene, is_guessed = self._scene, ~self._has_real_noise[who]
        sent_hz = scene.frequency_hz[who]
        per_hz_db = scene.output_stages.mean_noise_dbc_per_hz(who, sent_hz - tuned_hz, bandwidth_hz)
        per_hz_db = per_hz_db + figures.NOISE_FLOOR_DB * is_guessed
        if (is_typical := self._has_typical_noise[who]).any():
            away_db = emissions.noise_away_from_band(per_hz_db, sent_hz, tuned_hz)
            per_hz_db = np.where(is_typical, away_db, per_hz_db)
        if len(stations := self.is_base_station[who].nonzero()[0]):
            at_hz = np.clip(
                sent_hz[stations].astype(float),
                tuned_hz - bandwidth_hz / 2,
                tuned_hz + bandwidth_hz / 2,
            )
            taken_db = self._noise_taken_db(who[stations], per_hz_db[:, stations], at_hz)
            per_hz_db[:, stations] -= taken_db
            is_guessed[stations] |= taken_db.any(axis=0)
        unknown = Unknown.NOISE_FLOOR.number(is_guessed, who)
        return LevelBudget.of("noise_floor", per_hz_db, unknown, at_hz=tuned_hz)

    def harmonic(self, who: Ints, order: Ints) -> LevelBudget:
        """How far below its carrier each one's harmonic of that order is, at its connector."""
        transmitters = [self._scene.transmitters[index] for index in who.tolist()]
        least_db = np.array([*map(figures.least_spurious_attenuation_db, transmitters)])
        is_unknown = np.array([not figures.is_real(t, _ATTENUATION) for t in transmitters])
        guessed_db = np.maximum(least_db + figures.SPURIOUS_ATTENUATION_DB, 0)
        guessed_db += emissions.weaker_harmonic_db(order)
        guessed_db += self._filter_db(who, self._scene.frequency_hz[who] * order.astype(float))
        required_db = self._scene.power_dbw[who] - cellular.SPURIOUS_LIMIT_DBW
        guessed_db += np.maximum(required_db - guessed_db, 0) * self.is_base_station[who]
        return LevelBudget.loss(
            "spurious_attenuation",
            np.where(is_unknown, guessed_db, least_db),
            Unknown.SPURIOUS_ATTENUATION.number(is_unknown, who),
        ) + LevelBudget.loss("high_harmonic", emissions.high_harmonic_db(order))

    def _noise_taken_db(self, who: Ints, per_hz_db: Floats, at_hz: Floats) -> Floats:
        """By base stations' filters and limits. A real curve holds the filter up to its end."""
        scene, bands = self._scene, self._bands.of(who)
        sent_hz, filter_db = scene.frequency_hz[who], self._filter_db(who, at_hz)
        from_edge_hz = np.abs(at_hz - sent_hz) - self._width_hz[who] / 2
        limit_db = (
            cellular.noise_limit_dbw_per_hz(bands, from_edge_hz, at_hz) - scene.power_dbw[who]
        )
        by_limit_db = np.fmax(filter_db, (per_hz_db - limit_db) * bands.belonging)
        if not self._has_real_noise[who].any():
            return np.asarray(by_limit_db)
        reach_hz = scene.output_stages.farthest_hz[who]
        measured_db = self._filter_db(who, np.clip(at_hz, sent_hz - reach_hz, sent_hz + reach_hz))
        # What is left beyond a curve's end must not turn the cases round.
        beyond_db = np.maximum.accumulate(np.maximum(filter_db - measured_db, 0)[::-1])[::-1]
        return np.where(self._has_real_noise[who], beyond_db, by_limit_db)

    def _filter_db(self, transmitter: Ints, at_hz: Floats) -> Floats:
        return cellular.band_filter_db(self._bands.of(transmitter), at_hz, is_receiver=False)
