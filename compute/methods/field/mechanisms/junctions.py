"""Passive intermodulation: the products that antennas make of their carriers, at one receiver.

Every antenna mixes the carriers that it sends. The receiver's own also mixes those that it picks
up. A product is born behind the transmitters' filters, so only the way to the receiver weakens it.
"""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from functools import lru_cache, partial
from typing import NamedTuple, cast

import numpy as np

from compute.lazy import cached_property
from compute.methods.field.antenna_bands import AntennaBands
from compute.methods.field.level_budget import CASES, TYPICAL, WORST, LevelBudget, watts
from compute.methods.field.mechanisms.contributions import Contributions, product_source
from compute.methods.field.unknowns import Unknown
from compute.methods.field.victim import VictimReceiver
from compute.physics.junction_law import ORDERS, TEST_CARRIER_W, junction_law
from compute.physics.scene import Scene
from compute.products import junction_kernel as kernel
from compute.products.junction_sums import JunctionSum, Mix, sum_in_junctions
from compute.products.spectrum_kernel import product_share
from compute.results.budget import Budget, section, subtotal
from compute.results.notes import note
from compute.results.result import Finding, Note
from compute.typical import figures
from compute.typical.junctions import AHEAD_OF_MISMATCH, EXPONENTS, SECOND_ORDER_DB
from compute.units import Flags, Floats, Ints, to_dbw, to_mhz

MECHANISM = "passive_intermod"
_TEST_CARRIER_DBW = to_dbw(TEST_CARRIER_W)
# So many products of a case stand for the rest when it is asked what to measure.
_REPRESENTATIVES = 12
_known_weight = lru_cache(maxsize=256)(kernel.combination_weight)
# No exponent is the worst for every product, so the outer cases take the extreme of all three.
_LAWS = [
    junction_law(
        EXPONENTS[1:2] if case == TYPICAL else EXPONENTS,
        SECOND_ORDER_DB[case],
        takes_strongest=case == WORST,
    )
    for case in CASES
]


class _Antennas(NamedTuple):
    """`pim` is by antenna. `first` has for each transmitter the first one on its antenna."""

    pim: LevelBudget
    first: Ints


def _antennas_of(scene: Scene) -> _Antennas:
    records = scene.antennas.records
    is_real = np.array([figures.is_real(record, "pim_dbc") for record in records], bool)
    given_dbc = np.array([-abs(record.pim_dbc or 0) for record in records], float)
    pim_dbc = np.where(is_real, given_dbc, figures.PASSIVE_INTERMOD_DBC)
    unknown = Unknown.PASSIVE_INTERMOD.number(~is_real, np.arange(len(records)))
    _, first, place = np.unique(scene.antenna, return_index=True, return_inverse=True)
    return _Antennas(LevelBudget.of("pim", pim_dbc, unknown), first[place])


class Junctions:
    """The passive intermodulation that reaches one receiver.

    `summed` gives its power in one case, `swept` what a retuned transmitter adds on each channel,
    and `contributions` chosen products with their level budgets. These number the *carriers*: each
    transmitter in its own antenna, and after them each neighbour in the receiver's.
    """

    def __init__(self, victim: VictimReceiver, depth_db: float) -> None:
        self._victim, self._depth = victim, 10 ** (-depth_db / 10)
        scene, exposure, every = victim.scene, victim.exposure, victim.emitters.every
        self._antennas = scene.derived(_antennas_of, partial(_antennas_of, scene))
        neighbours = every[~exposure.shared]
        self._transmitter = np.concatenate([every, neighbours])
        self._antenna = np.append(scene.antenna, np.full(len(neighbours), exposure.own_antenna))
        self._is_picked_up = np.arange(len(self._transmitter)) >= len(every)
        self._is_apart = self._antenna != exposure.own_antenna

    def notes(self, worst: JunctionSum, allowed_w: float) -> Iterator[Note]:
        """The limits of the model that bear on this receiver."""
        if worst.watts > allowed_w:
            yield note("junction_law")
        exposure = self._victim.exposure
        if np.count_nonzero(exposure.heard & exposure.shared) > kernel.CROWDED:
            yield note("crowded_antenna")

    def summed(self, case: int, present: Flags, background_w: float) -> JunctionSum:
        chosen = present[self._transmitter].nonzero()[0]
        return self._summed(case, chosen, self._power[case], self._query(background_w), None)

    def swept(self, case: int, beside: Flags, copies: Ints, floor_w: float) -> JunctionSum:
        """What each of a transmitter's `copies` adds to the products of those `beside` it."""
        sender, frequency_hz = copies.item(0), self._victim.scene.frequency_hz
        # By junction and channel: the copies in their own antenna, and in the receiver's.
        theirs = np.isin(self._transmitter, copies).nonzero()[0].reshape(-1, len(copies))
        theirs = theirs[self._antenna[theirs[:, 0]].argsort()]
        power = self._power[case].copy()
        swept_power, gain_w = power[theirs], self._gain_w[case, theirs]
        power[theirs[:, 0]] = swept_power.max(axis=1)
        if self._antennas.first[sender] == sender:
            # The way out of its antenna is read at this transmitter, and so moves with it.
            coupling_db = self._victim.channel_coupling.total[case, copies]
            gain_w[self._is_apart[theirs[:, 0]]] *= watts(coupling_db - coupling_db[0])
        is_on = np.isin(self._transmitter, [sender, *beside.nonzero()[0]])
        chosen = (is_on & np.isin(self._antenna, self._antenna[theirs[:, 0]])).nonzero()[0]
        step_hz = float(np.diff(frequency_hz[copies[:2]]).sum()) or 1.0
        swept = kernel.Swept(sender, step_hz, swept_power, gain_w)
        return self._summed(case, chosen, power, self._query(floor_w / self._depth), swept)

    def contributions(self, chosen: Iterable[Mix]) -> list[Contributions]:
        """These products, each once, when all the heard transmitters are on. Empty without any."""
        if not (mixes := list(dict.fromkeys(chosen))):
            return []
        carrier, plus, minus = _columns(mixes)
        members = self._transmitter[carrier]
        frequency_hz = (self._victim.scene.frequency_hz[members] * (plus - minus)).sum(axis=1)
        details = {
            "order": (plus + minus).sum(axis=1).tolist(),
            "frequency_mhz": [to_mhz(abs(hz)) for hz in frequency_hz.tolist()],
            "mixes_in": [self._place(mix) for mix in mixes],
        }
        level_budget = self._in_channel(mixes, [self._level(column) for column in carrier.T])
        taken = plus - minus, np.minimum(plus, minus)
        return [Contributions(MECHANISM, members, level_budget, details, *taken)]

    def representatives(self, typical: JunctionSum, worst: JunctionSum) -> list[Contributions]:
        """The strongest products, raised to the typical sum: wide carriers make it of very many."""
        mixes = [mix for found in (typical, worst) for mix in found.strongest(0, _REPRESENTATIVES)]
        raised = []
        for found in self.contributions(mixes):
            rest = LevelBudget.of("rest", _db(max(typical.watts / found.watts[TYPICAL].sum(), 1)))
            raised.append(replace(found, level_budget=found.level_budget + rest))
        return raised

    def swept_finding(self, mix: Mix, sender: int, copy: int) -> Finding:
        """The name of a product that `swept` has found on the channel of `copy`."""
        scene, [[carrier], [plus], [minus]] = self._victim.scene, _columns([mix])
        members = self._transmitter[carrier]
        taken = (plus - minus).tolist(), np.minimum(plus, minus).tolist()
        tuned_hz = scene.frequency_hz[np.where(members == sender, copy, members)]
        source = product_source(scene, members.tolist(), *taken)
        finding = cast(Finding, {"mechanism": MECHANISM, **source})
        finding["order"], finding["mixes_in"] = _order(mix), self._place(mix)
        finding["frequency_mhz"] = to_mhz(abs(int(tuned_hz @ (plus - minus))))
        return finding

    def forms_of(self, signals: Mapping[int, tuple[int, int]]) -> Iterator[Mix]:
        """A product in each antenna that makes it, if it falls in the channel.

        `signals` has each transmitter's coefficient and self-mixing.
        """
        carriers = np.isin(self._transmitter, list(signals)).nonzero()[0]
        for antenna in np.unique(self._antenna[carriers]).tolist():
            there = carriers[self._antenna[carriers] == antenna].tolist()
            taken = ((carrier, *signals[self._transmitter.item(carrier)]) for carrier in there)
            mix = tuple((at, max(c, 0) + both, max(-c, 0) + both) for at, c, both in taken)
            is_made = len(mix) == len(signals) and _order(mix) in ORDERS and self._weight(mix)
            if is_made and self._share(mix):
                yield mix

    def budget(self, mix: Mix) -> Budget:
        """Each carrier up to the antenna, and then the product on its way into the channel."""
        levels = [self._level(np.array([carrier])) for carrier, _, _ in mix]
        names = [self._victim.scene.ids[self._transmitter[carrier]] for carrier, _, _ in mix]
        sections = [
            section(
                "signal", [*own.rows(0), subtotal("level_in_mixer", own.total[TYPICAL, 0])], name
            )
            for own, name in zip(levels, names, strict=True)
        ]
        product = self._in_channel([mix], [own.as_one("member_level") for own in levels])
        rows = product.rows(0)
        for row, name, (_, plus, minus) in zip(rows, names, mix, strict=False):
            row["detail"] = f"{plus + minus}×{name}"
        return [
            *sections,
            section("product", [*rows, subtotal("level", product.total[TYPICAL, 0])]),
        ]

    def _summed(
        self,
        case: int,
        chosen: Ints,
        power: Floats,
        query: kernel.JunctionQuery,
        swept: kernel.Swept | None,
    ) -> JunctionSum:
        chosen = chosen[np.lexsort((-power[chosen], self._antenna[chosen]))]
        emitters, who = self._victim.emitters, self._transmitter[chosen]
        carriers = kernel.Carriers(
            self._antenna[chosen],
            who,
            emitters.scene.frequency_hz[who].astype(float),
            emitters.width_hz[who].astype(float),
            emitters.noise_likeness[who],
            power[chosen],
            self._gain_w[case][chosen],
        )
        totals = sum_in_junctions(carriers, _LAWS[case], query, len(emitters.every), swept)
        return JunctionSum(totals, chosen)

    def _query(self, background_w: float) -> kernel.JunctionQuery:
        channel_hz = float(self._victim.receiver.frequency_hz), float(self._victim.bandwidth_hz)
        return kernel.JunctionQuery(*channel_hz, float(background_w), self._depth)

    def _level(self, carrier: Ints) -> LevelBudget:
        """Carriers where they mix."""
        victim, who = self._victim, self._transmitter[carrier]
        sent = victim.emitters.at_antennas[who]
        if not (is_picked_up := self._is_picked_up[carrier]).any():
            return sent
        return sent + self._picked_up[who] * is_picked_up

    def _way_out(self, carrier: Ints) -> LevelBudget:
        """From these carriers' antennas to the socket. One path serves all on an antenna."""
        victim, who = self._victim, self._antennas.first[self._transmitter[carrier]]
        apart = victim.channel_coupling[who] * self._is_apart[carrier]
        return apart + victim.way_from_own_antenna[who]

    @cached_property
    def _picked_up(self) -> LevelBudget:
        """From each transmitter's antenna to the junctions of the receiver's."""
        victim, exposure = self._victim, self._victim.exposure
        scene, ahead_db = victim.scene, np.zeros((len(CASES), len(victim.emitters.every)))
        # An isolation that the site gives is taken as it is.
        if (is_modelled := exposure.radiated | exposure.by_default).any():
            ends = scene.antenna, exposure.own_antenna, scene.frequency_hz
            mismatch_db = AntennaBands.of(scene).mismatch_db(*ends)[TYPICAL]
            ahead_db[TYPICAL] = AHEAD_OF_MISMATCH * mismatch_db * is_modelled
        return victim.carrier_coupling + LevelBudget.of("ahead_of_mismatch", ahead_db)

    @cached_property
    def _power(self) -> Floats:
        """By case and carrier, in test carriers."""
        sent_dbw = self._victim.emitters.at_antennas.total.take(self._transmitter, 1)
        coupling_db = self._picked_up.total.take(self._transmitter, 1)
        return watts(sent_dbw + np.where(self._is_picked_up, coupling_db, 0) - _TEST_CARRIER_DBW)

    @cached_property
    def _gain_w(self) -> Floats:
        """By case and carrier: what the test of its antenna would bring to the socket."""
        way_db = self._way_out(np.arange(len(self._antenna))).total
        return TEST_CARRIER_W * watts(self._antennas.pim.total.take(self._antenna, 1) + way_db)

    @cached_property
    def _load(self) -> Floats:
        """By case and antenna: all the power in it."""
        heard, count = self._victim.exposure.heard[self._transmitter], len(self._antennas.pim)
        return np.array([np.bincount(self._antenna[heard], p[heard], count) for p in self._power])

    def _in_channel(self, mixes: list[Mix], levels: list[LevelBudget]) -> LevelBudget:
        """`levels` has a budget for each column of the products' carriers."""
        carrier, plus, minus = _columns(mixes)
        times, lead = plus + minus, carrier[:, 0]
        made = sum(
            (own * n for own, n in zip(levels[1:], times.T[1:], strict=True)),
            levels[0] * times[:, 0],
        )
        return (
            made
            + LevelBudget.of("test_carrier", _TEST_CARRIER_DBW * (1 - times.sum(axis=1)))
            + self._antennas.pim[self._antenna[lead]]
            + LevelBudget.of("junction_law", _db(self._law_factors(carrier, times)))
            + LevelBudget.of("junction_ways", _db(np.array([*map(self._weight, mixes)])))
            + LevelBudget.of("band_share", _db(np.array([*map(self._share, mixes)])))
            + self._way_out(lead)
        )

    def _law_factors(self, carrier: Ints, times: Ints) -> Floats:
        likeness = self._victim.emitters.noise_likeness[self._transmitter[carrier]]
        steady = self._power[:, carrier] * (1 - likeness) * (times > 0)
        noisy = self._load[:, self._antenna[carrier[:, 0]]] - steady.sum(axis=2)
        loads = zip(_LAWS, noisy.tolist(), (steady / (times + 1)).sum(axis=2).tolist(), strict=True)
        rows = np.searchsorted(ORDERS, times.sum(axis=1)).tolist()
        return np.array(
            [[*map(partial(kernel.law_factor, law), rows, *load)] for law, *load in loads]
        )

    def _weight(self, mix: Mix) -> float:
        likeness = self._victim.emitters.noise_likeness
        return math.prod(
            _known_weight(plus, minus, likeness.item(self._transmitter[carrier]))
            for carrier, plus, minus in mix
        )

    def _share(self, mix: Mix) -> float:
        victim = self._victim
        taken = [(self._transmitter.item(carrier), plus, minus) for carrier, plus, minus in mix]
        at_hz = sum((plus - minus) * victim.scene.frequency_hz.item(m) for m, plus, minus in taken)
        width_hz = victim.emitters.width_hz
        widths_hz = [width_hz.item(m) for m, plus, minus in taken for _ in range(plus + minus)]
        return _known_share(at_hz - victim.receiver.frequency_hz, victim.bandwidth_hz, *widths_hz)

    def _place(self, mix: Mix) -> str:
        return self._victim.scene.antennas.records[self._antenna[mix[0][0]]].id


# The sectors of a station have the same products.
@lru_cache(maxsize=4096)
def _known_share(offset_hz: int, bandwidth_hz: int, *widths_hz: int) -> float:
    """Of a product, given by the width of a carrier for each time that it is taken."""
    slots = np.arange(len(widths_hz))
    widths = kernel.three_widths(np.array(widths_hz), slots, len(slots))
    return product_share(offset_hz, bandwidth_hz, *widths)


def _order(mix: Mix) -> int:
    return sum(plus + minus for _, plus, minus in mix)


def _columns(mixes: list[Mix]) -> Ints:
    """The carriers, and the times added and subtracted. A short row is filled up with zeros."""
    most = max(map(len, mixes))
    padded = [[*mix, *[(mix[0][0], 0, 0)] * (most - len(mix))] for mix in mixes]
    return np.moveaxis(np.array(padded), 2, 0)


def _db(ratio: Floats | float) -> Floats:
    return 10 * np.log10(np.maximum(ratio, 1e-300))
