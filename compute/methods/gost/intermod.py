"""Intermodulation of two and three transmitters (GOST R 55898, section 7)."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from compute.methods.gaps import Gaps
from compute.methods.gost import formulas
from compute.methods.pairs import Attenuation, Limit
from compute.methods.product_budget import signal_budgets
from compute.physics.bands import band_share_db, overlaps
from compute.physics.coupling import Exposure
from compute.physics.curves import curve_of
from compute.physics.mixing import high_order_weight_db
from compute.products.search import Product, ProductSearch
from compute.results.budget import Budget, section, subtotal, term
from compute.units import Floats

CHECK = "intermod"
HIGHEST_COEFFICIENT = 6


@dataclass(frozen=True)
class ReceiverMixer:
    """The receiver's nonlinear stage, and the signals that reach it."""

    exposure: Exposure
    limit: Limit
    window_hz: int

    @property
    def level_dbw(self) -> Floats:
        return formulas.preselected_dbw(self.exposure.input_dbw, self.exposure.preselector_db)

    def search(self, max_order: int) -> ProductSearch:
        scene = self.exposure.scene
        members = (self.exposure.heard & (scene.width_30_db_hz > 0)).nonzero()[0]
        return ProductSearch(
            transmitter=members,
            frequency=scene.frequency_hz[members],
            width=scene.width_30_db_hz[members],
            level_db=self.level_dbw[members] - self.limit.level_dbw,
            highest_order=np.full(len(members), max_order),
            highest_coefficient=HIGHEST_COEFFICIENT,
            centre=self.exposure.receiver.frequency_hz,
            window=self.window_hz,
        )

    def budget(self, members: Sequence[int], coefficients: Sequence[int]) -> Budget:
        """(7.2): the product lies at F_ИМ = |Σ ±k·f| and is B_ИМ = Σ k·B_T wide."""
        scene, who, multiples = self.exposure.scene, list(members), np.abs(coefficients)
        frequency_hz = np.abs(scene.frequency_hz[who] @ np.array(coefficients))
        offset_hz = frequency_hz - self.exposure.receiver.frequency_hz
        width_hz = scene.width_30_db_hz[who] @ multiples
        if not overlaps(offset_hz, width_hz, self.window_hz):
            raise LookupError("the product misses the receiver's channel")
        share_db = float(band_share_db(offset_hz, width_hz, self.window_hz))
        preselector = Attenuation("preselector", "В", self.exposure.preselector_db)
        signals, weighted = signal_budgets(
            self.exposure, members, coefficients, preselector, ("7.4", "§7.5")
        )
        product_dbw, allowed_dbw = formulas.product_levels_dbw(
            multiples, self.level_dbw[who], share_db, self.limit.level_dbw
        )
        product = [
            *weighted,
            term("band_share", -share_db, "§7.5"),
            subtotal("product_level", product_dbw, "§7.5"),
            term("product_limit", -allowed_dbw, "§7.6", unit="dBW"),
            subtotal("excess", product_dbw - allowed_dbw, "7.6", "dB"),
        ]
        return [*signals, section("limit", self.limit.rows()), section("product", product)]


def mixer_of(exposure: Exposure, gaps: Gaps) -> ReceiverMixer | None:
    receiver = exposure.receiver
    response = receiver.if_response
    gaps.of_fields(CHECK, "intermod_range_db", "preselector", "if_response")
    gaps.of_transmitters(CHECK, "mask", exposure.scene.width_30_db_hz == 0)
    limit = formulas.intermod_limit(receiver)
    if limit is None or receiver.preselector is None or response is None:
        return None
    return ReceiverMixer(exposure, limit, curve_of(response).width_30_db_hz)


def may_be_heard(product: Product, range_db: float) -> bool:
    """Whether a real front end makes a failing product too. Section 7 overstates high orders."""
    return product.score_db + _audible_weight_db(product.coefficients, range_db) >= 0


@lru_cache(maxsize=4096)
def _audible_weight_db(coefficients: tuple[int, ...], range_db: float) -> float:
    multiples = tuple(map(abs, coefficients))
    return np.inf if sum(multiples) < 3 else high_order_weight_db(multiples, range_db)
