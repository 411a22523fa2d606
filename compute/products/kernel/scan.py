"""The kernel's entry point: lays the terms out, takes each as the second, and reads the totals."""

import math

import numpy as np

from compute.products.kernel import chains, counting, grids
from compute.products.kernel.shapes import (
    GATE_STEPS,
    HIGHEST_ORDER,
    NO_GATE,
    NO_KEY,
    TERM,
    TERM_BITS,
    TERM_MASK,
    Firsts,
    Grids,
    Ranking,
    Records,
    Rows,
    SearchQuery,
    SearchSignals,
    SearchTotals,
    with_sign,
)
from compute.units import Floats, Ints

# Products are counted in batches, which this many rows keep from being short.
_SPARE_ROWS = 200


def search(
    signals: SearchSignals, ranking: Ranking, question: SearchQuery
) -> tuple[Ints, Ints, Floats, Floats, Ints, Ints]:
    """Counts by order, groups, watts and cure, by mark; each transmitter's count; and the list."""
    terms = laid_out(signals, ranking)
    totals = empty_totals(terms, ranking.partners.max(), question.most)
    buckets, firsts = grids.empty_grids(terms, ranking.partners, question)
    rows = empty_rows(2 * len(ranking.partners) + _SPARE_ROWS)
    scan(terms, ranking, buckets, firsts, question, rows, totals)
    shares = np.zeros(len(signals.marked), np.int64)
    for rank, term in enumerate(ranking.terms):
        if terms[rank]["multiple"]:
            shares[signals.transmitter[term // ranking.multiples]] += totals.by_term[rank]
    listed = listed_products(signals, ranking, totals.kept)
    return totals.by_order, totals.groups, totals.watts, totals.cure_db, shares, listed


def scan(
    terms: Records,
    ranking: Ranking,
    buckets: Grids,
    firsts: Firsts,
    question: SearchQuery,
    rows: Rows,
    totals: SearchTotals,
) -> None:
    floor = math.ceil(ranking.floor * GATE_STEPS)
    for second in range(len(ranking.terms) - 2, 0, -1):
        grids.place_term(terms, buckets, second + 1)
        if second >= len(ranking.partners):
            continue
        partners, multiple = ranking.partners[second], terms[second]["multiple"]
        chains.aim_look_ups(firsts, partners, second, multiple, floor, rows)
        count, filled = chains.open_chains(buckets, partners, rows), 0
        while count:
            still_open = chains.follow_chains(terms, buckets, count, filled, rows)
            count, filled = still_open, filled + count
            if not count or filled + count > len(rows.found):
                width, gate = terms[second]["width"], terms[second]["gate"]
                found, filled = chains.screen_products(question, width, gate, filled, rows), 0
                counting.count_products(terms, question, second, found, rows, totals)


def laid_out(signals: SearchSignals, ranking: Ranking) -> Records:
    """The terms by rank. Their signals are numbered downwards, as each first appears.

    One more follows them, too weak for any product, at which the grids' stop cells point.
    """
    count = len(signals.transmitter)
    terms, place, met = np.empty(len(ranking.terms) + 1, TERM), np.zeros(count + 1, np.int64), 0
    terms[-1]["gate"], terms[-1]["width"], terms[-1]["signal"] = NO_GATE, 0, 0
    for rank, term in enumerate(terms[:-1]):
        member = ranking.terms[rank] // ranking.multiples
        multiple = ranking.terms[rank] % ranking.multiples + 1 if member < count else 0
        if not place[member]:
            met += 1
            place[member] = met
        term["multiple"], term["signal"] = multiple, place[member]
        term["gate"] = math.ceil(max(ranking.gate[rank] * GATE_STEPS, NO_GATE))
        if multiple:
            term["frequency"] = multiple * signals.frequency[member]
            term["width"] = multiple * signals.width[member]
            term["level_db"] = multiple * signals.level_db[member]
            term["highest_order"] = signals.highest_order[member]
            term["marked"] = signals.marked[signals.transmitter[member]]
        else:
            term["frequency"] = term["width"] = term["marked"] = 0
            term["level_db"], term["highest_order"] = 0.0, HIGHEST_ORDER
    for term in terms:
        term["signal"] = met - term["signal"]
    return terms


def empty_rows(count: int) -> Rows:
    room = np.zeros((9, count), np.int64)
    return Rows(room[0], room[1], room[2], room[3], room[4], room[5], room[6], room[7], room[8])


def empty_totals(terms: Records, firsts: int, most: int) -> SearchTotals:
    """With a bit for each possible group of signals.

    Every product opens with one of the `firsts` leading terms. Their signals have the highest
    numbers, and the groups of the others, which come first, need no bits.
    """
    lowest = highest = terms[0]["signal"]
    for rank in range(firsts):
        lowest = min(lowest, terms[rank]["signal"])
    first_group = lowest * (lowest - 1) * (lowest - 2) // 6
    groups = (highest + 1) * highest * (highest - 1) // 6 - first_group
    return SearchTotals(
        np.zeros((2, HIGHEST_ORDER + 1), np.int64),
        np.zeros(2, np.int64),
        np.zeros(2),
        np.full(2, -np.inf),
        np.full((2, most, 2), NO_KEY, np.int64),
        np.zeros((2, HIGHEST_ORDER + 1), np.int64),
        np.zeros(len(terms), np.int64),
        np.zeros(groups // 8 + 1, np.uint8),
        first_group,
    )


def listed_products(signals: SearchSignals, ranking: Ranking, kept: Ints) -> Ints:
    """Rows of key, signed terms, mark, three rising transmitters and their coefficients.

    The empty term comes last, with a coefficient of 0.
    """
    listed, count = np.zeros((2 * kept.shape[1], 9), np.int64), 0
    for mark in range(2):
        for entry in range(kept.shape[1]):
            key, signed = kept[mark, entry, 0], kept[mark, entry, 1]
            if key == NO_KEY:
                continue
            row, count = listed[count], count + 1
            row[0], row[1], row[2] = key, signed, mark
            for place in range(3):
                signed_term = (signed >> place * TERM_BITS) & TERM_MASK
                term = ranking.terms[signed_term >> 1]
                member, transmitter, coefficient = term // ranking.multiples, NO_KEY, 0
                if member < len(signals.transmitter):
                    transmitter = signals.transmitter[member]
                    coefficient = with_sign(term % ranking.multiples + 1, signed_term)
                while place and row[2 + place] > transmitter:
                    row[3 + place], row[6 + place] = row[2 + place], row[5 + place]
                    place -= 1
                row[3 + place], row[6 + place] = transmitter, coefficient
    return listed[:count]


ALLOCATING = (
    laid_out,
    empty_rows,
    empty_totals,
    listed_products,
    grids.width_classes,
    grids.columns_of,
    grids.empty_grids,
)
INNER = (
    scan,
    grids.lay_out_buckets,
    grids.place_term,
    counting.judge_product,
    counting.is_repeat,
    counting.keep_product,
)
INLINED = (
    chains.aim_look_ups,
    chains.open_chains,
    chains.screen_products,
    chains.kept_rows,
    chains.follow_chains,
    with_sign,
    chains.double_overlap,
    counting.count_products,
    counting.add_to_totals,
    counting.signed_terms,
    counting.group_number,
)
