"""What a transmitter brings to one receiver on each channel: by itself, and in products."""

from typing import NamedTuple, cast

import numpy as np

from compute.methods.field.estimate import Estimate
from compute.methods.field.mechanisms.contributions import product_source
from compute.methods.field.mechanisms.intermod import Products, signals_of
from compute.methods.field.mechanisms.mixers import Mixer
from compute.methods.field.sweep.stages import RankedStages
from compute.physics.scene import Scene
from compute.products import compiler
from compute.products.channel_sums_kernel import ChannelSums
from compute.products.junction_sums import JunctionSum
from compute.products.sum_shapes import ROW_LENGTH, SumQuery
from compute.products.summing import patterns_of
from compute.results.result import Finding
from compute.units import Flags, Floats, Ints, to_mhz, to_watts


class AddedInterference(NamedTuple):
    """By channel, in one case. `products` has the sums of each of the estimate's mixers.

    A carrier weakens the passive products of others, so `watts` may be below 0.
    """

    watts: Floats
    socket_w: Floats
    products: list[ChannelSums]
    passive: JunctionSum | None


class Copies:
    """The interference that a retuned transmitter adds at one receiver, on each channel.

    It takes the receiver's estimate in a scene that has a copy of the transmitter on every channel.
    `brought` gives the watts that each copy adds, and `strongest` names their main cause.
    """

    def __init__(self, estimate: Estimate, stages: RankedStages) -> None:
        self._estimate, self._victim = estimate, estimate.victim
        self._stages, self._copies = stages, stages.copies
        # They are one transmitter, so it is heard on all channels or on none.
        self._is_heard = bool(self._victim.exposure.heard[self._copies[0]])

    def brought(self, case: int, beside: Flags, floor_dbw: float) -> AddedInterference:
        """Products count down to `floor_dbw`, and are made with the transmitters `beside`."""
        estimate, count = self._estimate, len(self._victim.scene.ids)
        by_transmitter_w = np.zeros(count)
        for single in estimate.singles:
            np.add.at(by_transmitter_w, single.members[:, 0], single.watts[case])
        present = beside & self._victim.heard_in(case)[: len(beside)]
        may_mix = present.any() or self._victim.emitters.noise_likeness[self._copies[0]] > 0
        mixers = estimate.products if may_mix and self._is_heard else []
        sums = [self._summed(products, case, present, floor_dbw) for products in mixers]
        watts = sum((found.watts for found in sums), by_transmitter_w[self._copies])
        socket_w = np.where(self._is_heard, estimate.carriers_w[case, self._copies], 0)
        if not self._is_heard:
            return AddedInterference(watts, socket_w, sums, None)
        passive = estimate.junctions.swept(case, present, self._copies, to_watts(floor_dbw))
        return AddedInterference(watts + passive.totals.watts, socket_w, sums, passive)

    def strongest(self, case: int, brought: AddedInterference, channels: Ints) -> list[Finding]:
        """The greatest part of what was brought on each of these channels."""
        singles, scene = self._estimate.singles, self._victim.scene
        level_dbw = np.full((len(singles), len(scene.ids)), -np.inf)
        for row, single in zip(level_dbw, singles, strict=True):
            np.maximum.at(row, single.members[:, 0], single.level_dbw[case])
        parts = [*level_dbw[:, self._copies], *(sums.strongest_dbw for sums in brought.products)]
        if passive := brought.passive:
            with np.errstate(divide="ignore"):
                parts.append(10 * np.log10(passive.kept_w))
        leaders = np.argmax(parts, axis=0) if parts else np.zeros(len(self._copies), np.int64)
        findings: list[Finding] = []
        for channel in channels.tolist():
            copy, leader = self._copies.item(channel), leaders.item(channel)
            if brought.watts[channel] <= 0:
                findings.append({"mechanism": "total", "transmitters": []})
            elif leader < len(singles):
                single = singles[leader]
                own_dbw = np.where(single.members[:, 0] == copy, single.level_dbw[case], -np.inf)
                findings.append(single.finding(scene, int(own_dbw.argmax())))
            elif passive and leader == len(parts) - 1:
                mix, sender = passive.mix(channel), self._copies.item(0)
                findings.append(self._estimate.junctions.swept_finding(mix, sender, copy))
            else:
                mixer = self._estimate.products[leader - len(singles)].mixer
                stage, *rest = brought.products[leader - len(singles)].strongest[channel].tolist()
                findings.append(product_finding(scene, mixer, [stage, copy, *rest]))
        return findings

    def _summed(
        self, products: Products, case: int, present: Flags, floor_dbw: float
    ) -> ChannelSums:
        victim, mixer, count = self._victim, products.mixer, len(self._copies)
        emitters, patterns = victim.emitters, patterns_of(mixer.orders)
        channel = victim.receiver.frequency_hz, victim.bandwidth_hz
        question = SumQuery(*channel, patterns, mixer.weights_db, 0.0, 0.0, mixer.self_mixing_up_to)
        sums = ChannelSums(
            floor_dbw,
            np.zeros(count),
            np.full(count, -np.inf),
            np.zeros((count, ROW_LENGTH - 1), np.int64),
        )
        kernel = compiler.CHANNEL_SUMS.for_steps(len(patterns) * (present.sum() ** 2 + count))
        stages, levels = self._stages.of(mixer, case), self._stages.levels(mixer, case)
        kernel(emitters.signals(present), emitters.spectrum, stages, levels, question, sums)
        return sums


def product_finding(scene: Scene, mixer: Mixer, row: list[int]) -> Finding:
    """From a kernel's row."""
    signals, carriers_hz = signals_of(row), scene.frequency_hz
    total_hz = sum(taken.coefficient * carriers_hz.item(at) for at, taken in signals.items())
    source = product_source(scene, row[1:4], row[4:7], row[7:])
    finding = cast(Finding, {"mechanism": mixer.mechanism, **source})
    finding["order"] = sum(taken.multiple for taken in signals.values())
    finding["frequency_mhz"] = to_mhz(total_hz)
    if (name := mixer.name(row[0])) is not None:
        finding["mixes_in"] = name
    return finding
