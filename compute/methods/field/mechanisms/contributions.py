"""The parts of one receiver's interference, whatever their mechanism."""

from dataclasses import dataclass, field
from typing import Any, cast

import numpy as np

from compute.lazy import cached_property
from compute.methods.field.cases.ledger import TYPICAL, Ledger, watts
from compute.physics.scene import Scene
from compute.results.result import Finding
from compute.units import Flags, Floats, Ints, reported


@dataclass(frozen=True)
class Contributions:
    """Levels inside the channel. `members` has a row of transmitters for each entry.

    A product of two names its second signal twice, with a coefficient of 0. `details` holds
    further keys of a finding.
    """

    mechanism: str
    members: Ints
    ledger: Ledger
    details: dict[str, list[Any]] = field(default_factory=dict)
    coefficients: Ints | None = None

    @cached_property
    def level_dbw(self) -> Floats:
        return self.ledger.total

    @cached_property
    def watts(self) -> Floats:
        return watts(self.level_dbw)

    def involving(self, transmitters: Flags) -> Flags:
        return np.asarray(transmitters[self.members].any(axis=1))

    def finding(self, scene: Scene, entry: int) -> Finding:
        signals = dict.fromkeys(self.members[entry].tolist(), 1)
        finding: dict[str, Any] = {"mechanism": self.mechanism}
        if self.coefficients is not None:
            pairs = zip(
                self.members[entry].tolist(), self.coefficients[entry].tolist(), strict=True
            )
            signals = dict(sorted(pair for pair in pairs if pair[1]))
        finding["transmitters"] = [scene.ids[member] for member in signals]
        if self.coefficients is not None:
            finding["coefficients"] = list(signals.values())
        finding |= {key: values[entry] for key, values in self.details.items()}
        finding["level_dbw"] = reported(self.level_dbw[TYPICAL, entry])
        return cast(Finding, finding)
