"""The hash grids in which a product's third term is found by its frequency."""

import math

import numpy as np

from compute.products.kernel.shapes import (
    GATE_STEPS,
    GRID,
    NO_GATE,
    SMALL_GATES_UP_TO,
    Firsts,
    Grids,
    Records,
    SearchQuery,
    with_sign,
)
from compute.units import Ints

_MOST_BUCKETS = 1 << 17
_MOST_GRIDS = 32


def width_classes(terms: Records, window: int, used: int) -> tuple[Ints, Records]:
    """Sort terms into classes a factor of eight apart, and give the widest look-up of each.

    A pair uses the grid of its wider term, so a narrow pair does not wade through the wide
    buckets that a broadband carrier needs.
    """
    grid_of, widest = np.zeros(used, np.int64), np.zeros(_MOST_GRIDS, np.int64)
    narrowest, count = 1 << 62, 0
    for term in range(used):
        if terms[term]["width"]:
            narrowest = min(narrowest, 2 * terms[term]["width"] + window)
    for term in range(used):
        span, grid = 2 * terms[term]["width"] + window, 0
        while span >> 3 * (grid + 1) >= narrowest:
            grid += 1
        grid_of[term], count = grid, max(count, grid + 1)
        widest[grid] = max(widest[grid], span, 1)
    layout = np.empty(count, GRID)
    for grid in range(count):
        layout[grid]["widest"] = widest[grid]
    return grid_of, layout


def empty_grids(terms: Records, partners: Ints, question: SearchQuery) -> tuple[Grids, Firsts]:
    """Room for every term. Each bucket ends in a stop cell, and fills from there backwards."""
    grid_of, layout = width_classes(terms, question.window, len(partners))
    buckets = lay_out_buckets(terms, layout, partners.sum())
    strongest = np.full(buckets, -SMALL_GATES_UP_TO - 1, np.int16)
    head, stop = np.zeros(buckets, np.int32), len(terms) - 1
    wanted = np.zeros(4 * stop, np.int64)
    for entry in range(4 * stop):
        third = with_sign(terms[entry >> 2]["frequency"], entry >> 1)
        wanted[entry] = with_sign(question.centre - third, entry)
    counting = Grids(layout, wanted, strongest, head, head[:0])
    for rank in range(2, stop):
        place_term(terms, counting, rank)
    # An empty bucket is never opened, and gets no stop cell.
    end = 0
    for bucket in range(buckets):
        end += int(head[bucket] < 0) - head[bucket]
        head[bucket] = end - 1
    grids = Grids(layout, wanted, strongest, head, np.full(end, 4 * stop, np.int32))
    return grids, columns_of(terms, layout, grid_of, question)


def columns_of(terms: Records, layout: Records, grid_of: Ints, question: SearchQuery) -> Firsts:
    table = np.zeros((7, len(grid_of)), np.int64)
    firsts = Firsts(table[0], table[1], table[2], table[3], table[4], table[5], table[6])
    for rank, number in enumerate(grid_of):
        term, grid = terms[rank], layout[number]
        firsts.frequency[rank], firsts.gate[rank] = term["frequency"], term["gate"]
        firsts.room[rank] = term["highest_order"] - term["multiple"]
        firsts.share[rank] = NO_GATE
        if question.by_threshold and min(term["width"], question.window) > 0:
            # Two widths add up to at least twice their geometric mean.
            half_db = 5 * math.log10(2 * term["width"] / question.window)
            firsts.share[rank] = math.floor(half_db * GATE_STEPS)
        firsts.shift[rank], firsts.mask[rank] = grid["shift"], grid["mask"]
        firsts.start[rank] = grid["start"]
    return firsts


def lay_out_buckets(terms: Records, layout: Records, pairs: int) -> int:
    """Give each grid its buckets, and say how many there are in all."""
    entries, total_width, start = 2 * len(terms), 0, 0
    for term in terms:
        total_width += 2 * term["width"]
    # Finer buckets speed up look-ups but cost insertions, which only many look-ups repay.
    affordable, per_look_up = max(entries, pairs), min(max(pairs // entries, 1), 8)
    for grid in layout:
        if grid["widest"] == 0:
            continue
        shift = 0
        while (per_look_up << shift) < grid["widest"] or (total_width >> shift) > affordable:
            shift += 1
        insertions = entries + ((total_width + entries * grid["widest"]) >> shift)
        buckets = 16
        while buckets < min(4 * insertions, pairs, _MOST_BUCKETS):
            buckets *= 2
        grid["shift"], grid["mask"], grid["start"] = shift, buckets - 1, start
        start += buckets
    return start


def place_term(terms: Records, grids: Grids, rank: int) -> None:
    """Push a term's entries onto every bucket from which a look-up could reach them.

    While the grids have no cells, this only counts the room that each bucket needs.
    """
    head, cells, term = grids.head, grids.cells, terms[rank]
    gate = min(max(term["gate"], -SMALL_GATES_UP_TO), SMALL_GATES_UP_TO)
    for grid in grids.layout:
        if grid["widest"] == 0:
            continue
        shift, mask, start = grid["shift"], grid["mask"], grid["start"]
        reach = (term["width"] + grid["widest"] + 1) // 2
        for entry in range(4 * rank, 4 * rank + (4 if term["multiple"] else 2)):
            pair = grids.wanted[np.uint64(entry)]
            low = max(pair - reach, 0) >> shift
            for place in range(low, min((pair + reach) >> shift, low + mask) + 1):
                bucket = np.uint64(start + (place & mask))
                head[bucket] -= 1
                if len(cells):
                    cells[np.uint64(head[bucket])] = entry
                    grids.strongest[bucket] = gate
