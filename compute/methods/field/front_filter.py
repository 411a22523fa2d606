"""The filter inside a receiver: its preselector, or the band filter of a base station."""

import numpy as np

from compute.lazy import cached_property
from compute.methods.field.level_budget import LevelBudget
from compute.methods.field.site_bands import bands_of_site
from compute.methods.field.unknowns import Unknown
from compute.physics.coupling import Exposure, preselector_is_mistuned
from compute.physics.scene import signal_width_hz
from compute.sitefile.models import Receiver
from compute.typical import cellular, classes, figures, ranges
from compute.typical.bands import StationBands, station_bands
from compute.typical.classifying import class_of_receiver, may_be_cellular, traits_of
from compute.units import Floats, Ints

# A data sheet gives the least range from 1 to 10 MHz off, with the preselector in place. A filter
# that acts there puts the least at the near end, so the range is taken to hold it to the middle.
_MEASURED_TO_HZ, _MEASURED_TO_SHARE = 5_000_000, 0.05
# Beyond that, the preselector is credited no faster than three tuned circuits would fall.
_CREDIT_DB_PER_DECADE = 60
# A small filter burns at some 10 W itself. A base station's is built for its own transmitter.
_MOST_PROTECTION_DB = 30


def uplink_of(receiver: Receiver, likeliest: Ints | None = None) -> StationBands | None:
    """Its band, if it is taken for a cellular base station."""
    is_cellular = class_of_receiver(receiver).key in classes.CELLULAR_KEYS
    if not is_cellular or not may_be_cellular(traits_of(receiver)):
        return None
    tuned_hz, width_hz = np.array([receiver.frequency_hz]), np.array([signal_width_hz(receiver)])
    bands = station_bands(tuned_hz, is_receiver=True, likeliest=likeliest)
    return cellular.around_carriers(bands, tuned_hz, width_hz) if bands.belonging.item() else None


class FrontFilter:
    """What one receiver's own input filter takes from each carrier, whose edges it is given.

    `is_base_station` runs from 0 to 1, as the receiver's belonging to a cellular band does.
    """

    def __init__(self, exposure: Exposure, edges_hz: tuple[Floats, Floats]) -> None:
        self._exposure, self._receiver, self._edges_hz = exposure, exposure.receiver, edges_hz
        self._bands = uplink_of(self._receiver, bands_of_site(exposure.scene))
        self.is_base_station = self._bands.belonging.item() if self._bands else 0.0
        self._is_real = figures.is_real(self._receiver, "preselector")

    @cached_property
    def ahead_of_mixing(self) -> LevelBudget:
        """All of it. A real preselector stands for the band filter too."""
        receiver, at_hz = self._receiver, self._exposure.scene.frequency_hz.astype(float)
        if receiver.preselector is not None:
            # One that rejects its own channel is bad data, like any such filter.
            loss_db = self._exposure.preselector_db * (not preselector_is_mistuned(receiver))
            if self._is_real or not self._bands:
                return LevelBudget.loss("preselector", loss_db)
        else:
            # A satellite converter amplifies its whole band, and much beside it.
            is_open = class_of_receiver(receiver) is classes.SATELLITE
            share = classes.SATELLITE_PRESELECTOR_SHARE if is_open else figures.PRESELECTOR_SHARE
            loss_db = figures.preselector_db(receiver.frequency_hz, at_hz, share)
        if self._bands:
            at_hz = np.clip(receiver.frequency_hz, *self._edges_hz)
            band_db = cellular.band_filter_db(self._bands, at_hz, is_receiver=True)
            loss_db = band_db + (1 - self.is_base_station) * loss_db
        code = "band_filter" if self._bands else "preselector"
        return LevelBudget.loss(code, loss_db, Unknown.PRESELECTOR.number(True), at_hz)

    @cached_property
    def against_blocking(self) -> LevelBudget:
        """The part that a blocking range does not hold already."""
        receiver, field = self._receiver, "blocking_range_db"
        credit_db = self._credit_db
        if self._bands and figures.is_real(receiver, field):
            # A range beyond the standard's for the band itself may have been measured outside it.
            held_db = getattr(receiver, field) - ranges.least_range_db(receiver, field)
            in_full_db = np.maximum(self._whole_db - max(held_db, 0), 0)
            credit_db = np.minimum(credit_db, in_full_db)
        return self._as_term(credit_db)

    @cached_property
    def against_damage(self) -> LevelBudget:
        limited_db = np.minimum(self._credit_db, _MOST_PROTECTION_DB)
        return self._as_term(limited_db + self.is_base_station * (self._credit_db - limited_db))

    @property
    def _whole_db(self) -> Floats:
        return -self.ahead_of_mixing.only.db

    @cached_property
    def _credit_db(self) -> Floats:
        """A base station's standard states its range inside the band, so all its filter counts."""
        measured_hz = min(_MEASURED_TO_HZ, _MEASURED_TO_SHARE * self._receiver.frequency_hz)
        decades = np.log10(np.maximum(np.abs(self._exposure.offset_hz) / measured_hz, 1))
        limited_db = np.minimum(self._whole_db, _CREDIT_DB_PER_DECADE * decades)
        return np.asarray(limited_db + self.is_base_station * (self._whole_db - limited_db))

    def _as_term(self, loss_db: Floats) -> LevelBudget:
        whole = self.ahead_of_mixing.only
        return LevelBudget.loss(whole.code, loss_db, whole.unknown, whole.at_hz)
