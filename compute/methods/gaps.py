"""Checks that could not be made, each with the field that it lacked."""

import numpy as np

from compute.physics.coupling import Exposure
from compute.results.result import Gap, GapReason
from compute.units import Flags


class Gaps:
    """The checks of one receiver that could not be made, each with the value that it lacked.

    It takes the receiver's `Exposure`, and the checks report to it as they run. `found` becomes the
    result's `not_assessed`, and `of_application` holds the gaps that bear on planned radios.
    """

    def __init__(self, exposure: Exposure) -> None:
        self._exposure = exposure
        self.found: list[Gap] = []
        # For each gap, the transmitters without which it would not arise, where that matters.
        self.caused_by: list[Flags | None] = []
        self.of_application: list[Gap] = []
        scene, reaching = exposure.scene, exposure.reaching
        if (exposure.heard != reaching).any():
            if names := scene.names(reaching & np.isnan(scene.power_dbw)):
                self.add("coupling", "power_dbw", names, reaching)
            if names := scene.names(reaching & np.isnan(exposure.coupling_db)):
                self.add("coupling", "isolation_db", names, reaching, "unknown_path")

    @property
    def involve_planned(self) -> bool:
        return bool(self.of_application)

    def of_receiver(self, check: str, **needed: object) -> None:
        """Record each of the receiver's fields whose value is None."""
        for field, value in needed.items():
            if value is None:
                self.add(check, field, [], self._exposure.reaching)

    def of_fields(self, check: str, *fields: str) -> None:
        """Record which of its sensitivity, in either unit, and `fields` the receiver lacks."""
        receiver = self._exposure.receiver
        if receiver.threshold_dbw is None:
            self.of_receiver(check, sensitivity_dbw=None)
        for field in fields:
            if getattr(receiver, field) is None:
                self.of_receiver(check, **{field: None})

    def of_transmitters(self, check: str, field: str, lacking: Flags) -> None:
        if np.count_nonzero(lacking) and (lacking := lacking & self._exposure.heard).any():
            # Any other transmitter may form a product with the one that lacks data.
            unjudged = self._exposure.reaching if check == "intermod" else lacking
            self.add(check, field, self._exposure.scene.names(lacking), unjudged, caused_by=lacking)

    def add(
        self,
        check: str,
        field: str,
        transmitters: list[str],
        unjudged: Flags,
        reason: GapReason = "missing",
        caused_by: Flags | None = None,
    ) -> None:
        """`transmitters` lack the field, or the receiver does; `unjudged` go unchecked for it."""
        self.found.append(Gap(check=check, field=field, transmitters=transmitters, reason=reason))
        self.caused_by.append(caused_by)
        if self._exposure.receiver.is_planned or (unjudged & self._exposure.scene.planned).any():
            self.of_application.append(self.found[-1])
