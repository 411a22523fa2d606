"""One sum for one receiver: loss = 10 lg(1 + ΣI/N), in each case."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from compute.lazy import cached_property
from compute.methods.field.cases import figures
from compute.methods.field.cases.ledger import BEST, watts
from compute.methods.field.mechanisms.carriers import single_contributions
from compute.methods.field.mechanisms.contributions import Contributions
from compute.methods.field.mechanisms.intermod import Chosen, Products, product_row
from compute.methods.field.mechanisms.mixers import SharedGains, mixers_of
from compute.methods.field.radios.listener import Listener
from compute.products.summing import ProductSum
from compute.units import (
    DAMAGE_DBW,
    EQUAL_WITHIN_DB,
    Flags,
    Floats,
    Ints,
    noticeable_w,
    to_dbw,
    to_watts,
)


class Interference(NamedTuple):
    """ΣI of one case, in watts. A product is shared equally among its transmitters.

    `socket_w` is all carriers together, and `strongest` each mixer's strongest products.
    """

    by_mechanism_w: dict[str, float]
    by_transmitter_w: Floats
    socket_w: float
    strongest: list[Ints]

    @property
    def total_w(self) -> float:
        return sum(self.by_mechanism_w.values())

    @property
    def damages(self) -> bool:
        return self.socket_w > to_watts(DAMAGE_DBW + EQUAL_WITHIN_DB)


class Estimate:
    def __init__(self, listener: Listener, shared: SharedGains) -> None:
        self.listener, self._shared = listener, shared
        self.noise_w = to_watts(listener.noise_dbw)
        given_db = listener.receiver.allowed_loss_db
        self.allowed_loss_db = figures.ALLOWED_LOSS_DB if given_db is None else given_db
        self.allowed_w = self.noise_w * (to_watts(self.allowed_loss_db + EQUAL_WITHIN_DB) - 1)
        self._sums: dict[tuple[int, bytes], Interference] = {}
        self._settled: dict[bytes, dict[Products, ProductSum]] = {}

    @cached_property
    def singles(self) -> list[Contributions]:
        return list(single_contributions(self.listener)) if self._heard.any() else []

    @cached_property
    def products(self) -> list[Products]:
        mixers = mixers_of(self.listener, self._shared) if self._heard.sum() > 1 else []
        return [Products(self.listener, mixer) for mixer in mixers]

    def interference(self, case: int, switched_on: Flags | bool = True) -> Interference:
        """With all the transmitters that it hears, or with some of them."""
        present = self._heard & switched_on
        if (key := (case, present.tobytes())) not in self._sums:
            self._sums[key] = self._summed(case, present)
        return self._sums[key]

    def loss_db(self, interference_w: float) -> float:
        return to_dbw(1 + interference_w / self.noise_w)

    def noticeable_w(self, before_w: float) -> float:
        return noticeable_w(before_w + self.noise_w)

    def fails(self, interference: Interference) -> bool:
        return interference.total_w > self.allowed_w or interference.damages

    def strongest_products(self, sums: Iterable[Interference]) -> list[tuple[Products, Chosen]]:
        """Those that are among the strongest in any of these sums, each once."""
        chosen = []
        for products, *lists in zip(self.products, *(s.strongest for s in sums), strict=True):
            if rows := list(dict.fromkeys(_canonical(products, np.concatenate(lists)))):
                chosen.append((products, Chosen.of(np.array(rows))))
        return chosen

    @property
    def _heard(self) -> Flags:
        return self.listener.exposure.heard

    @cached_property
    def carriers_w(self) -> Floats:
        return watts(self.listener.carrier.total)

    def _settled_sums(self, present: Flags) -> dict[Products, ProductSum]:
        """Products that rest on real data are summed once, as deeply as the best case asks."""
        if (key := present.tobytes()) not in self._settled:
            sums = self._settled[key] = {}
            singles_w = sum(s.watts[BEST] @ s.involving(present) for s in self.singles)
            background_w = self.noise_w + float(singles_w)
            for products in self.products:
                if products.rests_on_real_data:
                    sums[products] = products.summed(BEST, present, background_w)
                    background_w += sums[products].watts
        return self._settled[key]

    def _summed(self, case: int, present: Flags) -> Interference:
        by_mechanism_w: dict[str, float] = defaultdict(float)
        by_transmitter_w, strongest = np.zeros(len(present)), []
        for single in self.singles:
            each_w = single.watts[case] * single.involving(present)
            by_mechanism_w[single.mechanism] += float(each_w.sum())
            np.add.at(by_transmitter_w, single.members[:, 0], each_w)
        settled = self._settled_sums(present)
        for products in self.products:
            background_w = self.noise_w + sum(by_mechanism_w.values())
            found = settled.get(products) or products.summed(case, present, background_w)
            by_mechanism_w[products.mixer.mechanism] += found.watts
            by_transmitter_w += found.by_signal_w
            strongest.append(found.strongest)
        socket_w = float(self.carriers_w[case, present].sum()) if present.any() else 0.0
        return Interference(dict(by_mechanism_w), by_transmitter_w, socket_w, strongest)


def _canonical(products: Products, rows: Ints) -> Iterable[tuple[int, ...]]:
    """The cases rank a product's signals differently, so they are put in one order."""
    for stage, *rest in rows.tolist():
        signals = {member: c for member, c in zip(rest[:3], rest[3:], strict=True) if c}
        yield product_row(stage, products.mixer.own.item(stage), signals)
