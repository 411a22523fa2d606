"""One receiver's channel: what it stands, and how an emission inside it gets there."""

import math
from collections.abc import Callable

import numpy as np

from compute.lazy import cached_property
from compute.methods.summing.total import noise_dbw
from compute.physics.coupling import Exposure
from compute.physics.filters import least_loss
from compute.physics.scene import occupied_width_hz, signal_width_hz
from compute.results.extended import Check, CheckRow, Omission, Reason
from compute.units import EQUAL_WITHIN_DB, THERMAL_NOISE_DBW_PER_HZ, Flags, Floats, Ints

# Interference this far below the receiver's noise costs it 1 dB of sensitivity.
BELOW_NOISE_DB = 6
# The receivers share this many rows of each check, and each gets at least the few.
ROWS_OF_A_SITE, FEWEST_ROWS = 1_000, 3


class CheckedReceiver:
    """Also collects what the checks of this receiver could not assess."""

    def __init__(self, exposure: Exposure) -> None:
        self.exposure, self.scene, self.receiver = exposure, exposure.scene, exposure.receiver
        self.omissions: list[Omission] = []
        self.most_rows = max(FEWEST_ROWS, ROWS_OF_A_SITE // len(self.scene.receivers))
        self.bandwidth_hz = signal_width_hz(self.receiver)
        self.window_hz = round(occupied_width_hz(self.receiver))
        self.emission_hz: Ints = np.rint(self.scene.emission_width_hz).astype(np.int64)

    @cached_property
    def noise_dbw(self) -> float:
        """kTB with the noise figure, else (45) of the course. NaN if the data is lacking."""
        if not self.bandwidth_hz:
            return math.nan
        if (figure_db := self.receiver.noise_figure_db) is not None:
            return THERMAL_NOISE_DBW_PER_HZ + 10 * math.log10(self.bandwidth_hz) + figure_db
        by_sensitivity_dbw = noise_dbw(self.receiver)
        return math.nan if by_sensitivity_dbw is None else by_sensitivity_dbw

    @property
    def limit_dbw(self) -> float:
        return self.noise_dbw - BELOW_NOISE_DB

    @cached_property
    def front_end_dbw(self) -> Floats:
        """Each carrier behind the preselector."""
        return self.exposure.input_dbw - self.exposure.preselector_db

    @cached_property
    def loss_db(self) -> Floats:
        """From each transmitter's output to the receiver's input, inside the channel."""
        scene, receiver, half_hz = self.scene, self.receiver, self.bandwidth_hz / 2
        band_hz = receiver.frequency_hz - half_hz, receiver.frequency_hz + half_hz
        every = np.arange(len(scene.ids))
        low_hz, high_hz = np.outer(band_hz, np.ones(len(every)))
        sent = scene.filter_loss(every, low_hz, high_hz)
        received = least_loss(receiver.filters, *band_hz, receiver.frequency_hz)
        feeders_db = scene.feeder_loss_db + receiver.feeder_loss_db
        twice_db = self.exposure.counted_twice_db(every, low_hz, high_hz)
        coupling_db = self.exposure.channel_paths.coupling_db
        return sent.loss_db + feeders_db + coupling_db + received.loss_db - twice_db

    def has(self, check: str, **needed: object) -> bool:
        """Whether the receiver has these fields. Records each whose value is None."""
        missing = [field for field, value in needed.items() if value is None]
        for field in missing:
            self._omit(check, field, "missing", [])
        return not missing

    def has_limit(self, check: str) -> bool:
        receiver = self.receiver
        needed: dict[str, object] = {"necessary_bandwidth_mhz": self.bandwidth_hz or None}
        if receiver.noise_figure_db is None:
            needed["sensitivity_dbw"] = receiver.threshold_dbw
            needed["protection_ratio_db"] = receiver.protection_ratio_db
        return self.has(check, **needed)

    def heard(self, check: str) -> Flags:
        """The transmitters whose level is known. Records the others that reach the receiver."""
        reaching = self.exposure.reaching
        self.lack(check, "power_dbw", reaching & np.isnan(self.scene.power_dbw))
        no_path = reaching & np.isnan(self.exposure.coupling_db)
        self.lack(check, "isolation_db", no_path, "unknown_path")
        return self.exposure.heard

    def of_known_width(self, check: str) -> Flags:
        heard = self.heard(check)
        self.lack(check, "necessary_bandwidth_mhz", heard & (self.emission_hz == 0))
        return heard & (self.emission_hz > 0)

    def lack(self, check: str, field: str, lacking: Flags | Ints, why: Reason = "missing") -> None:
        if names := self.scene.names(lacking):
            self._omit(check, field, why, names)

    def judged(self, excess_db: Floats, entry: Callable[[int], CheckRow]) -> Check:
        """Count the excesses, and make rows of the greatest."""
        worst = np.arange(len(excess_db))
        if len(worst) > self.most_rows:
            worst = worst[excess_db >= np.partition(excess_db, -self.most_rows)[-self.most_rows]]
        worst = worst[np.argsort(-excess_db[worst], kind="stable")][: self.most_rows]
        return Check(
            receivers_assessed=1,
            over_limit=int(np.count_nonzero(excess_db > EQUAL_WITHIN_DB)),
            rows=[entry(index) for index in worst.tolist()],
        )

    def _omit(self, check: str, field: str, reason: Reason, transmitters: list[str]) -> None:
        self.omissions.append(
            Omission(
                check=check,
                field=field,
                reason=reason,
                transmitters=transmitters,
                receivers=[self.receiver.id],
            )
        )
