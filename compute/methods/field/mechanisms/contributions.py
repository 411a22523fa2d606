"""The parts of one receiver's interference, whatever their mechanism."""

from dataclasses import dataclass, field
from itertools import compress
from typing import Any, cast

import numpy as np

from compute.lazy import cached_property
from compute.methods.field.level_budget import TYPICAL, LevelBudget, watts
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
    level_budget: LevelBudget
    details: dict[str, list[Any]] = field(default_factory=dict)
    coefficients: Ints | None = None

    @property
    def level_dbw(self) -> Floats:
        return self.level_budget.total

    @cached_property
    def watts(self) -> Floats:
        return watts(self.level_dbw)

    def involving(self, transmitters: Flags) -> Flags:
        return np.asarray(transmitters[self.members].any(axis=1))

    def finding(self, scene: Scene, entry: int) -> Finding:
        return self.findings(scene, np.array([entry]))[0]

    def findings(self, scene: Scene, entries: Ints) -> list[Finding]:
        if not len(entries):
            return []
        ids, members = scene.ids, self.members[entries].tolist()
        columns: dict[str, list[Any]] = {"mechanism": [self.mechanism] * len(members)}
        if self.coefficients is None:
            columns["transmitters"] = [[ids[member]] for (member,) in members]
        else:
            order = self.members[entries].argsort(axis=1, kind="stable")
            rising = entries[:, None], order
            rows = list(
                zip(self.members[rising].tolist(), self.coefficients[rising].tolist(), strict=True)
            )
            columns["transmitters"] = [[ids[m] for m in compress(*row)] for row in rows]
            columns["coefficients"] = [list(filter(None, times)) for _, times in rows]
        for key, values in self.details.items():
            columns[key] = [values[entry] for entry in entries.tolist()]
        columns["level_dbw"] = list(map(reported, self.level_dbw[TYPICAL, entries].tolist()))
        cells = zip(*columns.values(), strict=True)
        return cast(list[Finding], [dict(zip(columns, row, strict=True)) for row in cells])
