"""The inner loops of the sum of products: plain Python that Numba compiles unchanged.

A *stage* is a place where signals mix. A *pattern* is how often a product takes its leading, second
and third signal; those that it lacks have 0. A noise-like signal may be *mixed* with itself, that
is both added and subtracted, as B is once in A + B − B. Each stage ranks its signals by level, so
every loop ends at the first product that would lie too far below the sum so far. A loop is
skipped where no signal at all lies on a frequency that would bring its product into the channel.
"""

import math
from typing import NamedTuple

import numpy as np

from compute.products.spectrum_kernel import Multiples, channel_share
from compute.products.sum_shapes import MixingStages, Spectrum, SumQuery, SumSignals, SumTotals
from compute.units import Ints

_DB_PER_NEPER = 10 / math.log(10)
# Trying this many signals costs as much as searching the spectrum for one that may land.
_WORTH_A_SEARCH = 12
# Above the noise: where a crowd's further depth is gone, and up to where the depth keeps falling.
_DECIDED_DB, _OVERLOADED_DB = 35.0, 50.0


class Lead(NamedTuple):
    """A product's leading signal. `head_dbw` is the level without the signals from `next_rank`.

    `may_mix` is 1 if the signals of this order mix with themselves, and else 0.
    """

    stage: int
    signal: int
    mixed: int
    may_mix: int
    next_rank: int
    gain_db: float
    head_dbw: float
    arriving_dbw: float


def floor_dbw(question: SumQuery, so_far_w: float) -> float:
    """The least product that counts. A crowd is searched deeply where a verdict is at stake."""
    total_dbw = _DB_PER_NEPER * math.log(so_far_w + question.background_w)
    overload_db = min(total_dbw - question.noise_dbw, _OVERLOADED_DB)
    return total_dbw - question.depth_db - question.crowd_db * (1 - overload_db / _DECIDED_DB)


def add_product(
    signals: SumSignals,
    question: SumQuery,
    totals: SumTotals,
    stage: int,
    form: tuple[Multiples, Multiples, Multiples],
    level_dbw: float,
) -> None:
    """Add each signed form of a product that overlaps the window, by the share that does.

    `form` is its three signals, how often each is taken, and how often each is mixed.
    """
    (first, second, third), multiples, mixed = form
    a, b, c = multiples[0] - 2 * mixed[0], multiples[1] - 2 * mixed[1], multiples[2] - 2 * mixed[2]
    frequency, channel = signals.frequency, (question.centre, question.window)
    widths = (signals.width[first], signals.width[second], signals.width[third])
    band = multiples[0] * widths[0] + multiples[1] * widths[1] + multiples[2] * widths[2]
    # The first coefficient that is not 0 keeps its sign: turning them all gives the same product.
    for signed_b in range(b, -b - 1 if a else b - 1, -max(2 * b, 1)):
        for signed_c in range(c, -c - 1 if a or b else c - 1, -max(2 * c, 1)):
            total = (
                a * frequency[first] + signed_b * frequency[second] + signed_c * frequency[third]
            )
            if 2 * abs(abs(total) - question.centre) >= band + question.window:
                continue
            share = channel_share(total, channel, widths, (a, b, c), multiples)
            inside_dbw = level_dbw + _DB_PER_NEPER * math.log(share) if share > 0 else -math.inf
            if inside_dbw >= totals.floor_dbw[0]:
                sign = -1 if total < 0 else 1
                signed = (sign * a, sign * signed_b, sign * signed_c)
                enter(question, totals, stage, form, signed, inside_dbw)


def enter(
    question: SumQuery,
    totals: SumTotals,
    stage: int,
    form: tuple[Multiples, Multiples, Multiples],
    coefficients: Multiples,
    inside_dbw: float,
) -> None:
    """Sum or count one product's part in the channel, and keep it if it is among the strongest."""
    members, multiples, mixed = form
    is_counting = totals.counted_above_dbw < math.inf
    if is_counting:
        totals.counted[0] += inside_dbw > totals.counted_above_dbw
    else:
        watts = math.exp(inside_dbw / _DB_PER_NEPER)
        totals.watts[0] += watts
        totals.floor_dbw[0] = floor_dbw(question, totals.watts[0])
        count = 3 if multiples[2] else 2 if multiples[1] else 1
        for place in range(count):
            totals.by_signal_w[members[place]] += watts / count
    if inside_dbw > totals.floor_dbw[1]:
        row = totals.kept_dbw.argmin()
        totals.kept[row, 0], totals.kept_dbw[row] = stage, inside_dbw
        for place in range(3):
            totals.kept[row, 1 + place] = members[place]
            totals.kept[row, 4 + place] = coefficients[place]
            totals.kept[row, 7 + place] = mixed[place]
        totals.floor_dbw[1] = totals.kept_dbw[totals.kept_dbw.argmin()]
        if is_counting:
            needed_dbw = min(totals.counted_above_dbw, totals.floor_dbw[1])
            totals.floor_dbw[0] = max(totals.floor_dbw[0], needed_dbw)


def any_band_lands(
    low: Ints, highest_so_far: Ints, coefficient: int, rest: int, reach: int, centre: int
) -> bool:
    """Whether any of these bands, with that coefficient, may bring `rest` into the window."""
    for target in (abs(rest - centre), rest + centre):
        # A search for the last band that starts low enough, with no branch to mispredict.
        last, left = 0, len(low)
        while left > 1:
            half = left >> 1
            last += half * (coefficient * low[last + half] < 2 * target + reach)
            left -= half
        starts_below = coefficient * low[last] < 2 * target + reach
        if starts_below and coefficient * highest_so_far[last] > 2 * target - reach:
            return True
    return False


def any_may_land(
    spectrum: Spectrum, multiple: int, may_mix: int, rest: int, reach: int, centre: int
) -> bool:
    """Whether any signal, taken `multiple` times, may bring the sum `rest` into the window."""
    low, highest_so_far = spectrum.noise_low, spectrum.noise_highest_so_far
    for mixed in range(1, 1 + may_mix * (multiple >> 1)):
        wider = reach + 2 * mixed * spectrum.noise_widest
        if any_band_lands(low, highest_so_far, multiple - 2 * mixed, rest, wider, centre):
            return True
    return any_band_lands(spectrum.low, spectrum.highest_so_far, multiple, rest, reach, centre)


def sum_singles(
    signals: SumSignals,
    stages: MixingStages,
    question: SumQuery,
    totals: SumTotals,
    stage: int,
    pattern: int,
) -> None:
    """What each noise-like signal makes by itself."""
    a, out_db = question.patterns[pattern, 0], stages.out_db[stage]
    base_dbw = stages.base_dbw[stage] + out_db + question.weight_db[pattern]
    for rank in range(stages.ranked.shape[1]):
        signal, gain_db = np.int64(stages.ranked[stage, rank]), stages.gain_db[stage, rank]
        if not signals.present[signal] or signals.alone_db[signal] == -math.inf:
            continue
        for mixed in range(1 + (a >> 1)):
            made_dbw = base_dbw + a * gain_db + signals.bonus_db[signal, a, mixed]
            made_dbw += 0.0 if mixed else signals.alone_db[signal]
            level_dbw = min(made_dbw, stages.reference_dbw[stage] + out_db + gain_db)
            if level_dbw >= totals.floor_dbw[0]:
                form = ((signal, signal, signal), (a, 0, 0), (mixed, 0, 0))
                add_product(signals, question, totals, stage, form, level_dbw)


def sum_pairs(
    signals: SumSignals,
    spectrum: Spectrum,
    stages: MixingStages,
    question: SumQuery,
    totals: SumTotals,
    lead: Lead,
    multiples: Multiples,
) -> None:
    (a, b, _), first, centre = multiples, lead.signal, question.centre
    rest = (a - 2 * lead.mixed) * signals.frequency[first]
    reach = a * signals.width[first] + question.window
    if not any_may_land(spectrum, b, lead.may_mix, rest, reach, centre):
        return
    gain_db, ranked = stages.gain_db[lead.stage], stages.ranked[lead.stage]
    most_bonus_db = spectrum.top_bonus_db[b, lead.may_mix]
    for j in range(lead.next_rank, len(ranked)):
        second, pair_dbw = np.int64(ranked[j]), lead.head_dbw + b * gain_db[j]
        weakest_dbw = lead.arriving_dbw + min(lead.gain_db, gain_db[j])
        if not min(pair_dbw + most_bonus_db, weakest_dbw) >= totals.floor_dbw[0]:
            return
        is_noise = signals.alone_db[second] > -math.inf
        for mixed in range(1 + lead.may_mix * (b >> 1) if is_noise else 1):
            step = (b - 2 * mixed) * signals.frequency[second]
            miss = min(abs(rest + step - centre), abs(abs(rest - step) - centre))
            if 2 * miss < reach + b * signals.width[second] and signals.present[second]:
                level_dbw = min(pair_dbw + signals.bonus_db[second, b, mixed], weakest_dbw)
                form = ((first, second, second), multiples, (lead.mixed, mixed, 0))
                add_product(signals, question, totals, lead.stage, form, level_dbw)


def sum_triples(
    signals: SumSignals,
    spectrum: Spectrum,
    stages: MixingStages,
    question: SumQuery,
    totals: SumTotals,
    lead: Lead,
    multiples: Multiples,
) -> None:
    (a, b, c), first, centre, may_mix = multiples, lead.signal, question.centre, lead.may_mix
    gain_db, ranked = stages.gain_db[lead.stage], stages.ranked[lead.stage]
    frequency, width, count = signals.frequency, signals.width, len(ranked)
    top_b_db, top_c_db = spectrum.top_bonus_db[b, may_mix], spectrum.top_bonus_db[c, may_mix]
    rest, most_mixed = (a - 2 * lead.mixed) * frequency[first], may_mix * (c >> 1)
    for j in range(lead.next_rank, count - 1):
        second, bare_dbw = np.int64(ranked[j]), lead.head_dbw + b * gain_db[j]
        most_dbw = bare_dbw + top_b_db + top_c_db + c * gain_db[j + 1]
        if not min(most_dbw, lead.arriving_dbw + gain_db[j + 1]) >= totals.floor_dbw[0]:
            return
        if not signals.present[second]:
            continue
        reach, far = a * width[first] + b * width[second] + question.window, j + _WORTH_A_SEARCH
        is_noise = signals.alone_db[second] > -math.inf
        for mixed_b in range(1 + may_mix * (b >> 1) if is_noise else 1):
            pair_dbw = bare_dbw + signals.bonus_db[second, b, mixed_b]
            above = rest + (b - 2 * mixed_b) * frequency[second]
            below = abs(2 * rest - above)
            is_long = far < count and pair_dbw + c * gain_db[far] + top_c_db >= totals.floor_dbw[0]
            if is_long and not (
                any_may_land(spectrum, c, may_mix, above, reach, centre)
                or any_may_land(spectrum, c, may_mix, below, reach, centre)
            ):
                continue
            for k in range(j + 1, count):
                third, triple_dbw = np.int64(ranked[k]), pair_dbw + c * gain_db[k]
                weakest_dbw = lead.arriving_dbw + min(lead.gain_db, gain_db[k])
                if not min(triple_dbw + top_c_db, weakest_dbw) >= totals.floor_dbw[0]:
                    break
                mixed_c = most_mixed if most_mixed and signals.alone_db[third] > -math.inf else 0
                while mixed_c >= 0:
                    step = (c - 2 * mixed_c) * frequency[third]
                    miss = min(
                        min(abs(above + step - centre), abs(abs(above - step) - centre)),
                        min(abs(below + step - centre), abs(abs(below - step) - centre)),
                    )
                    if 2 * miss < reach + c * width[third] and signals.present[third]:
                        made_dbw = triple_dbw + signals.bonus_db[third, c, mixed_c]
                        level_dbw = min(made_dbw, weakest_dbw)
                        if level_dbw >= totals.floor_dbw[0]:
                            mixed = (lead.mixed, mixed_b, mixed_c)
                            form = ((first, second, third), multiples, mixed)
                            add_product(signals, question, totals, lead.stage, form, level_dbw)
                    mixed_c -= 1


def sum_products(
    signals: SumSignals,
    spectrum: Spectrum,
    stages: MixingStages,
    question: SumQuery,
    totals: SumTotals,
) -> None:
    gain_db, count, top_db = stages.gain_db, stages.ranked.shape[1], spectrum.top_bonus_db
    for pattern in range(len(question.patterns)):
        a, b, c = question.patterns[pattern]
        may_mix = int(a + b + c <= question.self_mixing_up_to and spectrum.noise_widest > 0)
        most_bonus_db = top_db[a, may_mix] + top_db[b, may_mix] + top_db[c, may_mix]
        for stage in stages.order:
            own, out_db = stages.own[stage], stages.out_db[stage]
            if not b:
                # What an output stage makes of its own carrier is in its mask and noise.
                if may_mix and own < 0:
                    sum_singles(signals, stages, question, totals, stage, pattern)
                continue
            arriving_dbw = stages.reference_dbw[stage] + out_db
            base_dbw = stages.base_dbw[stage] + out_db + question.weight_db[pattern]
            # The rank of the second signal at which the products of each lead start.
            for start in range(
                1 if own < 0 else 0, min(count if own < 0 else 1, count - min(c, 1))
            ):
                first = np.int64(stages.ranked[stage, start - 1]) if start else own
                lead_db = gain_db[stage, start - 1] if start else 0.0
                bare_dbw, last_db = base_dbw + a * lead_db, gain_db[stage, start + min(c, 1)]
                most_dbw = bare_dbw + b * gain_db[stage, start] + most_bonus_db
                most_dbw += c * last_db if c else 0.0
                if not min(most_dbw, arriving_dbw + last_db) >= totals.floor_dbw[0]:
                    break
                if not signals.present[first]:
                    continue
                is_noise = signals.alone_db[first] > -math.inf
                for mixed in range(1 + may_mix * (a >> 1) if is_noise else 1):
                    head_dbw = bare_dbw + signals.bonus_db[first, a, mixed]
                    lead = Lead(
                        stage, first, mixed, may_mix, start, lead_db, head_dbw, arriving_dbw
                    )
                    if c:
                        sum_triples(signals, spectrum, stages, question, totals, lead, (a, b, c))
                    else:
                        sum_pairs(signals, spectrum, stages, question, totals, lead, (a, b, c))


INNER = (
    floor_dbw,
    add_product,
    enter,
    any_band_lands,
    any_may_land,
    sum_singles,
    sum_pairs,
    sum_triples,
)
