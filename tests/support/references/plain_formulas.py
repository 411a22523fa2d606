"""Curves, filters and products for the field estimate's reference, in plain arithmetic."""

import math
from functools import cache
from itertools import combinations, pairwise, product


def db(ratio):
    return 10 * math.log10(ratio) if ratio > 0 else -math.inf


def watts(level_dbw):
    return 10 ** (level_dbw / 10)


def hz(record, key="frequency_mhz"):
    return round(record[key] * 1e6)


def width(radio):
    return hz(radio, "necessary_bandwidth_mhz")


def is_wide(radio):
    return width(radio) >= 1e6


def band(radio):
    return hz(radio) - width(radio) / 2, hz(radio) + width(radio) / 2


def is_real(record, key):
    return key in record and key not in record.get("assumed", [])


def along_log(points, x):
    """Linear in lg x, and held at both ends."""
    if x <= points[0][0]:
        return points[0][1]
    for (x0, y0), (x1, y1) in pairwise(points):
        if x <= x1:
            return y0 + (y1 - y0) * math.log(x / x0) / math.log(x1 / x0)
    return points[-1][1]


def down_db(curve, offset):
    points = [(point["width_mhz"] * 5e5, point["down_db"]) for point in curve]
    return 0 if abs(offset) < points[0][0] else along_log(points, abs(offset))


def mean(function, low, high, steps):
    return sum(function(low + (high - low) * (i + 0.5) / steps) for i in range(steps)) / steps


def share_db(centre, spread, window_centre, window):
    high = min(centre + spread / 2, window_centre + window / 2)
    return db((high - max(centre - spread / 2, window_centre - window / 2)) / spread)


def ways_db(coefficients):
    """20 lg of the multinomial coefficient."""
    ways = math.factorial(sum(map(abs, coefficients)))
    for c in coefficients:
        ways /= math.factorial(abs(c))
    return 2 * db(ways)


def butterworth_db(f, centre, passed, sections):
    return db(1 + max(abs(f / centre - centre / f) * centre / passed, 1e-9) ** (2 * sections))


def filter_db(link, f, tuned):
    centre = round(link.get("reject_mhz", link.get("centre_mhz", tuned / 1e6)) * 1e6)
    passed, insertion_db = hz(link, "bandwidth_mhz"), link.get("insertion_loss_db", 0)
    if link["kind"] != "notch" and f > 2.5 * centre:
        return 0
    if link["kind"] == "duplexer":
        return insertion_db + (link["rejection_db"] if 2 * abs(f - centre) <= passed else 0)
    sections = link.get("sections", 1) * (-1 if link["kind"] == "notch" else 1)
    return insertion_db + min(butterworth_db(f, centre, passed, sections), link["rejection_db"])


def trusted_filters(radio):
    links = radio.get("filters", [])
    return links if sum(filter_db(x, hz(radio), hz(radio)) for x in links) <= 10 else []


def listed_filters_db(radio, edges, kind=None):
    tried = (*edges, min(max(hz(radio), edges[0]), edges[1]))
    links = [link for link in trusted_filters(radio) if kind in (None, link["kind"])]
    return sum(min(filter_db(link, f, hz(radio)) for f in tried) for link in links)


@cache
def coefficient_sets(size):
    signed = [c for c in range(-6, 7) if c]
    every = product(range(1, 7), *[signed] * (size - 1))
    return [cs for cs in every if sum(map(abs, cs)) <= 7]


def landing_products(transmitters, rx):
    """Each product's members as (transmitter, |c|), and the share of it inside the channel."""
    for group in (*combinations(transmitters, 2), *combinations(transmitters, 3)):
        frequencies, widths = [hz(t) for t in group], [width(t) for t in group]
        channel = hz(rx), width(rx)
        for cs in coefficient_sets(len(group)):
            centre = abs(sum(c * f for c, f in zip(cs, frequencies, strict=True)))
            spread = sum(abs(c) * w for c, w in zip(cs, widths, strict=True))
            if (inside_db := share_db(centre, spread, *channel)) > -math.inf:
                yield list(zip(group, map(abs, cs), strict=True)), inside_db
