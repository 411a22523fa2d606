"""One transmitter's signal mixes in another's output stage, and the product is radiated."""

import numpy as np

from compute.methods.extended.channel import CheckedReceiver
from compute.methods.extended.two_signals import product_entry, products_of_order
from compute.physics.coupling_rules import CouplingRules
from compute.physics.filters import least_loss
from compute.physics.mixing import product_dbw
from compute.physics.paths import Paths
from compute.physics.scene import Scene
from compute.results.extended import Check, CheckRow
from compute.units import Floats, Ints, reported

CHECK = "transmitter_intermod"


def check(channel: CheckedReceiver) -> Check | None:
    """Each product of order 3 is made twice: once in each of its two transmitters."""
    scene, known = channel.scene, channel.of_known_width(CHECK)
    if not channel.has_limit(CHECK):
        return None
    products = products_of_order(channel, known, 3)
    count = len(products.share_db)
    mixer, other = products.members.ravel(), products.members[::-1].ravel()
    # How many times the entering signal is taken: once in 2·own − other, twice in 2·other − own.
    times = np.repeat([1, 2], count)
    rules = channel.exposure.rules
    in_every_stage_dbw = scene.derived((_entering_dbw, rules), lambda: _entering_dbw(scene, rules))
    entering_dbw = in_every_stage_dbw[mixer, other]
    _record_omissions(channel, mixer, other, np.isnan(entering_dbw).nonzero()[0])
    made = (~np.isnan(entering_dbw)).nonzero()[0]
    if not len(made):
        lacks_data = any(omission["check"] == CHECK for omission in channel.omissions)
        return None if lacks_data else Check(receivers_assessed=1, over_limit=0, rows=[])

    loss_db = scene.output_stages.conversion_loss_db + channel.loss_db
    level_dbw = product_dbw([(times, entering_dbw)], scene.power_dbw[mixer]) - loss_db[mixer]
    excess_db = level_dbw - np.tile(products.share_db, 2) - channel.limit_dbw

    def entry(row: int) -> CheckRow:
        at = made[row]
        members, coefficients = (columns[:, at % count].tolist() for columns in products[:2])
        return {
            **product_entry(channel, members, coefficients, level_dbw[at], excess_db[at]),
            "mixes_in": scene.ids[mixer[at]],
            "entering_dbw": reported(entering_dbw[at]),
            "isolator_needed_db": reported(max(excess_db[at], 0) / times[at]),
        }

    return channel.judged(excess_db[made], entry)


def _record_omissions(channel: CheckedReceiver, mixer: Ints, other: Ints, unknown: Ints) -> None:
    """Data is asked only of the transmitters whose product would land in the channel."""
    scene, mixer, other = channel.scene, mixer[unknown], other[unknown]
    no_loss = np.isnan(scene.output_stages.conversion_loss_db[mixer])
    shared = scene.antenna[mixer] == scene.antenna[other]
    channel.lack(CHECK, "conversion_loss_db", _distinct(mixer[no_loss]))
    channel.lack(CHECK, "combiner_isolation_db", _distinct(mixer[~no_loss & shared]))
    no_path = np.append(mixer[~no_loss & ~shared], other[~no_loss & ~shared])
    channel.lack(CHECK, "isolation_db", _distinct(no_path), "unknown_path")


def _distinct(transmitter: Ints) -> Ints:
    return np.bincount(transmitter).nonzero()[0]


def _entering_dbw(scene: Scene, rules: CouplingRules) -> Floats:
    """A row for each output stage: every carrier in it. NaN for one without a conversion loss."""
    stages, count = scene.output_stages, len(scene.ids)
    level_dbw = np.full((count, count), np.nan)
    for mixer in (~np.isnan(stages.conversion_loss_db)).nonzero()[0].tolist():
        level_dbw[mixer] = _entering_one_dbw(scene, rules, mixer)
    return level_dbw


def _entering_one_dbw(scene: Scene, rules: CouplingRules, mixer: int) -> Floats:
    own = scene.transmitters[mixer]
    paths = Paths(scene, own.antenna, rules, scene.frequency_hz)
    # A port isolation is a duplexer's, toward a receiver: it says nothing of two transmitters.
    shared = scene.antenna == paths.own_antenna
    unknown = shared | (paths.radiated & (paths.distance_m < 1e-6))
    default_db = np.array(scene.site.default_isolation_db, dtype=float)
    between_db = np.where(unknown, default_db, paths.coupling_db)
    between_db += scene.feeder_loss_db + own.feeder_loss_db
    if own.combiner_isolation_db is not None:
        between_db[shared] = own.combiner_isolation_db
    inward_db = least_loss(own.filters, *scene.emission_edges_hz, own.frequency_hz).loss_db
    sent_dbw = scene.power_dbw - scene.carrier_filters.loss_db
    return np.asarray(sent_dbw - between_db - inward_db - (own.isolator_db or 0))
