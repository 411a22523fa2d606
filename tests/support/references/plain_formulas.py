"""Curves, filters and products for the field estimate's reference, in plain arithmetic."""

import math
from functools import cache
from itertools import combinations, compress, pairwise, product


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


def noise_likeness(t):
    lacking = min(max(math.log2(1e6 / width(t)), 0), 1) ** 3
    return (1 - lacking) * watts(-40 * lacking)


def convolved_share(offset, widths, window):
    """Of flat bands convolved with one another, by their corners, in whole numbers."""

    def below(twice_x):
        corners = product((0, 1), repeat=len(widths))
        return sum(
            (-1) ** sum(at) * max(twice_x - 2 * sum(compress(widths, at)), 0) ** len(widths)
            for at in corners
        )

    middle = sum(widths) + 2 * offset
    if abs(2 * offset) >= sum(widths) + window:
        return 0
    whole = math.factorial(len(widths)) * math.prod(2 * w for w in widths)
    return (below(middle + window) - below(middle - window)) / whole


@cache
def ways_to_take(noise_like, highest_order):
    """For each signal, how often it is added and how often subtracted. Mirror images both count."""
    both = [(p, q) for p in range(8) for q in range(8 - p) if p or q]
    choices = [[pq for pq in both if is_noise or 0 in pq] for is_noise in noise_like]
    return [way for way in product(*choices) if 2 <= sum(map(sum, way)) <= highest_order]


def landing_products(transmitters, rx, highest_order=7):
    """Each product's members as (transmitter, times added, times subtracted), and its share."""
    wide = [(t,) for t in transmitters if noise_likeness(t)]
    for group in (*wide, *combinations(transmitters, 2), *combinations(transmitters, 3)):
        frequencies, widths, tuned, window = (
            [*map(hz, group)],
            [*map(width, group)],
            hz(rx),
            width(rx),
        )
        for way in ways_to_take(tuple(noise_likeness(t) > 0 for t in group), highest_order):
            centre = sum((p - q) * f for (p, q), f in zip(way, frequencies, strict=True))
            if abs(centre - tuned) > window + 7 * max(widths):
                continue
            bands = [w for pq, w in zip(way, widths, strict=True) for _ in range(sum(pq))]
            if share := convolved_share(centre - tuned, bands, window):
                yield [(t, *pq) for t, pq in zip(group, way, strict=True)], db(share)


def envelope_db(members):
    """Gaussian noise, added p times and subtracted q times, has p!·q! and C(p + q, p)² ways."""
    total = 1
    for t, p, q in members:
        likeness = noise_likeness(t)
        total *= (1 + likeness * (math.factorial(p + q) - 1)) * math.comb(p + q, p)
        total *= likeness if (p and q) or len(members) == 1 else 1
    return db(total)
