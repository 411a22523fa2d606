"""All further checks of one receiver, and of a site from those of its receivers."""

from collections import defaultdict
from collections.abc import Sequence

from compute.methods.extended import intercepts, isolation, noise, transmitter_intermod
from compute.methods.extended.receiver import CheckedReceiver
from compute.methods.study import Study
from compute.physics.scene import Scene
from compute.results.extended import Check, Extended, Omission
from compute.units import Flags, in_natural_order

CHECKS = (
    noise.CHECK,
    transmitter_intermod.CHECK,
    intercepts.CHECK,
    isolation.CARRIER,
    isolation.NOISE,
)


def receiver_checks(
    scene: Scene, study: Study, switched_on: Flags | bool = True, *, with_isolations: bool = True
) -> Extended:
    """The checks of a study's receiver that were made, wholly or in part, and what they lacked."""
    checked = CheckedReceiver(scene, study, switched_on)
    reaching = checked.in_question
    # Where too few transmitters reach the receiver there is nothing to find, and no data is needed.
    made: dict[str, Check | None] = {
        name: Check(receivers_assessed=1, over_limit=0, rows=[]) for name in CHECKS
    }
    if reaching:
        levels = noise.noise_in(checked)
        made[noise.CHECK] = noise.check(checked, levels) if levels else None
        made[isolation.NOISE] = made[isolation.CARRIER] = None
        if with_isolations:
            checked.omissions += [{**gap, "check": isolation.NOISE} for gap in checked.omissions]
            made[isolation.NOISE] = isolation.for_noise(checked, levels) if levels else None
            made[isolation.CARRIER] = isolation.for_carrier(checked)
    if reaching > 1:
        made[transmitter_intermod.CHECK] = transmitter_intermod.check(checked)
    if reaching > 1 or checked.hears_noise_like:
        parts = list(intercepts.checks(checked))
        made[intercepts.CHECK] = _joined(parts, 1, checked.most_rows) if parts else None
    return Extended(
        checks={name: check for name, check in made.items() if check},
        not_assessed=checked.omissions,
    )


def merged(receivers: Sequence[Extended]) -> Extended:
    checks = {}
    for name in CHECKS:
        parts = [receiver["checks"][name] for receiver in receivers if name in receiver["checks"]]
        checks[name] = _joined(parts, len(parts))
    alike: dict[tuple[object, ...], list[Omission]] = defaultdict(list)
    for receiver in receivers:
        for gap in receiver["not_assessed"]:
            place, is_theirs = CHECKS.index(gap["check"]), bool(gap["transmitters"])
            alike[place, is_theirs, gap["field"], gap["reason"], "assumed" in gap].append(gap)
    return Extended(checks=checks, not_assessed=[_as_one(alike[kind]) for kind in sorted(alike)])


def _joined(parts: Sequence[Check], receivers: int, most_rows: int | None = None) -> Check:
    rows = [row for part in parts for row in part["rows"]]
    rows.sort(key=lambda row: (-row["excess_db"], row["receiver"]))
    over_limit = sum(part["over_limit"] for part in parts)
    return Check(receivers_assessed=receivers, over_limit=over_limit, rows=rows[:most_rows])


def _as_one(gaps: Sequence[Omission]) -> Omission:
    """Each name stands once, so that a field which all cards lack takes one line."""
    return {
        **gaps[0],
        "transmitters": in_natural_order(n for gap in gaps for n in gap["transmitters"]),
        "receivers": in_natural_order(n for gap in gaps for n in gap["receivers"]),
    }
