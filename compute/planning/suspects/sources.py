"""What on the site lands on a frequency, and where a stranger would have to be."""

from collections.abc import Iterator
from itertools import combinations, permutations
from typing import NamedTuple

import numpy as np
from typing_extensions import TypedDict

from compute.assessment import Assessment
from compute.messages import InputError, Message
from compute.physics.scene import Scene
from compute.planning.suspects.landing import (
    Landing,
    linear_channels_hz,
    self_mixing_landings,
    single_landings,
)
from compute.planning.suspects.request import SuspectsRequest
from compute.products.report import product_identity
from compute.products.search import ProductSearch
from compute.products.workload import estimated_steps
from compute.results.mechanisms import width_multiples
from compute.results.result import Finding, is_product, product_formula
from compute.sitefile.models import Receiver
from compute.units import Floats, Ints, reported, to_hz, to_mhz

UNKNOWN = "X"
# The search cannot be cancelled halfway, so it must stay within about a minute.
_MOST_STEPS = 3e9
# A stranger this near in frequency passes the receiver's front end, so it is listed first.
_NEARBY_SHARE = 0.1
_STRONGEST_MIXED_IN_PAIRS = 12
_STRANGERS_HARMONICS = (2, 3)
# Transmitters whose level is not known count as this much below the weakest known one.
_UNKNOWN_BELOW_DB = 1
# (coefficient of the site's transmitter, of the stranger), for products of order 2 and 3.
_WITH_ONE = ((1, 1), (1, -1), (-1, 1), (2, -1), (-1, 2), (2, 1), (1, 2), (-2, 1), (1, -2))


class Suspect(Finding):
    """`signals_dbw` is the mean level of its signals, weighted by their coefficients."""

    offset_khz: float
    signals_dbw: float | None


class Stranger(TypedDict):
    """A frequency at which one unknown transmitter, X in `formula`, would explain it."""

    frequency_mhz: float
    mechanism: str
    order: int
    formula: str
    transmitters: list[str]


class Sources(NamedTuple):
    """`found` counts the site's sources, listed or not. `strangers` is not cut short."""

    suspects: list[Suspect]
    found: int
    strangers: list[Stranger]


class _Signals(NamedTuple):
    scene: Scene
    members: Ints
    level_dbw: Floats
    ranking_dbw: Floats


def find_sources(
    assessment: Assessment,
    receiver: Receiver | None,
    heard_hz: int,
    window_hz: int,
    request: SuspectsRequest,
) -> Sources:
    signals = _signals(assessment, receiver)
    scene, members = signals.scene, signals.members
    search = ProductSearch(
        transmitter=members,
        frequency=scene.frequency_hz[members],
        width=scene.emission_width_hz[members].round().astype(np.int64),
        level_db=signals.ranking_dbw[members] - signals.ranking_dbw.max(initial=-np.inf),
        highest_order=np.full(len(members), request.max_order),
        highest_coefficient=request.max_order - 1,
        centre=heard_hz,
        window=window_hz,
        weight_db=np.zeros((request.max_order,) * 3),
    )
    if estimated_steps(search, np.random.default_rng(0)) > _MOST_STEPS:
        too_many = Message("there are too many products to list; lower the order or the bandwidth")
        raise InputError.of(too_many, "max_order")
    tally = search.run(np.zeros(len(scene.ids), bool), request.most, lowest_order_first=True)
    reaching = np.isin(np.arange(len(scene.ids)), members)
    singles = list(single_landings(scene, reaching, receiver, heard_hz, window_hz))
    if request.max_order >= 3:
        singles += self_mixing_landings(scene, reaching, heard_hz, window_hz)
    products = [Landing(product_identity(scene, p), heard_hz) for p in tally.first(request.most)]
    suspects = [_suspect(signals, *source) for source in singles + products]
    suspects.sort(key=lambda s: (s.get("order", 1), -_mean_dbw(scene, signals.ranking_dbw, s)))
    return Sources(
        suspects=suspects[: request.most],
        found=len(singles) + int(tally.by_order.sum()),
        strangers=_strangers(signals, heard_hz, window_hz, receiver),
    )


def _signals(assessment: Assessment, receiver: Receiver | None) -> _Signals:
    scene = assessment.scene
    level_dbw = scene.power_dbw - scene.feeder_loss_db - scene.carrier_filters.loss_db
    members = np.arange(len(scene.ids))
    if receiver:
        exposure = assessment.study(receiver.id).exposure
        level_dbw = exposure.input_dbw - exposure.preselector_db
        members = members[exposure.reaching]
    unknown = np.isnan(level_dbw)
    weakest_dbw = level_dbw[~unknown].min(initial=0) - _UNKNOWN_BELOW_DB
    return _Signals(scene, members, level_dbw, np.where(unknown, weakest_dbw, level_dbw))


def _channels_hz(heard_hz: int, receiver: Receiver | None) -> Iterator[tuple[str, int, int]]:
    """Mechanism, order, and the frequency at which that multiple of a stranger is heard."""
    yield "main", 1, heard_hz
    yield from ((code, 1, hz) for code, hz in linear_channels_hz(receiver).items())
    yield from (("harmonic", order, heard_hz) for order in _STRANGERS_HARMONICS)


def _mean_dbw(scene: Scene, level_dbw: Floats, finding: Finding) -> float:
    members = [scene.index[name] for name in finding["transmitters"]]
    weights = width_multiples(finding) if is_product(finding) else None
    return float(np.average(level_dbw[members], weights=weights))


def _suspect(signals: _Signals, finding: Finding, centre_hz: int) -> Suspect:
    mean_dbw = _mean_dbw(signals.scene, signals.level_dbw, finding)
    return {
        **finding,
        "offset_khz": (to_hz(finding["frequency_mhz"]) - centre_hz) / 1e3,
        "signals_dbw": None if np.isnan(mean_dbw) else reported(mean_dbw),
    }


def _strangers(
    signals: _Signals, heard_hz: int, window_hz: int, receiver: Receiver | None
) -> list[Stranger]:
    """Alone, or in a product of order 2 or 3: those nearby first, then by order and by level."""
    scene, level_dbw = signals.scene, signals.ranking_dbw
    alone = [
        Stranger(
            frequency_mhz=to_mhz(centre_hz / order),
            mechanism=mechanism,
            order=order,
            formula=product_formula([UNKNOWN], [order]),
            transmitters=[],
        )
        for mechanism, order, centre_hz in _channels_hz(heard_hz, receiver)
    ]
    members = sorted(signals.members.tolist(), key=lambda index: -level_dbw[index])
    strongest = members[:_STRONGEST_MIXED_IN_PAIRS]
    mixes: list[tuple[tuple[int, ...], tuple[int, ...]]] = [
        *(((index,), signs) for index in members for signs in _WITH_ONE),
        *((pair, (1, 1, -1)) for pair in combinations(strongest, 2)),
        *((pair, (1, -1, 1)) for pair in permutations(strongest, 2)),
    ]
    mixed = []
    for who, coefficients in mixes:
        known_hz = int(scene.frequency_hz[list(who)] @ coefficients[:-1])
        stranger_hz = (heard_hz - known_hz) / coefficients[-1]
        if stranger_hz > 0 and 2 * abs(stranger_hz - heard_hz) > window_hz:
            names, order = [scene.ids[index] for index in who], sum(map(abs, coefficients))
            is_far = abs(stranger_hz - heard_hz) > _NEARBY_SHARE * heard_hz
            stranger = Stranger(
                frequency_mhz=to_mhz(stranger_hz),
                mechanism="intermod",
                order=order,
                formula=product_formula([*names, UNKNOWN], coefficients),
                transmitters=names,
            )
            mixed.append(((is_far, order, len(who), -level_dbw[list(who)].mean()), stranger))
    return alone + [stranger for _, stranger in sorted(mixed, key=lambda entry: entry[0])]
