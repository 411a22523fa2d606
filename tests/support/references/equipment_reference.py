"""Typical equipment for the field estimate's reference, from docs/typical-cards.md.

It knows the radios of the random sites: narrow ones, and digital ones 1.4 MHz wide, on no dish
unless `on_dish` says so. Frequencies are in hertz, and a case is 0, 1 or 2 from best to worst.
"""

import math
from typing import NamedTuple

from tests.support.references.plain_formulas import (
    along_log,
    band,
    butterworth_db,
    hz,
    is_wide,
    width,
)

# Uplinks and downlinks in MHz, in the order in which they count.
BANDS = [
    *((1920, 1980, 2110, 2170), (1710, 1785, 1805, 1880), (2500, 2570, 2620, 2690)),
    *((880, 915, 925, 960), (832, 862, 791, 821), (703, 748, 758, 803)),
    *((452.5, 457.5, 462.5, 467.5), (2570, 2620) * 2, (2300, 2400) * 2, (3300, 3800) * 2),
    *((1850, 1910, 1930, 1990), (824, 849, 869, 894), (1850, 1915, 1930, 1995)),
    *((1710, 1780, 2110, 2200), (1880, 1920) * 2, (2496, 2690) * 2, (3300, 4200) * 2),
]
KEYS = ("blocking_range_db", "intermod_range_db", "spurious_range_db", "selectivity_db")
LEAST_DB = {
    "land mobile": (84, 70, 70, 60),
    "air band": (80, 70, 70, 60),
    "cellular": (None, None, 70, 45),
    "relay": (55, 40, 60, 50),
    "satellite": (30, 25, 40, 30),
}


class Station(NamedTuple):
    own: tuple
    paired: tuple
    belonging: float


def beyond(edges, f):
    return max(edges[0] - f, f - edges[1], 0)


def station(radio, is_receiver, on_dish=False):
    halves = [([1e6 * f for f in row[:2]], [1e6 * f for f in row[2:]]) for row in BANDS]
    halves = halves if is_receiver else [pair[::-1] for pair in halves]
    own, paired = min(halves, key=lambda pair: beyond(pair[0], hz(radio)))
    belonging = max(1 - beyond(own, hz(radio)) / (0.005 * hz(radio)), 0)
    own = min(own[0], band(radio)[0]), max(own[1], band(radio)[1])
    return Station(own, paired, belonging if is_wide(radio) and not on_dish else 0)


def skirt_and_nearness(inside, f):
    """The filter's skirt, and how near a frequency is to the other half of an FDD band."""
    (low, high), paired = inside.own, inside.paired
    gap, skirt = max(paired[0] - high, low - paired[1]), 0.012 * (low + high) / 2
    if gap <= 0:
        return skirt, 0
    skirt = min(skirt, gap)
    return skirt, max(1 - beyond(paired, f) / skirt, 0) ** 2


def band_filter_db(inside, f, case, is_receiver=False):
    skirt, nearness = skirt_and_nearness(inside, f)
    shape = min(beyond(inside.own, f) / skirt, 1) ** 2
    required_db = 28 * min(max((beyond(inside.own, f) - 15e6) / 5e6, 0), 1) * is_receiver
    return inside.belonging * max(
        (110, 90, 0)[case] * shape, 100 * min(shape, nearness), required_db
    )


def nearest(f, edges):
    return min(max(f, edges[0]), edges[1])


def noise_taken_db(t, inside, rx, per_hz_dbc, case, is_real):
    """What the output network, the band filter and the standard take from a noise floor."""
    taken_db, f = 0, nearest(hz(t), band(rx))
    if "noise_floor" not in t:
        taken_db = min(butterworth_db(hz(rx), hz(t), 0.3 * hz(t), 2), (30, 20, 0)[case])
    if is_real:
        reach = hz(t["noise_floor"][-1], "offset_mhz")
        end = nearest(f, (hz(t) - reach, hz(t) + reach))
        left = [band_filter_db(inside, f, c) - band_filter_db(inside, end, c) for c in range(3)]
        return max(0, *left[case:])
    off_mhz = max(abs(f - hz(t)) - width(t) / 2, 0) / 1e6
    far_db = (2 if hz(t) < 1e9 else 11) * min(max(off_mhz - 9, 0), 1)
    limit_dbm = -7 - 7 * min(off_mhz / 5, 1) - far_db
    limit_dbm += (-96 - limit_dbm) * skirt_and_nearness(inside, f)[1]
    over_db = per_hz_dbc - taken_db + t["power_dbw"] + 80 - limit_dbm
    return taken_db + max(band_filter_db(inside, f, case), over_db * inside.belonging)


def kind_and_misfit(rx, on_dish):
    mhz = hz(rx) / 1e6
    if on_dish and 3400 <= mhz <= 4200:
        return "satellite", 0
    if is_wide(rx) and 450 <= mhz <= 4200 and not on_dish:
        return "cellular", 1 - max(station(rx, side).belonging for side in (True, False))
    if is_wide(rx) or mhz >= 1350:
        return "relay", min(max(math.log2(1350 / mhz), 0), 1)
    return "air band" if 117.975 <= mhz <= 137 else "land mobile", max(math.log2(mhz / 960), 0)


def range_db(rx, key, case, on_dish):
    (kind, misfit), at = kind_and_misfit(rx, on_dish), KEYS.index(key)
    least_db, spread_db = LEAST_DB[kind][at], (16, 11, 0) if at == 0 else (10, 5, -6)
    if least_db is None:
        least_db = (-77.7, -83.6)[at] - rx["sensitivity_dbw"]
        spread_db = (spread_db, (10, 5, 0))[at]
    else:
        if kind == "relay" and is_wide(rx) and at < 2:
            least_db = max(least_db, (-73, -82)[at] - rx["sensitivity_dbw"])
        least_db = min(least_db, rx.get(key, math.inf))
    return least_db + spread_db[case] + misfit * (15, 0, -25)[case]


def blocking_by_offset_db(rx, offset, on_dish):
    if kind_and_misfit(rx, on_dish)[0] not in ("land mobile", "air band"):
        return 0
    return along_log([(50e3, -15), (500e3, 0)], max(offset, 1))


def credit_db(rx, whole_db, offset, belonging):
    """The part of an input filter that counts against blocking."""
    ratio = max(offset / min(5e6, 0.05 * hz(rx)), 1)
    return belonging * whole_db + (1 - belonging) * min(whole_db, 60 * math.log10(ratio))
