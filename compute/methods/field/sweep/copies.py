"""What a transmitter brings to one receiver on each channel: by itself, and in products."""

from typing import NamedTuple

import numpy as np

from compute.methods.field.estimate import Estimate
from compute.methods.field.mechanisms.intermod import Products
from compute.methods.field.mechanisms.mixers import Junctions, Mixer
from compute.physics.scene import Scene
from compute.products import compiler
from compute.products.channel_sums_kernel import OWN_STAGE, ChannelSums, SweptStages
from compute.products.summing import patterns_of
from compute.products.summing_kernel import Question, Signals
from compute.results.result import Finding
from compute.units import Flags, Floats, Ints, to_mhz


class Brought(NamedTuple):
    """By channel, in one case. `products` has the sums of each of the estimate's mixers."""

    watts: Floats
    socket_w: Floats
    products: list[ChannelSums]


class Copies:
    """The estimate is of a scene in which one transmitter stands on every channel at once."""

    def __init__(self, estimate: Estimate, copies: Ints) -> None:
        self._estimate, self._copies, self._listener = estimate, copies, estimate.listener
        self._is_heard = self._listener.exposure.heard[copies]

    def brought(self, case: int, beside: Flags, floor_dbw: float) -> Brought:
        """Products count down to `floor_dbw`, and are made with the transmitters `beside`."""
        estimate, by_transmitter_w = self._estimate, np.zeros(len(self._listener.scene.ids))
        for single in estimate.singles:
            np.add.at(by_transmitter_w, single.members[:, 0], single.watts[case])
        fixed = (beside & self._listener.exposure.heard[: len(beside)]).nonzero()[0]
        mixers = estimate.products if len(fixed) and self._is_heard.any() else []
        sums = [self._summed(products, case, fixed, floor_dbw) for products in mixers]
        watts = sum((found.watts for found in sums), by_transmitter_w[self._copies])
        socket_w = np.where(self._is_heard, estimate.carriers_w[case, self._copies], 0)
        return Brought(watts, socket_w, sums)

    def strongest(self, case: int, brought: Brought, channels: Ints) -> list[Finding]:
        """The greatest part of what was brought on each of these channels."""
        singles, scene = self._estimate.singles, self._listener.scene
        level_dbw = np.full((len(singles), len(scene.ids)), -np.inf)
        for row, single in zip(level_dbw, singles, strict=True):
            np.maximum.at(row, single.members[:, 0], single.level_dbw[case])
        parts = [*level_dbw[:, self._copies], *(sums.strongest_dbw for sums in brought.products)]
        leaders = np.argmax(parts, axis=0) if parts else np.zeros(len(self._copies), np.int64)
        findings: list[Finding] = []
        for channel in channels.tolist():
            copy, leader = self._copies.item(channel), leaders.item(channel)
            if not brought.watts[channel]:
                findings.append({"mechanism": "total", "transmitters": []})
            elif leader < len(singles):
                single = singles[leader]
                own_dbw = np.where(single.members[:, 0] == copy, single.level_dbw[case], -np.inf)
                findings.append(single.finding(scene, int(own_dbw.argmax())))
            else:
                mixer = self._estimate.products[leader - len(singles)].mixer
                stage, *rest = brought.products[leader - len(singles)].strongest[channel].tolist()
                findings.append(product_finding(scene, mixer, [stage, copy, *rest]))
        return findings

    def _summed(self, products: Products, case: int, fixed: Ints, floor_dbw: float) -> ChannelSums:
        listener, mixer, count = self._listener, products.mixer, len(self._copies)
        mast, patterns = listener.mast, patterns_of(mixer.orders)
        signals = Signals(
            listener.scene.frequency_hz, mast.width_hz, mast.noise_like_db, listener.exposure.heard
        )
        weights_db = np.array([mixer.weight_db(tuple(p)) for p in patterns.tolist()], float)
        tuned_hz = listener.receiver.frequency_hz
        question = Question(tuned_hz, listener.bandwidth_hz, patterns, weights_db, 0.0, 0.0)
        sums = ChannelSums(
            floor_dbw, np.zeros(count), np.full(count, -np.inf), np.zeros((count, 6), np.int64)
        )
        kernel = compiler.channel_sums_kernel_for(len(patterns) * (len(fixed) ** 2 + count))
        kernel(signals, self._stages(mixer, case, fixed), question, sums)
        return sums

    def _stages(self, mixer: Mixer, case: int, fixed: Ints) -> SweptStages:
        copies, scene, gain_db = self._copies, self._listener.scene, mixer.gains.db[case]
        has_own = bool(mixer.own[0] >= 0)
        # Output stages are numbered as their transmitters, and the swept one's comes last.
        rows = np.append(fixed, copies[0]) if has_own else np.arange(len(mixer.own))
        stage, own = rows.copy(), mixer.own[rows]
        top_db, swept_db = gain_db[np.ix_(rows, fixed)], gain_db[np.ix_(rows, copies)]
        way_out_db = mixer.way_out.total[case]
        out_db = np.repeat(way_out_db[rows, None], len(copies), axis=1)
        if has_own:
            stage[-1], own[-1], swept_db[-1], out_db[-1] = OWN_STAGE, -1, 0, way_out_db[copies]
            top_db[-1] = gain_db[np.ix_(copies, fixed)].max(axis=0)
        elif isinstance(mixer, Junctions):
            # An antenna's way out is read at its first transmitter, which may be the swept one.
            out_db[mixer.first == copies[0]] = self._listener.way_from_antenna.total[case, copies]
        swept_db[:, ~self._is_heard] = -np.inf
        order = np.argsort(-top_db, axis=1, kind="stable")
        reference_dbw = mixer.reference.total[case, rows]
        return SweptStages(
            copies=copies,
            step=int(np.diff(scene.frequency_hz[copies[:2]]).sum()) or 1,
            gain_db=np.ascontiguousarray(gain_db),
            stage=stage,
            own=own,
            base_dbw=reference_dbw + mixer.conversion.total[case, rows],
            reference_dbw=reference_dbw,
            ranked=fixed[order],
            top_db=np.take_along_axis(top_db, order, axis=1),
            swept_db=swept_db,
            out_db=out_db,
        )


def product_finding(scene: Scene, mixer: Mixer, row: list[int]) -> Finding:
    """From a stage, three signals and their coefficients."""
    terms = sorted(term for term in zip(row[1:4], row[4:], strict=True) if term[1])
    finding: Finding = {
        "mechanism": mixer.mechanism,
        "transmitters": [scene.ids[member] for member, _ in terms],
        "coefficients": [c for _, c in terms],
        "order": sum(abs(c) for _, c in terms),
        "frequency_mhz": to_mhz(sum(c * scene.frequency_hz.item(member) for member, c in terms)),
    }
    if (name := mixer.name(row[0])) is not None:
        finding["mixes_in"] = name
    return finding
