"""The group criterion for one receiver: the wanted signal against the sum of the others."""

from copy import copy

import numpy as np

from compute.lazy import cached_property
from compute.messages import gettext_noop as _
from compute.methods.band_ratings import Sweep
from compute.methods.group.nfd import masks_overlap, nfd_db
from compute.methods.group.powers import power_limits
from compute.methods.options import MethodOptions
from compute.methods.pairs import Attenuation, PairLevels
from compute.methods.summing.study import SummingStudy
from compute.methods.summing.sweep import add_sum
from compute.physics.scene import Scene
from compute.results.notes import note
from compute.results.result import Note, ReceiverResult, Result
from compute.sitefile.designators import emission_class
from compute.sitefile.models import Receiver, Site
from compute.units import EQUAL_WITHIN_DB, Flags, Floats, reported

_TEXTS = {
    "group_scope": _(
        "The group criterion counts only emissions that overlap a receiver's channel. It does not "
        "check blocking, spurious channels, harmonics, intermodulation or noise."
    ),
    "group_nfd": _(
        "NFD follows the paper's formula, not its prose: an emission wholly inside the receiver's "
        "mask is not rejected, and neither is the wanted signal."
    ),
    "group_protection": _(
        "The protection ratio is %(ratio)s dB, the greatest of those for the interferers' classes "
        "of emission. It is that against %(transmitters)s."
    ),
    "group_class_unknown": _(
        "The class of emission of %(transmitters)s is not given, so the receiver's greatest "
        "protection ratio is taken."
    ),
}


class GroupStudy(SummingStudy[MethodOptions]):
    title = _("Group criterion")
    note_texts = _TEXTS
    departures = ("group_scope",)
    # The ratio must be greater than the protection ratio, not equal to it.
    least_q_db = EQUAL_WITHIN_DB
    total_formula = "8"
    q_formula = "5"

    def __init__(self, scene: Scene, receiver: Receiver, options: MethodOptions) -> None:
        super().__init__(scene, receiver, options)
        if not receiver.protection_ratio_db_by_class:
            self.gaps.of_receiver("total", protection_ratio_db=receiver.protection_ratio_db)
        elif (lacking := self._interferes & np.isnan(self._ratios_db)).any():
            self.gaps.add("total", "protection_ratio_db", [], lacking, caused_by=lacking)
        if not receiver.wanted:
            self.gaps.of_receiver("total", sensitivity_dbw=receiver.threshold_dbw)
        self._report_wanted_gaps()

    def protection_db(self, among: Flags | None = None) -> float | None:
        """After (5): with interferers of several classes, the greatest of their ratios."""
        if not self.receiver.protection_ratio_db_by_class:
            return self.receiver.protection_ratio_db
        ratios_db = self._ratios_db if among is None else self._ratios_db[among]
        return max(ratios_db[~np.isnan(ratios_db)].tolist(), default=None)

    def result(self) -> ReceiverResult:
        result = super().result()
        ratio_db = self.protection_db()
        if self.receiver.protection_ratio_db_by_class and ratio_db is not None:
            result["protection_ratio_db"] = ratio_db
            names = self.scene.names(self._ratios_db == ratio_db)
            result["notes"].append(note("group_protection", ratio=ratio_db, transmitters=names))
            deciding = (self.scene.transmitter(name) for name in names)
            if unknown := [t.id for t in deciding if not emission_class(t.emission)]:
                result["assumptions"].append(note("group_class_unknown", transmitters=unknown))
        return result

    def sweep(self, sweep: Sweep) -> None:
        """The candidate's class sets the ratio only on the channels where it interferes."""
        if not self.receiver.protection_ratio_db_by_class or not len(sweep.copies):
            super().sweep(sweep)
            return
        without_its_class = copy(self)
        without_its_class._ratios_db = np.where(sweep.fixed, self._ratios_db, np.nan)
        SummingStudy.sweep(without_its_class, sweep)
        if (meets := self._interferes[sweep.copies]).any():
            add_sum(
                Sweep(sweep.band_ratings, self, sweep.channels[meets], sweep.copies[meets]), self
            )

    @classmethod
    def site_notes(cls, site: Site, options: MethodOptions) -> list[Note]:
        return [note("group_scope")]

    @classmethod
    def readings(cls, options: MethodOptions) -> list[Note]:
        return [note("group_nfd")]

    @classmethod
    def add_site_figures(cls, site: Site, result: Result) -> None:
        if site.receivers:
            result["powers"] = power_limits(site, result["receivers"])

    @cached_property
    def _interferes(self) -> Flags:
        if (channel_hz := self.receiver.necessary_bandwidth_hz) is None:
            return np.zeros(len(self.scene.ids), dtype=bool)
        exposure, emission_hz = self.exposure, self.scene.necessary_bandwidth_hz
        return np.asarray(
            exposure.heard & masks_overlap(exposure.offset_hz, emission_hz, channel_hz)
        )

    @cached_property
    def _ratios_db(self) -> Floats:
        """Against each transmitter. NaN where it does not interfere, or no ratio is given."""
        ratios_db = np.full(len(self.scene.ids), np.nan)
        for index in self._interferes.nonzero()[0].tolist():
            ratios_db[index] = self.receiver.protection_against_db(self.scene.transmitters[index])
        return ratios_db

    def _make_checks(self) -> list[PairLevels]:
        exposure, channel_hz = self.exposure, self.receiver.necessary_bandwidth_hz
        emission_hz = self.scene.necessary_bandwidth_hz
        self.gaps.of_receiver("total", necessary_bandwidth_mhz=channel_hz)
        self.gaps.of_transmitters("total", "necessary_bandwidth_mhz", emission_hz == 0)
        if channel_hz is None:
            return []
        meets = self._interferes
        loss_db = nfd_db(exposure.offset_hz[meets], emission_hz[meets], channel_hz)
        details = {"nfd_db": [reported(figure) for figure in loss_db]}
        losses = [Attenuation("nfd", "6", loss_db)]
        return [PairLevels(exposure, "main", meets.nonzero()[0], losses, "6", details=details)]
