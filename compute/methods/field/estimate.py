"""One sum for one receiver: loss = 10 lg(1 + ΣI/N) + what fitted parts take, in each case."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from compute.lazy import cached_property
from compute.methods.field.level_budget import BEST, watts
from compute.methods.field.mechanisms.carriers import single_contributions
from compute.methods.field.mechanisms.contributions import Contributions
from compute.methods.field.mechanisms.intermod import ProductRows, Products, search_depth_db
from compute.methods.field.mechanisms.junctions import MECHANISM, Junctions
from compute.methods.field.mechanisms.mixers import FrontEnd, OutputStages, SharedGains
from compute.methods.field.victim import VictimReceiver
from compute.products.junction_sums import JunctionSum
from compute.products.summing import MOST_KEPT, ProductSum
from compute.typical import figures
from compute.units import (
    DAMAGES_ABOVE_W,
    EQUAL_WITHIN_DB,
    Flags,
    Floats,
    Ints,
    noticeable_w,
    to_dbw,
    to_watts,
)


class _Singles(NamedTuple):
    """The single contributions of the transmitters that are on, in watts for each case."""

    each_w: list[Floats]
    sums_w: list[list[float]]


class Interference:
    """ΣI of one case, in watts. `socket_w` is all carriers together, behind the input filter."""

    def __init__(self, transmitters: int, socket_w: float) -> None:
        self._transmitters, self.socket_w = transmitters, socket_w
        self.by_mechanism_w: dict[str, float] = {}
        self.products: list[ProductSum] = []
        self.passive: JunctionSum | None = None
        self._singles: list[tuple[Ints, Floats]] = []

    def add_single(self, single: Contributions, each_w: Floats, sum_w: float) -> None:
        self._singles.append((single.members, each_w))
        self._add(single.mechanism, sum_w)

    def add_products(self, mechanism: str, found: ProductSum) -> None:
        self.products.append(found)
        self._add(mechanism, found.watts)

    def add_passive(self, found: JunctionSum) -> None:
        self.passive = found
        self._add(MECHANISM, found.watts)

    def _add(self, mechanism: str, added_w: float) -> None:
        self.by_mechanism_w[mechanism] = self.by_mechanism_w.get(mechanism, 0.0) + added_w

    @cached_property
    def by_transmitter_w(self) -> Floats:
        """A product is shared equally among its transmitters."""
        share_w = np.zeros(self._transmitters)
        for members, each_w in self._singles:
            np.add.at(share_w, members[:, 0], each_w)
        for found in self.products:
            share_w += found.by_signal_w
        return share_w + self.passive.totals.by_transmitter_w if self.passive else share_w

    @property
    def total_w(self) -> float:
        return sum(self.by_mechanism_w.values())

    @property
    def damages(self) -> bool:
        return self.socket_w > DAMAGES_ABOVE_W


class Estimate:
    """The interference at one receiver, and the sensitivity that it costs.

    It takes the `VictimReceiver`, and the mixers' gains that all receivers share. `interference`
    sums every mechanism in the best, typical or worst case. `loss_db` converts such a sum to the
    desensitisation, and `fails` judges it. `allowed_w` is the largest sum that passes.
    """

    def __init__(self, victim: VictimReceiver, shared: SharedGains) -> None:
        self.victim, self._shared = victim, shared
        self.noise_w = to_watts(victim.noise_dbw)
        given_db = victim.receiver.allowed_loss_db
        self.allowed_loss_db = figures.ALLOWED_LOSS_DB if given_db is None else given_db
        limit_db = self.allowed_loss_db + EQUAL_WITHIN_DB
        self.fails_by_parts = victim.insertion_db >= limit_db
        # Where the parts leave no room, interference is still measured against the whole limit.
        room_db = limit_db if self.fails_by_parts else limit_db - victim.insertion_db
        self.allowed_w = self.noise_w * (to_watts(room_db) - 1)
        self._sums: dict[tuple[int, bytes], Interference] = {}
        self._alike: dict[bytes, tuple[_Singles, dict[Products, ProductSum]]] = {}

    @cached_property
    def singles(self) -> list[Contributions]:
        return list(single_contributions(self.victim)) if self._heard.any() else []

    @cached_property
    def products(self) -> list[Products]:
        if self._heard.sum() < 2 and not self.victim.emitters.noise_likeness[self._heard].any():
            return []
        victim = self.victim
        mixers = FrontEnd(victim, 2), FrontEnd(victim, 3), OutputStages(victim, self._shared)
        return [Products(victim, mixer) for mixer in mixers]

    @cached_property
    def junctions(self) -> Junctions:
        return Junctions(self.victim, search_depth_db(len(self._heard)))

    def interference(self, case: int, switched_on: Flags | bool = True) -> Interference:
        """The sum in one case, from the heard transmitters that `switched_on` marks."""
        present = self.victim.heard_in(case) & switched_on
        if (key := (case, present.tobytes())) not in self._sums:
            self._sums[key] = self._summed(case, present)
        return self._sums[key]

    def singly_w(self, case: int) -> Floats:
        """What each transmitter brings by itself, without the products that it is in."""
        each_w = np.zeros(len(self._heard))
        for single in self.singles:
            np.add.at(each_w, single.members[:, 0], single.watts[case])
        return each_w

    def loss_db(self, interference_w: float) -> float:
        return to_dbw(1 + interference_w / self.noise_w) + self.victim.insertion_db

    def noticeable_w(self, before_w: float) -> float:
        return noticeable_w(before_w + self.noise_w)

    def fails(self, interference: Interference) -> bool:
        return self.fails_by_parts or self.is_too_strong(interference)

    def is_too_strong(self, interference: Interference) -> bool:
        return interference.total_w > self.allowed_w or interference.damages

    def strongest_products(
        self, sums: Iterable[list[ProductSum]]
    ) -> list[tuple[Products, ProductRows]]:
        """Those that are among the strongest in any of these sums of each mixer, each once."""
        chosen = []
        for products, *found in zip(self.products, *sums, strict=True):
            if strongest := [one.strongest for one in found if len(one.strongest)]:
                chosen.append((products, products.distinct(np.concatenate(strongest))))
        return chosen

    def strongest_passive(
        self, sums: Iterable[JunctionSum | None], above_w: float = 0.0, most: int = MOST_KEPT
    ) -> list[Contributions]:
        """The passive products that are among the `most` strongest in any of these sums."""
        mixes = [mix for found in sums if found for mix in found.strongest(above_w, most)]
        return self.junctions.contributions(mixes) if mixes else []

    @property
    def _heard(self) -> Flags:
        return self.victim.exposure.heard

    @cached_property
    def carriers_w(self) -> Floats:
        return watts(self.victim.at_first_stage.total)

    def _alike_in_all_cases(self, present: Flags) -> tuple[_Singles, dict[Products, ProductSum]]:
        """Products that rest on real data are summed once, as deeply as the best case asks."""
        if (key := present.tobytes()) not in self._alike:
            each_w = [single.watts * present[single.members[:, 0]] for single in self.singles]
            singles = _Singles(each_w, [rows_w.sum(axis=1).tolist() for rows_w in each_w])
            background_w = self.noise_w + sum(sums_w[BEST] for sums_w in singles.sums_w)
            settled = {}
            for products in self.products:
                if products.rests_on_real_data:
                    settled[products] = products.summed(BEST, present, background_w)
                    background_w += settled[products].watts
            self._alike[key] = singles, settled
        return self._alike[key]

    def _summed(self, case: int, present: Flags) -> Interference:
        socket_w = float(self.carriers_w[case][present].sum()) if np.count_nonzero(present) else 0.0
        found = Interference(len(present), socket_w)
        singles, settled = self._alike_in_all_cases(present)
        for single, each_w, sums_w in zip(self.singles, *singles, strict=True):
            found.add_single(single, each_w[case], sums_w[case])
        for products in self.products:
            summed = settled.get(products) or products.summed(
                case, present, self.noise_w + found.total_w
            )
            found.add_products(products.mixer.mechanism, summed)
        if present.any():
            found.add_passive(self.junctions.summed(case, present, self.noise_w + found.total_w))
        return found
