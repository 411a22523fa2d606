"""The inner loops of the sum of products that one signal takes part in, on each of many channels.

The levels are those of `summing_kernel`. As in `sweep_kernel`, each pair of fixed signals is solved
for the channels that complete it. Plain Python that Numba compiles unchanged.
"""

import math
from typing import NamedTuple

from compute.products.summing_kernel import SumQuery, SumSignals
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
    """By channel. A row of `strongest` is a stage, two fixed signals and three coefficients."""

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
    signed: tuple[int, int, int],
) -> None:
    """The channels on which side·(c·x + a·first + b·second) overlaps the window."""
    (pattern, row, first, second), (side, a, b) = place, signed
    c, origin, window = question.patterns[pattern, 0], stages.copies[0], question.window
    frequency, width, bonus_db = signals.frequency, signals.width, signals.bonus_db
    at_origin = c * frequency[origin] + a * frequency[first] + b * frequency[second]
    band = c * width[origin] + abs(a) * width[first] + abs(b) * width[second]
    reach, stride, middle = (
        (band + window) // 2,
        c * stages.step,
        side * question.centre - at_origin,
    )
    head_dbw = levels.base_dbw[row] + question.weight_db[pattern]
    head_dbw += bonus_db[origin, c] + bonus_db[first, abs(a)] + bonus_db[second, abs(b)]
    last = min((middle + reach) // stride, len(stages.copies) - 1)
    for k in range(max(0, -((reach - middle) // stride)), last + 1):
        total = side * (at_origin + k * stride)
        overlap = min(band + window - 2 * abs(total - question.centre), 2 * min(band, window))
        # A sum of zero is met from both sides, and is one product.
        if overlap <= 0 or total < 0 or (total == 0 and side < 0):
            continue
        stage = stages.copies[k] if stages.stage[row] == OWN_STAGE else stages.stage[row]
        first_db = 0.0 if first == stages.own[row] else stages.gain_db[stage, first]
        second_db = stages.gain_db[stage, second] if b else first_db
        swept_db = stages.swept_db[row, k]
        made_dbw = head_dbw + c * swept_db + abs(a) * first_db + abs(b) * second_db
        weakest_dbw = levels.reference_dbw[row] + min(swept_db, first_db, second_db)
        out_db = levels.swept_out_db[k] if levels.varies[row] else levels.out_db[row]
        level_dbw = min(made_dbw, weakest_dbw) + out_db
        if not level_dbw >= sums.floor_dbw:
            continue
        level_dbw -= _DB_PER_NEPER * math.log(2 * band / overlap)
        if level_dbw >= sums.floor_dbw:
            sums.watts[k] += math.exp(level_dbw / _DB_PER_NEPER)
        if level_dbw > sums.strongest_dbw[k]:
            sums.strongest_dbw[k] = level_dbw
            for column, value in enumerate((stage, first, second, side * c, side * a, side * b)):
                sums.strongest[k, column] = value


def add_signed_forms(
    signals: SumSignals,
    stages: SweptStages,
    levels: StageLevels,
    question: SumQuery,
    sums: ChannelSums,
    place: tuple[int, int, int, int],
) -> None:
    pattern, _, first, second = place
    c, a, b = question.patterns[pattern]
    frequency, width, origin = signals.frequency, signals.width, stages.copies[0]
    reach = (c * width[origin] + a * width[first] + b * width[second] + question.window) // 2
    lowest, highest = c * frequency[origin] - reach, c * frequency[stages.copies[-1]] + reach
    for signs in range(4 if b else 2):
        signed_a, signed_b = a * (1 - 2 * (signs & 1)), b * (1 - (signs & 2))
        pair = signed_a * frequency[first] + signed_b * frequency[second]
        for side in (1, -1):
            if lowest <= side * question.centre - pair <= highest:
                add_on_channels(
                    signals, stages, levels, question, sums, place, (side, signed_a, signed_b)
                )


def sum_on_channels(
    signals: SumSignals,
    stages: SweptStages,
    levels: StageLevels,
    question: SumQuery,
    sums: ChannelSums,
) -> None:
    """A pattern is the |c| of the swept signal, then of the first and of the second fixed one."""
    count, present = stages.ranked.shape[1], signals.present
    most_bonus_db = [signals.bonus_db[:, c].max() for c in range(signals.bonus_db.shape[1])]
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
            needed_db -= most_bonus_db[a] + most_bonus_db[b] + most_bonus_db[c]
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
