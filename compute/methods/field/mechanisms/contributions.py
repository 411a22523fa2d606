"""The parts of one receiver's interference, whatever their mechanism."""

from collections.abc import Sequence
from dataclasses import dataclass, field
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

    A product of fewer signals than its row holds names its last one again, with a coefficient and
    a self-mixing of 0. `details` holds further keys of a finding.
    """

    mechanism: str
    members: Ints
    level_budget: LevelBudget
    details: dict[str, list[Any]] = field(default_factory=dict)
    coefficients: Ints | None = None
    self_mixing: Ints | None = None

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
        members = self.members[entries].tolist()
        if self.coefficients is None:
            sources = [{"transmitters": [scene.ids[member]]} for (member,) in members]
        else:
            mixed = 0 * self.coefficients if self.self_mixing is None else self.self_mixing
            rows = zip(
                members, self.coefficients[entries].tolist(), mixed[entries].tolist(), strict=True
            )
            sources = [product_source(scene, *row) for row in rows]
        levels_dbw = self.level_dbw[TYPICAL, entries].tolist()
        findings = [
            {
                "mechanism": self.mechanism,
                **source,
                **{key: values[entry] for key, values in self.details.items()},
                "level_dbw": reported(level_dbw),
            }
            for entry, source, level_dbw in zip(entries.tolist(), sources, levels_dbw, strict=True)
        ]
        return cast(list[Finding], findings)


def product_source(
    scene: Scene, members: Sequence[int], coefficients: Sequence[int], self_mixing: Sequence[int]
) -> dict[str, list[Any]]:
    """The keys of a finding that name a product's signals, from a row with empty places."""
    places = sorted(zip(members, coefficients, self_mixing, strict=True))
    places = [place for place in places if place[1] or place[2]]
    source: dict[str, list[Any]] = {
        "transmitters": [scene.ids[place[0]] for place in places],
        "coefficients": [place[1] for place in places],
    }
    if any(self_mixing):
        source["self_mixing"] = [place[2] for place in places]
    return source
