"""Finds the products of one second term that may count."""

import numpy as np

from compute.products.kernel.shapes import (
    CELL_BITS,
    ENTRY_BITS,
    GATE_STEPS,
    NO_GATE,
    SMALL_GATES_UP_TO,
    Firsts,
    Grids,
    Records,
    Rows,
    SearchQuery,
)
from compute.units import Ints

# Three gates that add up to i stand for a power ratio from entry i to _RATIO_SPAN times that. The
# last entry outweighs the share of any band that overlaps at all.
_HIGHEST_SUM = 160 * GATE_STEPS
_RATIOS = 10 ** ((np.arange(_HIGHEST_SUM + 1) - 3.5) / GATE_STEPS / 10)
_RATIO_SPAN = 10 ** (4 / GATE_STEPS / 10)
# The look-ups of this many first terms are the bits of one word. Its powers of two all differ
# modulo 67, which finds the lowest bit without a loop.
_FIRSTS_PER_WORD = 31
_BIT_OF_REMAINDER = np.zeros(67, np.int64)
_BIT_OF_REMAINDER[2 ** np.arange(63) % 67] = np.arange(63)
_CELL_MASK = (1 << CELL_BITS) - 1


def aim_look_ups(
    firsts: Firsts, count: int, second: int, multiple: int, floor: int, rows: Rows
) -> None:
    """Find the buckets of a second term with each of the `count` leading ones."""
    frequency, floor = firsts.frequency[second], floor - firsts.gate[second]
    own_shift, own_mask, own_start = firsts.shift[second], firsts.mask[second], firsts.start[second]
    own_share = firsts.share[second]
    pairs, buckets, needed = rows.pair, rows.bucket, rows.needed
    for first in range(count):
        shift, mask, start = firsts.shift[first], firsts.mask[first], firsts.start[first]
        # The grids of wider terms start later.
        if start < own_start:
            shift, mask, start = own_shift, own_mask, own_start
        total = firsts.frequency[first] + frequency
        difference = abs(firsts.frequency[first] - frequency)
        pairs[2 * first], pairs[2 * first + 1] = total, difference
        buckets[2 * first] = start + ((total >> (shift & 63)) & mask)
        buckets[2 * first + 1] = start + ((difference >> (shift & 63)) & mask)
        gate = floor - firsts.gate[first] + max(firsts.share[first] + own_share, 0)
        needed[first] = gate if multiple <= firsts.room[first] else -NO_GATE


def open_chains(grids: Grids, firsts: int, rows: Rows) -> int:
    """Fill `rows.chains` with the look-ups whose strongest third term is strong enough."""
    strongest, buckets, needed, count = grids.strongest, rows.bucket, rows.needed, 0
    for leading in range(0, firsts, _FIRSTS_PER_WORD):
        strong, last = 0, min(firsts, leading + _FIRSTS_PER_WORD) - 1
        for first in range(last, leading - 1, -1):
            gate = max(needed[np.uint64(first)], -SMALL_GATES_UP_TO)
            strong += strong + int(strongest[np.uint64(buckets[np.uint64(2 * first + 1)])] >= gate)
            strong += strong + int(strongest[np.uint64(buckets[np.uint64(2 * first)])] >= gate)
        while strong:
            look_up = 2 * leading + _BIT_OF_REMAINDER[np.uint64(strong & -strong) % np.uint64(67)]
            cell = np.int64(grids.head[np.uint64(buckets[np.uint64(look_up)])])
            rows.chains[np.uint64(count)] = look_up << CELL_BITS | cell
            strong, count = strong & (strong - 1), count + 1
    return count


def follow_chains(terms: Records, grids: Grids, count: int, filled: int, rows: Rows) -> int:
    """Add a product from each open chain to the `filled` rows. Gives how many chains stay open."""
    chains, cells = rows.chains, grids.cells
    for chain in range(np.uint64(count)):
        look_up, cell = chains[chain] >> CELL_BITS, chains[chain] & _CELL_MASK
        entry, after = np.uint64(cells[np.uint64(cell)]), np.uint64(cells[np.uint64(cell + 1)])
        first, third = terms[np.uint64(look_up >> 1)], terms[entry >> np.uint64(2)]
        row = np.uint64(filled) + np.uint64(chain)
        rows.found[row] = look_up << ENTRY_BITS | np.int64(entry)
        rows.offset[row] = rows.pair[np.uint64(look_up)] - grids.wanted[entry]
        rows.width[row] = first["width"] + third["width"]
        rows.gate[row] = first["gate"] + third["gate"]
        goes_on = terms[after >> np.uint64(2)]["gate"] >= rows.needed[np.uint64(look_up >> 1)]
        chains[chain] = (chains[chain] + 1) | (int(goes_on) - 1)
    return kept_rows(chains, count)


def screen_products(question: SearchQuery, width: int, gate: int, count: int, rows: Rows) -> int:
    """Keep the rows of `found` that may count, and mark those that surely fail."""
    found, window = rows.found, question.window
    for row in range(np.uint64(count)):
        offset, band = abs(rows.offset[row]), rows.width[row] + width
        overlap = double_overlap(offset, band, window)
        lowest_ratio = _RATIOS[np.uint64(min(max(rows.gate[row] + gate, 0), _HIGHEST_SUM))]
        may_count, surely_fails = overlap >= 0, False
        if question.by_threshold:
            may_count = lowest_ratio * overlap * _RATIO_SPAN > 2 * band
            # A sum that may be negative is left to be judged.
            surely_fails = (lowest_ratio * overlap >= 2 * band) & (offset < question.centre)
        found[row] = found[row] << 1 | int(surely_fails) | (int(may_count) - 1)
    return kept_rows(found, count)


def kept_rows(column: Ints, count: int) -> int:
    """Close the gaps left by the rows that were set to −1, and give the number of the others."""
    kept = 0
    for row in range(np.uint64(count)):
        value = column[np.uint64(kept)] = column[row]
        kept += int(value >= 0)
    return kept


def double_overlap(offset: int, band: int, window: int) -> int:
    """Twice the part of a band inside the window, which keeps half-widths whole.

    `offset` is the distance between their centres.
    """
    return min(band + window - 2 * offset, 2 * min(band, window))
