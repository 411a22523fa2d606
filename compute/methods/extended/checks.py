"""All further checks of one receiver, and of a site from those of its receivers."""

from collections import defaultdict
from collections.abc import Sequence

from compute.methods.extended import intercepts, isolation, noise, transmitter_intermod
from compute.methods.extended.channel import CheckedReceiver
from compute.physics.coupling import Exposure
from compute.results.extended import Check, Extended, Omission
from compute.units import in_natural_order

CHECKS = (
    noise.CHECK,
    transmitter_intermod.CHECK,
    intercepts.CHECK,
    isolation.CARRIER,
    isolation.NOISE,
)


def receiver_checks(exposure: Exposure, *, with_isolations: bool = True) -> Extended:
    """Holds only the checks that were made, wholly or in part."""
    channel, reaching = CheckedReceiver(exposure), int(exposure.reaching.sum())
    # Where too few transmitters reach the receiver there is nothing to find, and no data is needed.
    made: dict[str, Check | None] = {
        name: Check(receivers_assessed=1, over_limit=0, rows=[]) for name in CHECKS
    }
    if reaching:
        levels = noise.noise_in(channel)
        made[noise.CHECK] = noise.check(channel, levels) if levels else None
        made[isolation.NOISE] = made[isolation.CARRIER] = None
        if with_isolations:
            channel.omissions += [{**gap, "check": isolation.NOISE} for gap in channel.omissions]
            made[isolation.NOISE] = isolation.for_noise(channel, levels) if levels else None
            made[isolation.CARRIER] = isolation.for_carrier(channel)
    if reaching > 1:
        made[transmitter_intermod.CHECK] = transmitter_intermod.check(channel)
        parts = list(intercepts.checks(channel))
        made[intercepts.CHECK] = _joined(parts, 1, channel.most_rows) if parts else None
    return Extended(
        checks={name: check for name, check in made.items() if check},
        not_assessed=channel.omissions,
    )


def merged(receivers: Sequence[Extended]) -> Extended:
    checks = {}
    for name in CHECKS:
        parts = [receiver["checks"][name] for receiver in receivers if name in receiver["checks"]]
        checks[name] = _joined(parts, len(parts))
    alike: dict[tuple[object, ...], list[Omission]] = defaultdict(list)
    for receiver in receivers:
        for gap in receiver["not_assessed"]:
            place = CHECKS.index(gap["check"])
            alike[place, bool(gap["transmitters"]), gap["field"], gap["reason"]].append(gap)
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
