"""The products of one mixer in one receiver's channel: their sum, and the strongest in full."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from compute.lazy import cached_property
from compute.methods.field.level_budget import TYPICAL, LevelBudget
from compute.methods.field.mechanisms.contributions import Contributions
from compute.methods.field.mechanisms.mixers import Mixer
from compute.methods.field.victim import VictimReceiver
from compute.physics.bands import overlaps
from compute.physics.mixing import product_dbw
from compute.products.sum_shapes import MixingStages, Spectrum, SumQuery, SumSignals
from compute.products.summing import (
    Census,
    ProductSum,
    channel_shares_db,
    count_of_products,
    patterns_of,
    sum_of_products,
)
from compute.results.budget import Budget, section, subtotal
from compute.units import Flags, Floats, Ints, to_mhz

# Products count down to this far below the noise and the interference found so far. A site of
# n transmitters has some n³ of them, so a larger site is searched less deeply.
_DEPTH_DB_UP_TO = ((32, 40.0), (128, 30.0), (400, 20.0))
_LEAST_DEPTH_DB = 15.0
_CROWD_FROM, _MOST_CROWD_DB = 8, 22.0
# The term that keeps a product below its weakest signal. It never acts near a receiver's limit.
CAP = "weakest_signal"


def search_depth_db(transmitters: int) -> float:
    return next((db for most, db in _DEPTH_DB_UP_TO if transmitters <= most), _LEAST_DEPTH_DB)


def crowd_db(noise_likeness: Floats) -> float:
    """How much deeper a site of many wide carriers is searched.

    Nearly all their products in a band land, so thousands of faint ones may add up to the noise.
    Narrow carriers beside them would make that search slow, so their share counts too.
    """
    crowd = noise_likeness.sum() ** 2 / len(noise_likeness)
    return min(30 * math.log10(max(crowd / _CROWD_FROM, 1)), _MOST_CROWD_DB)


class Taken(NamedTuple):
    """How a product takes one signal: B in A + B − B has the coefficient 0, and self-mixing 1."""

    coefficient: int
    self_mixing: int = 0

    @property
    def multiple(self) -> int:
        return abs(self.coefficient) + 2 * self.self_mixing


class ProductRows(NamedTuple):
    """Some products: the stage of each, and a row of three signals and of how each is `Taken`."""

    stage: Ints
    members: Ints
    coefficients: Ints
    self_mixing: Ints

    @classmethod
    def of(cls, rows: Ints) -> "ProductRows":
        return cls(rows[:, 0], rows[:, 1:4], rows[:, 4:7], rows[:, 7:])

    @property
    def multiples(self) -> Ints:
        return np.abs(self.coefficients) + 2 * self.self_mixing

    def chosen(self, entries: Flags | Ints) -> "ProductRows":
        return ProductRows(*(column[entries] for column in self))


def signals_of(row: Sequence[int]) -> dict[int, Taken]:
    """The signals of a kernel's row, without the places that it leaves empty."""
    places = zip(row[1:4], map(Taken, row[4:7], row[7:]), strict=True)
    return {member: taken for member, taken in places if any(taken)}


def product_row(stage: int, own: int, signals: dict[int, Taken]) -> tuple[int, ...]:
    """A row for `ProductRows`: the stage's own carrier leads, and the others follow in order."""
    members = sorted(signals, key=lambda member: (member != own, member))
    empty = 3 - len(members)
    coefficients, self_mixing = zip(*(signals[m] for m in members), *[(0, 0)] * empty, strict=True)
    return stage, *members, *members[-1:] * empty, *coefficients, *self_mixing


class Products:
    """The intermodulation products that one kind of mixer puts into one receiver's channel.

    It takes the victim receiver and the mixer. `summed` gives the total power of the products in
    one case, and `contributions` gives chosen products with their level budgets.
    """

    def __init__(self, victim: VictimReceiver, mixer: Mixer) -> None:
        self._victim, self.mixer = victim, mixer
        self._patterns = patterns_of(mixer.orders)
        self._stages: dict[int, MixingStages] = {}

    @cached_property
    def rests_on_real_data(self) -> bool:
        levels = self._stage_levels
        return self.mixer.gains.same_in_all_cases and bool((levels == levels[:, :1]).all())

    def summed(self, case: int, present: Flags, background_w: float) -> ProductSum:
        return sum_of_products(*self._search(case, present, slice(None), background_w))

    def counted(
        self, case: int, present: Flags, order: int, signals: int, census: Census
    ) -> tuple[int, Ints]:
        """Of the products of one order and number of signals: how many are over a limit.

        The strongest come with the count, as rows for `ProductRows`.
        """
        patterns = self._patterns
        sought = (patterns.sum(axis=1) == order) & (np.count_nonzero(patterns, axis=1) == signals)
        return count_of_products(*self._search(case, present, sought, 0.0), census)

    def distinct(self, rows: Ints) -> ProductRows:
        """Each product of these rows of the kernel once, with its signals as in `product_row`.

        The cases rank a product's signals differently, so its rows may differ in their order.
        """
        stage, places = rows[:, :1], rows[:, 1:].reshape(-1, 3, 3).swapaxes(0, 1)
        members, coefficients, self_mixing = places
        is_empty = (coefficients == 0) & (self_mixing == 0)
        rank = np.where(members == self.mixer.own[stage], -1, members)
        order = np.lexsort((rank, is_empty))
        each = np.arange(len(rows))[:, None]
        members, coefficients, self_mixing = places[:, each, order]
        last_named = 2 - is_empty.sum(axis=1, keepdims=True)
        members = members[each, np.minimum(np.arange(3), last_named)]
        ordered = np.concatenate([stage, members, coefficients, self_mixing], axis=1)
        index_of = {row: at for at, row in enumerate(map(tuple, ordered.tolist()))}
        return ProductRows.of(ordered[[*index_of.values()]])

    def contributions(self, chosen: ProductRows) -> Contributions:
        details = {
            "order": chosen.multiples.sum(axis=1).tolist(),
            "frequency_mhz": [to_mhz(hz) for hz in self._frequency_hz(chosen).tolist()],
        }
        if self.mixer.name(0) is not None:
            details["mixes_in"] = [self.mixer.name(stage) for stage in chosen.stage.tolist()]
        level_budget = self.in_channel(chosen)
        taken = chosen.coefficients, chosen.self_mixing
        return Contributions(self.mixer.mechanism, chosen.members, level_budget, details, *taken)

    def in_channel(self, chosen: ProductRows) -> LevelBudget:
        """The level of each of these products inside the channel."""
        return self._in_channel(chosen, self._signals(chosen))

    def forms_of(self, signals: dict[int, Taken]) -> Iterator[ProductRows]:
        """A product, given by its transmitters, in each stage that makes it."""
        victim, mixer = self._victim, self.mixer
        if len(signals) > 3:
            return
        members, (coefficients, self_mixing) = list(signals), np.array([*signals.values()]).T
        multiples = np.abs(coefficients) + 2 * self_mixing
        if (needs_noise := (self_mixing > 0) | (len(members) == 1)).any():
            is_own = len(members) == 1 and mixer.own[0] >= 0
            is_noise = victim.emitters.noise_likeness[members][needs_noise].all()
            if is_own or not is_noise or multiples.sum() > mixer.self_mixing_up_to:
                return
        offset_hz = victim.scene.frequency_hz[members] @ coefficients - victim.receiver.frequency_hz
        width_hz = victim.emitters.width_hz[members] @ multiples
        if not overlaps(offset_hz, width_hz, victim.bandwidth_hz):
            return
        reached = np.isfinite(mixer.gains.db[TYPICAL][:, members]).all(axis=1) & (mixer.own < 0)
        for stage in (reached | np.isin(mixer.own, members)).nonzero()[0].tolist():
            yield ProductRows.of(np.array([product_row(stage, mixer.own.item(stage), signals)]))

    def budget(self, product: ProductRows) -> Budget:
        """Each signal up to where it mixes, and then the product on its way into the channel."""
        ids, signals = self._victim.scene.ids, self._signals(product)
        multiples = product.multiples[0]
        used = {at: level for at, level in signals.items() if multiples[at]}
        sections = [
            section(
                "signal",
                [*level.rows(0), subtotal("level_in_mixer", level.total[TYPICAL, 0])],
                ids[product.members[0, at]],
            )
            for at, level in used.items()
        ]
        level_budget = self._in_channel(
            product, {at: s.as_one("member_level") for at, s in used.items()}
        )
        rows = level_budget.rows(0)
        for row, at in zip(rows, used, strict=False):
            row["detail"] = f"{multiples[at]}×{ids[product.members[0, at]]}"
        return [
            *sections,
            section("product", [*rows, subtotal("level", level_budget.total[TYPICAL, 0])]),
        ]

    def _search(
        self, case: int, present: Flags, sought: Flags | slice, background_w: float
    ) -> tuple[SumSignals, Spectrum, MixingStages, SumQuery]:
        """What the kernel needs to find the products of the `sought` patterns."""
        victim, emitters = self._victim, self._victim.emitters
        return (
            emitters.signals(present),
            emitters.spectrum,
            self._stages_in(case),
            SumQuery(
                victim.receiver.frequency_hz,
                victim.bandwidth_hz,
                self._patterns[sought],
                self.mixer.weights_db[sought],
                background_w,
                search_depth_db(len(present)),
                self.mixer.self_mixing_up_to,
                emitters.scene.derived(crowd_db, lambda: crowd_db(emitters.noise_likeness)),
                float(victim.noise_dbw),
            ),
        )

    @cached_property
    def _weight_by_multiples_db(self) -> Floats:
        """Indexed by how often a product takes each of its three signals."""
        weights_db = np.full((max(self.mixer.orders) + 1,) * 3, np.nan)
        weights_db[tuple(self._patterns.T)] = self.mixer.weights_db
        return weights_db

    def _stages_in(self, case: int) -> MixingStages:
        if case not in self._stages:
            reference_dbw, base_dbw, out_db = self._stage_levels[:, case]
            visited = (-(base_dbw + out_db)).argsort(kind="stable")
            self._stages[case] = MixingStages(
                *self.mixer.gains.ranked(case),
                self.mixer.own,
                base_dbw,
                reference_dbw,
                out_db,
                visited,
            )
        return self._stages[case]

    @cached_property
    def _stage_levels(self) -> np.ndarray:
        mixer = self.mixer
        reference_dbw = mixer.reference.total
        return np.array(
            [reference_dbw, reference_dbw + mixer.conversion.total, mixer.way_out.total]
        )

    def _frequency_hz(self, chosen: ProductRows) -> Ints:
        carriers_hz = self._victim.scene.frequency_hz[chosen.members]
        return np.asarray((carriers_hz * chosen.coefficients).sum(axis=1))

    def _signals(self, chosen: ProductRows) -> dict[int, LevelBudget]:
        """By their place in the product. A stage's own carrier is its reference instead."""
        first = int(self.mixer.own[0] >= 0)
        return {at: self.mixer.level(chosen.stage, chosen.members[:, at]) for at in range(first, 3)}

    def _in_channel(self, chosen: ProductRows, signals: dict[int, LevelBudget]) -> LevelBudget:
        victim, mixer, emitters = self._victim, self.mixer, self._victim.emitters
        multiples, reference = chosen.multiples, mixer.reference[chosen.stage]
        peaks_db = emitters.envelope_db[chosen.members, multiples, 0].sum(axis=1)
        whole_db = emitters.envelope_db[chosen.members, multiples, chosen.self_mixing].sum(axis=1)
        is_harmonic = (multiples[:, 1] == 0) & (chosen.self_mixing[:, 0] == 0)
        whole_db += np.where(is_harmonic, emitters.alone_db[chosen.members[:, 0]], 0)
        made = (
            product_dbw([(multiples[:, at], level) for at, level in signals.items()], reference)
            + mixer.conversion[chosen.stage]
            + LevelBudget.of("multinomial", self._weight_by_multiples_db[tuple(multiples.T)])
            + LevelBudget.of("noise_like", peaks_db)
            + LevelBudget.of("self_mixing", whole_db - peaks_db)
        )
        carriers = [*signals.values(), *([] if 0 in signals else [reference])]
        weakest_dbw = np.min([level.total for level in carriers], axis=0)
        share_db = channel_shares_db(
            self._frequency_hz(chosen),
            (victim.receiver.frequency_hz, victim.bandwidth_hz),
            emitters.width_hz[chosen.members],
            chosen.coefficients,
            multiples,
        )
        return (
            made
            + LevelBudget.of(CAP, np.minimum(weakest_dbw - made.total, 0))
            + LevelBudget.of("band_share", share_db)
            + mixer.way_out[chosen.stage]
        )
