"""The inner loops of the sum of products that one signal takes part in, on each of many channels.

The levels are those of `summing_kernel`. As in `sweep_kernel`, each pair of fixed signals is solved
for the channels that complete it. Plain Python that Numba compiles unchanged.
"""

import math
from typing import NamedTuple

from compute.products.spectrum_kernel import product_share
from compute.products.sum_shapes import Spectrum, SumQuery, SumSignals
from compute.units import Flags, Floats, Ints

_DB_PER_NEPER = 10 / math.log(10)
# In place of a stage: the swept signal's own, which is another on each channel.
OWN_STAGE = -1


class SweptStages(NamedTuple):
    """`copies` are the swept signal on each channel, `step` apart. `gain_db` is by stage, signal.

    The rest have a row for each of `stage`. A stage's `own` carrier is in all its products.
    `ranked` are the fixed signals by falling `top_db`, their greatest gain on any channel.
    `swept_db` is the swept signal's gain on each channel, and `top_swept_db` the greatest.
    """

    copies: Ints
    step: int
    gain_db: Floats
    stage: Ints
    own: Ints
    ranked: Ints
    top_db: Floats
    swept_db: Floats
    top_swept_db: Floats


class StageLevels(NamedTuple):
    """By row of the stages, at one receiver.

    `out_db` is the way there. Where that `varies` by channel, it is the greatest of `swept_out_db`.
    """

    base_dbw: Floats
    reference_dbw: Floats
    out_db: Floats
    varies: Flags
    swept_out_db: Floats


class ChannelSums(NamedTuple):
    """By channel. A row of `strongest` is a product's, less its first signal, the swept one."""

    floor_dbw: float
    watts: Floats
    strongest_dbw: Floats
    strongest: Ints


def add_on_channels(
    signals: SumSignals,
    stages: SweptStages,
    levels: StageLevels,
    question: SumQuery,
    sums: ChannelSums,
    place: tuple[int, int, int, int],
    signed: tuple[int, int, int, int],
) -> None:
    """The channels on which side·(c·x + a·first + b·second) overlaps the window."""
    (pattern, row, first, second), (side, c, a, b) = place, signed
    times_c, times_a, times_b = question.patterns[pattern]
    frequency, width, bonus_db = signals.frequency, signals.width, signals.bonus_db
    origin, window = stages.copies[0], question.window
    mixed_c, mixed_a, mixed_b = (times_c - c) >> 1, (times_a - abs(a)) >> 1, (times_b - abs(b)) >> 1
    at_origin = c * frequency[origin] + a * frequency[first] + b * frequency[second]
    widths, multiples = (width[origin], width[first], width[second]), (times_c, times_a, times_b)
    band = times_c * widths[0] + times_a * widths[1] + times_b * widths[2]
    reach, stride = (band + window) // 2, c * stages.step
    middle = side * question.centre - at_origin
    head_dbw = levels.base_dbw[row] + question.weight_db[pattern]
    head_dbw += bonus_db[origin, times_c, mixed_c] + bonus_db[first, times_a, mixed_a]
    head_dbw += bonus_db[second, times_b, mixed_b]
    head_dbw += 0.0 if times_a or mixed_c else signals.alone_db[origin]
    # Where the swept signal is added as often as subtracted, the product stays on every channel.
    start, last, share_db = 0, len(stages.copies) - 1, math.nan
    if stride:
        start, last = max(0, -((reach - middle) // stride)), min((middle + reach) // stride, last)
    for k in range(start, last + 1):
        stage = stages.copies[k] if stages.stage[row] == OWN_STAGE else stages.stage[row]
        swept_db = stages.swept_db[row, k]
        first_db = stages.gain_db[stage, first] if times_a else swept_db
        first_db = 0.0 if first == stages.own[row] else first_db
        second_db = stages.gain_db[stage, second] if times_b else first_db
        made_dbw = head_dbw + times_c * swept_db + times_a * first_db + times_b * second_db
        weakest_dbw = levels.reference_dbw[row] + min(swept_db, first_db, second_db)
        out_db = levels.swept_out_db[k] if levels.varies[row] else levels.out_db[row]
        level_dbw = min(made_dbw, weakest_dbw) + out_db
        if not level_dbw >= sums.floor_dbw:
            continue
        total = side * (at_origin + k * stride)
        if stride or math.isnan(share_db):
            share = product_share(total - question.centre, window, widths, multiples)
            share_db = _DB_PER_NEPER * math.log(share) if share > 0 else -math.inf
        level_dbw += share_db
        if level_dbw >= sums.floor_dbw:
            sums.watts[k] += math.exp(level_dbw / _DB_PER_NEPER)
        if level_dbw > sums.strongest_dbw[k]:
            sums.strongest_dbw[k], sign = level_dbw, -side if total < 0 else side
            for column, value in enumerate((stage, first, second, sign * c, sign * a, sign * b)):
                sums.strongest[k, column] = value
            for column, value in enumerate((mixed_c, mixed_a, mixed_b)):
                sums.strongest[k, 6 + column] = value


def add_signed_forms(
    signals: SumSignals,
    stages: SweptStages,
    levels: StageLevels,
    question: SumQuery,
    sums: ChannelSums,
    place: tuple[int, int, int, int],
) -> None:
    """Each form is met from both sides, so that what reaches below 0 Hz folds back."""
    pattern, _, first, second = place
    c, a, b = question.patterns[pattern]
    frequency, width, origin = signals.frequency, signals.width, stages.copies[0]
    reach = (c * width[origin] + a * width[first] + b * width[second] + question.window) // 2
    may_mix, alone_db = c + a + b <= question.self_mixing_up_to, signals.alone_db
    # A constant envelope has only the coefficients n and −n, and noise every second one between.
    step_c = 2 if may_mix and alone_db[origin] > -math.inf else 2 * c
    step_a = 2 if may_mix and alone_db[first] > -math.inf else max(2 * a, 1)
    step_b = 2 if may_mix and alone_db[second] > -math.inf else max(2 * b, 1)
    for net_c in range(c, -1, -step_c):
        lowest = net_c * frequency[origin] - reach
        highest = net_c * frequency[stages.copies[-1]] + reach
        for net_a in range(a, -a - 1, -step_a):
            for net_b in range(b, -b - 1, -step_b):
                pair = net_a * frequency[first] + net_b * frequency[second]
                for side in (1, -1):
                    if lowest <= side * question.centre - pair <= highest and (net_c or side > 0):
                        signed = (side, net_c, net_a, net_b)
                        add_on_channels(signals, stages, levels, question, sums, place, signed)


def sum_on_channels(
    signals: SumSignals,
    spectrum: Spectrum,
    stages: SweptStages,
    levels: StageLevels,
    question: SumQuery,
    sums: ChannelSums,
) -> None:
    """A pattern is how often the swept signal is taken, then the first and the second fixed one."""
    count, present = stages.ranked.shape[1], signals.present
    origin, top_bonus_db = stages.copies[0], spectrum.top_bonus_db
    is_noise = signals.alone_db[origin] > -math.inf
    for row in range(len(stages.stage)):
        ranked, top_db, own = stages.ranked[row], stages.top_db[row], stages.own[row]
        if own >= 0 and not present[own]:
            continue
        swept_db, out_db = stages.top_swept_db[row], levels.out_db[row]
        # No product is stronger than its weakest signal.
        least_db = sums.floor_dbw - levels.reference_dbw[row] - out_db
        for pattern in range(len(question.patterns) if swept_db >= least_db else 0):
            c, a, b = question.patterns[pattern]
            needed_db = sums.floor_dbw - levels.base_dbw[row] - out_db - c * swept_db
            needed_db -= question.weight_db[pattern]
            mixes = int(c + a + b <= question.self_mixing_up_to)
            needed_db -= top_bonus_db[a, mixes] + top_bonus_db[b, mixes]
            needed_db -= top_bonus_db[c, mixes] if is_noise else 0.0
            if not a:
                # What an output stage makes of its own carrier is in its mask and noise.
                has_own = own >= 0 or stages.stage[row] == OWN_STAGE
                if mixes and is_noise and needed_db <= 0 and not has_own:
                    place = (pattern, row, origin, origin)
                    add_signed_forms(signals, stages, levels, question, sums, place)
                continue
            for rank in range(1 if own >= 0 else count):
                first, first_db = (own, 0.0) if own >= 0 else (ranked[rank], top_db[rank])
                if not first_db >= least_db:
                    break
                if not present[first]:
                    continue
                if not b and a * first_db >= needed_db:
                    add_signed_forms(
                        signals, stages, levels, question, sums, (pattern, row, first, first)
                    )
                for j in range(0 if own >= 0 else rank + 1, count if b else 0):
                    if not (top_db[j] >= least_db and a * first_db + b * top_db[j] >= needed_db):
                        break
                    if present[ranked[j]]:
                        place = (pattern, row, first, ranked[j])
                        add_signed_forms(signals, stages, levels, question, sums, place)


INNER = (add_on_channels, add_signed_forms)
