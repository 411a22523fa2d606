"""Judges the products that were found, and adds those that count to the totals."""

import math

import numpy as np

from compute.products.kernel.chains import double_overlap
from compute.products.kernel.shapes import (
    ENTRY_BITS,
    GATE_STEPS,
    STEPS_PER_DB,
    TERM_BITS,
    TERM_MASK,
    Records,
    Rows,
    SearchQuery,
    SearchTotals,
    with_sign,
)
from compute.units import EQUAL_WITHIN_DB, Ints

_DB_PER_NEPER = 10 / math.log(10)
_ORDER_BITS = 5


def count_products(
    terms: Records, question: SearchQuery, rank: int, count: int, rows: Rows, totals: SearchTotals
) -> None:
    found, groups, second, counted = rows.found, rows.group, terms[rank], 0
    signal, multiple, highest_order = second["signal"], second["multiple"], second["highest_order"]
    gate, marked = second["gate"], second["marked"]
    for row in range(np.uint64(count)):
        surely_fails, look_up = found[row] & 1, found[row] >> ENTRY_BITS + 1
        entry = (found[row] >> 1) & ((1 << ENTRY_BITS) - 1)
        first, third = terms[np.uint64(look_up >> 1)], terms[np.uint64(entry >> 2)]
        if (
            first["signal"] == signal
            or third["signal"] == signal
            or first["signal"] == third["signal"]
        ):
            continue
        order = first["multiple"] + multiple + third["multiple"]
        if order > min(first["highest_order"], highest_order, third["highest_order"]):
            continue
        mark = first["marked"] | marked | third["marked"]
        is_only_counted = (
            surely_fails == 1
            and first["multiple"] * multiple > 0
            and first["gate"] + gate + third["gate"] < totals.bar[np.uint64(mark), np.uint64(order)]
        )
        if not is_only_counted and not judge_product(
            terms, question, signed_terms(terms, look_up, rank, entry), totals
        ):
            continue
        ranks = (look_up >> 1) << TERM_BITS | entry >> 2
        found[np.uint64(counted)] = (ranks << _ORDER_BITS | order) << 1 | mark
        groups[np.uint64(counted)] = group_number(first["signal"], signal, third["signal"])
        counted += 1
    add_to_totals(counted, rows, totals)
    totals.by_term[rank] += counted


def add_to_totals(count: int, rows: Rows, totals: SearchTotals) -> None:
    """A row of `found` now has the first and third terms, the order and the mark."""
    seen, new_groups, new_marked = totals.seen_groups, 0, 0
    for row in range(np.uint64(count)):
        product, group = rows.found[row], rows.group[row] - totals.first_group
        mark, order = product & 1, (product >> 1) & ((1 << _ORDER_BITS) - 1)
        ranks = product >> _ORDER_BITS + 1
        totals.by_order[np.uint64(mark), np.uint64(order)] += 1
        totals.by_term[np.uint64(ranks >> TERM_BITS)] += 1
        totals.by_term[np.uint64(ranks & TERM_MASK)] += 1
        byte = np.int64(seen[np.uint64(group >> 3)])
        seen[np.uint64(group >> 3)] = byte | 1 << (group & 7)
        is_new = 1 - ((byte >> (group & 7)) & 1)
        new_groups, new_marked = new_groups + is_new, new_marked + (is_new & mark)
    totals.groups[0] += new_groups - new_marked
    totals.groups[1] += new_marked


def signed_terms(terms: Records, look_up: int, second: int, entry: int) -> int:
    first, is_difference, is_negated = look_up >> 1, look_up & 1, entry & 1
    # In a difference, the lower of the two is the negative one.
    is_lower = int(terms[np.uint64(first)]["frequency"] < terms[np.uint64(second)]["frequency"])
    signed_first = 2 * first + ((is_difference & is_lower) ^ is_negated)
    signed_second = 2 * second + ((is_difference & (1 - is_lower)) ^ is_negated)
    return (signed_first << TERM_BITS | signed_second) << TERM_BITS | entry >> 1


def judge_product(terms: Records, question: SearchQuery, signed: int, totals: SearchTotals) -> bool:
    """Whether a product counts by its exact figures, which go into the cure, power and list."""
    signed_a, signed_b = signed >> 2 * TERM_BITS, (signed >> TERM_BITS) & TERM_MASK
    a, b = terms[np.uint64(signed_a >> 1)], terms[np.uint64(signed_b >> 1)]
    c = terms[np.uint64((signed & TERM_MASK) >> 1)]
    total = with_sign(a["frequency"], signed_a) + with_sign(b["frequency"], signed_b)
    total += with_sign(c["frequency"], signed)
    if is_repeat(total, a["multiple"] == 0, signed_a & 1, b["multiple"] == 0, signed_b & 1):
        return False
    order = a["multiple"] + b["multiple"] + c["multiple"]
    mark = a["marked"] | b["marked"] | c["marked"]
    score_db = a["level_db"] + b["level_db"] + c["level_db"]
    if question.by_threshold:
        band = a["width"] + b["width"] + c["width"]
        overlap = double_overlap(abs(total - question.centre), band, question.window)
        score_db -= _DB_PER_NEPER * math.log(2 * band / overlap)
        if score_db < -EQUAL_WITHIN_DB:
            return False
        totals.cure_db[mark] = max(totals.cure_db[mark], score_db / order)
    else:
        score_db += question.weight_db[a["multiple"], b["multiple"], c["multiple"]]
        totals.watts[mark] += math.exp(score_db / _DB_PER_NEPER)

    order_key, after = order * question.key_per_order, (question.after_key, question.after_terms)
    key = order_key - int(score_db * STEPS_PER_DB)
    if key <= totals.kept[mark, 0, 0] and (key, signed) > after:
        keep_product(totals.kept, mark, key, signed)
    if question.by_threshold:
        listed_from_db = (order_key - totals.kept[mark, 0, 0]) / STEPS_PER_DB
        bar_db = min(listed_from_db, order * totals.cure_db[mark])
        totals.bar[mark, order] = int(bar_db * GATE_STEPS) - 1
    return True


def is_repeat(total: int, a_is_empty: bool, a_sign: int, b_is_empty: bool, b_sign: int) -> bool:
    """Whether this is the negative of a vector that is counted, or an empty term's other sign."""
    if total < 0 or (a_is_empty and a_sign == 1) or (b_is_empty and b_sign == 1):
        return True
    return total == 0 and (b_sign if a_is_empty else a_sign) == 1


def group_number(first: int, second: int, third: int) -> int:
    """A different number for each set of three different signals."""
    high, low = max(first, second, third), min(first, second, third)
    middle = first + second + third - high - low
    sixfold = high * (high - 1) * (high - 2) + 3 * middle * (middle - 1)
    return np.int64(np.uint64(sixfold) // np.uint64(6)) + low


def keep_product(kept: Ints, mark: int, key: int, signed: int) -> None:
    """Offer a product to a full max-heap of (key, signed terms), which keeps the lowest."""
    offered, size = (key, signed), kept.shape[1]
    if offered > (kept[mark, 0, 0], kept[mark, 0, 1]):
        return
    parent, child = 0, 1
    while child < size:
        right = min(child + 1, size - 1)
        larger = (kept[mark, child, 0], kept[mark, child, 1])
        if (kept[mark, right, 0], kept[mark, right, 1]) > larger:
            child, larger = right, (kept[mark, right, 0], kept[mark, right, 1])
        if offered > larger:
            break
        kept[mark, parent, 0], kept[mark, parent, 1] = larger
        parent, child = child, 2 * child + 1
    kept[mark, parent, 0], kept[mark, parent, 1] = offered
