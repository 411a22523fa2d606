"""The inner loops of passive intermodulation: plain Python that Numba compiles unchanged.

A product of order n fills n *slots* with carriers, the added ones first. A carrier may fill
several, with either sign. The walk over the slots turns back where no product could reach the floor
or the channel. The levels are those of `physics/junction_law.py`, and powers are in its units.
"""

import math
from typing import NamedTuple

import numpy as np

from compute.physics.junction_law import JunctionLaw
from compute.products.spectrum_kernel import FACTORIALS, product_share
from compute.units import Floats, Ints

SLOTS = 7
# The orders from 5 are made of very many faint products, so they are followed this much deeper.
_HIGH_ORDER_DEPTH = 10**-1.5
# After so many steps, they are followed only as far as order 7 of `CROWDED` equal carriers needs.
_PATIENCE_STEPS, CROWDED = 2_000_000, 16
_LEAST_SHARES = 0.8 / CROWDED**7
# A swept carrier with less than this share of a junction's power does not weaken other products.
_NO_LOAD = 1e-4


class Carriers(NamedTuple):
    """The carriers in all junctions: junction by junction, and the strongest first in each.

    `gain_w` is what a product of unit power in that junction brings to the receiver.
    """

    junction: Ints
    transmitter: Ints
    frequency: Floats
    width: Floats
    likeness: Floats
    power: Floats
    gain_w: Floats


class JunctionQuery(NamedTuple):
    """Products count down to the share `depth` of `background_w` and the sum so far."""

    centre: float
    window: float
    background_w: float
    depth: float


class Swept(NamedTuple):
    """A transmitter, or −1, on channels `step` apart from its frequency among the carriers.

    `power` and `gain_w` are by junction, in the order of the carriers, and by channel.
    """

    transmitter: int
    step: float
    power: Floats
    gain_w: Floats


class JunctionTotals(NamedTuple):
    """A row of `kept` has a product's order, how many slots are added, and the carrier in each.

    Without a swept transmitter `watts` has the sum, and `kept` the strongest products. With one,
    both are by channel, and `watts` has what it adds: less than nothing if it weakens the rest.
    """

    watts: Floats
    by_transmitter_w: Floats
    kept: Ints
    kept_w: Floats


class Junction(NamedTuple):
    """The `number`-th one. `load` leaves out the swept carrier, which is at `swept`, or −1."""

    number: int
    start: int
    end: int
    load: float
    swept: int


class Walk(NamedTuple):
    """Working space. The first four are by carrier, and the rest by slot.

    `share` is the most that a carrier has of its junction's power, and `top` the greatest from it
    on. `weight`, `low` and `high` hold the product of the shares and the band before each slot.
    """

    share: Floats
    top: Floats
    low_edge: Floats
    high_edge: Floats
    slot: Ints
    weight: Floats
    low: Floats
    high: Floats


def times_taken(slot: Ints, order: int, added: int, at: int) -> tuple[int, int]:
    """How often the carrier in the slot `at` is added and subtracted; never, unless it is new."""
    plus, minus = 0, 0
    for other in range(order):
        if slot[other] == slot[at]:
            if other < at:
                return 0, 0
            plus, minus = plus + (other < added), minus + (other >= added)
    return plus, minus


def combination_weight(plus: int, minus: int, likeness: float) -> float:
    """What one carrier's envelope makes of being added and subtracted so many times."""
    as_noise = 1 / (FACTORIALS[plus] * FACTORIALS[minus])
    return likeness * as_noise + (0.0 if plus and minus else (1 - likeness) * as_noise**2)


def law_factor(law: JunctionLaw, row: int, noisy_load: float, steady_load: float) -> float:
    """The coefficient times load^(p − n). `steady_load` is Σ P/(c + 1) of constant envelopes."""
    chosen = 0.0
    for column in range(law.exponent.shape[1]):
        load = max(noisy_load, 0.0) + law.steady_load[row, column] * steady_load
        slope = law.exponent[row, column] - law.orders[row]
        factor = law.coefficient[row, column] * max(load, 1e-50) ** slope
        if not column or (factor > chosen) == law.takes_strongest:
            chosen = factor
    return chosen


def three_widths(
    width: Floats | Ints, slot: Ints, order: int
) -> tuple[tuple[float, float, float], tuple[int, int, int]]:
    """For `product_share`: the greatest width, and the mean of the wider and the narrower rest."""
    widest, narrowest, next_widest = 0.0, math.inf, 0.0
    for at in range(order):
        widest, narrowest = max(widest, width[slot[at]]), min(narrowest, width[slot[at]])
    for at in range(order):
        if width[slot[at]] < widest:
            next_widest = max(next_widest, width[slot[at]])
    a, b, c, wider, narrower = 0, 0, 0, 0.0, 0.0
    for at in range(order):
        own = width[slot[at]]
        if own == widest:
            a += 1
        elif 2 * own > next_widest + narrowest:
            b, wider = b + 1, wider + own
        else:
            c, narrower = c + 1, narrower + own
    return (widest, wider / max(b, 1), narrower / max(c, 1)), (a, b, c)


def keep(
    totals: JunctionTotals, row: int, watts: float, slot: Ints, order: int, added: int
) -> None:
    if watts > totals.kept_w[row]:
        totals.kept_w[row], totals.kept[row, 0], totals.kept[row, 1] = watts, order, added
        for at in range(SLOTS):
            totals.kept[row, 2 + at] = slot[min(at, order - 1)]


def add_product(
    carriers: Carriers,
    law: JunctionLaw,
    query: JunctionQuery,
    swept: Swept,
    totals: JunctionTotals,
    junction: Junction,
    slot: Ints,
    form: tuple[int, int],
) -> None:
    """The product in the slots. Its `form` is its row of the law, and how many slots are added."""
    row, added = form
    order, offset, members = law.orders[row], -query.centre, 0
    weight, noisy, steady = 1.0, junction.load, 0.0
    swept_times, swept_net, swept_noisy, swept_steady = 0, 0, 1.0, 0.0
    for at in range(order):
        plus, minus = times_taken(slot, order, added, at)
        times = plus + minus
        if times:
            index, members = slot[at], members + 1
            likeness, power = carriers.likeness[index], carriers.power[index]
            weight *= combination_weight(plus, minus, likeness)
            offset += (plus - minus) * carriers.frequency[index]
            if index == junction.swept:
                swept_times, swept_net = times, plus - minus
                swept_noisy, swept_steady = likeness, (1 - likeness) / (times + 1)
            else:
                weight *= power**times
                noisy -= (1 - likeness) * power
                steady += (1 - likeness) * power / (times + 1)
    if not weight:
        return
    widths, multiples = three_widths(carriers.width, slot, order)
    share = 0.0 if swept_net else product_share(offset, query.window, widths, multiples)
    unswept_w = 0.0
    if not swept_times:
        unswept_w = weight * law_factor(law, row, noisy, steady) * share * carriers.gain_w[slot[0]]
    if junction.swept < 0:
        totals.watts[0] += unswept_w
        for at in range(order):
            if times_taken(slot, order, added, at) != (0, 0):
                totals.by_transmitter_w[carriers.transmitter[slot[at]]] += unswept_w / members
        keep(totals, totals.kept_w.argmin(), unswept_w, slot, order, added)
        return
    first, last, stride = 0, len(totals.watts) - 1, swept_net * swept.step
    if swept_net:
        band = widths[0] * multiples[0] + widths[1] * multiples[1] + widths[2] * multiples[2]
        middle, reach = -offset / stride, (band + query.window) / abs(2 * stride)
        first, last = max(math.ceil(middle - reach), 0), min(math.floor(middle + reach), last)
    elif not swept_times and carriers.power[junction.swept] < _NO_LOAD * junction.load:
        return
    power, made = -1.0, 0.0
    for channel in range(first, last + 1):
        if swept.power[junction.number, channel] != power:
            power = swept.power[junction.number, channel]
            factor = law_factor(
                law, row, noisy + swept_noisy * power, steady + swept_steady * power
            )
            made = weight * power**swept_times * factor
        if swept_net:
            share = product_share(offset + channel * stride, query.window, widths, multiples)
        watts = made * share * swept.gain_w[junction.number, channel]
        totals.watts[channel] += watts - unswept_w
        if swept_times:
            keep(totals, channel, watts, slot, order, added)


def walk_products(
    carriers: Carriers,
    law: JunctionLaw,
    query: JunctionQuery,
    swept: Swept,
    totals: JunctionTotals,
    junction: Junction,
    walk: Walk,
    row: int,
    peak_w: float,
) -> None:
    """Those of one order. None brings more than `peak_w` times its carriers' shares."""
    order, start, slot, top = law.orders[row], junction.start, walk.slot, walk.top
    per_watt = query.depth * (_HIGH_ORDER_DEPTH if order > 3 else 1.0) / peak_w
    needed = per_watt * (query.background_w + (totals.watts[0] if junction.swept < 0 else 0.0))
    end, lowest, highest, steps = start, math.inf, 0.0, 0
    while end < junction.end and top[end] * top[start] ** (order - 1) >= needed:
        lowest, highest = min(lowest, walk.low_edge[end]), max(highest, walk.high_edge[end])
        end += 1
    bottom, ceiling = query.centre - query.window / 2, query.centre + query.window / 2
    for added in range(1, order + 1 if end > start else 0):
        depth, slot[0] = 0, start - 1
        while depth >= 0:
            slot[depth] += 1
            steps += 1
            if steps == _PATIENCE_STEPS and order > 3:
                needed = max(needed, _LEAST_SHARES)
            index, left = slot[depth], order - depth - 1
            plus = max(added - depth - 1, 0)
            # The slots of one sign take their carriers in falling order.
            alike = plus if depth < added else left
            if index >= end or (
                walk.weight[depth] * top[index] ** (alike + 1) * top[start] ** (left - alike)
                < needed
            ):
                depth -= 1
                continue
            low, high = walk.low_edge[index], walk.high_edge[index]
            if depth >= added:
                low, high = -high, -low
            low, high, minus = low + walk.low[depth], high + walk.high[depth], left - plus
            if (
                low + plus * lowest - minus * highest >= ceiling
                or high + plus * highest - minus * lowest <= bottom
            ):
                continue
            if left:
                depth += 1
                walk.weight[depth] = walk.weight[depth - 1] * walk.share[index]
                walk.low[depth], walk.high[depth] = low, high
                slot[depth] = (start if depth == added else index) - 1
                continue
            add_product(carriers, law, query, swept, totals, junction, slot, (row, added))
            if junction.swept < 0:
                needed = max(needed, per_watt * (query.background_w + totals.watts[0]))


def sum_junctions(
    carriers: Carriers,
    law: JunctionLaw,
    query: JunctionQuery,
    swept: Swept,
    totals: JunctionTotals,
    walk: Walk,
) -> None:
    """In a sweep each junction has the swept transmitter, at its greatest power on any channel."""
    count, start, number = len(carriers.power), 0, 0
    while start < count:
        end, load, at = start, 0.0, -1
        while end < count and carriers.junction[end] == carriers.junction[start]:
            if carriers.transmitter[end] == swept.transmitter:
                at = end
            else:
                load += carriers.power[end]
            end += 1
        least, most, gain_w = load, load, carriers.gain_w[start]
        if at >= 0:
            least, most = load + swept.power[number].min(), load + carriers.power[at]
            gain_w = swept.gain_w[number].max()
        top, steady = 0.0, 0.0
        for index in range(end - 1, start - 1, -1):
            share = carriers.power[index] / max(most if index == at else least, 1e-300)
            top, steady = max(top, share), steady + (1 - carriers.likeness[index]) * share
            walk.share[index], walk.top[index] = share, top
        junction = Junction(number, start, end, load, at)
        for row in range(len(law.orders)):
            peak_w = 0.0
            for column in range(law.exponent.shape[1]):
                p = law.exponent[row, column]
                # Constant envelopes load the junction less, which raises their products.
                order = law.orders[row]
                unloaded = (1 + min(steady, order * top, 1.0)) ** (order - p + 1)
                peak_w = max(peak_w, gain_w * law.coefficient[row, column] * most**p * unloaded)
            if peak_w > query.depth * _HIGH_ORDER_DEPTH * query.background_w:
                walk_products(carriers, law, query, swept, totals, junction, walk, row, peak_w)
        start, number = end, number + 1


def walk_for(carriers: Carriers, swept: Swept) -> Walk:
    span = (carriers.transmitter == swept.transmitter) * swept.step * (swept.power.shape[1] - 1)
    low, high = carriers.frequency - carriers.width / 2, carriers.frequency + carriers.width / 2
    share, top = np.empty((2, len(low)))
    by_slot = np.zeros(SLOTS, np.int64), np.ones(SLOTS), np.zeros(SLOTS), np.zeros(SLOTS)
    return Walk(share, top, low, high + span, *by_slot)


INNER = (
    *(times_taken, combination_weight, law_factor, three_widths),
    *(keep, add_product, walk_products),
)
