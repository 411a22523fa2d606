"""The spans of the way between two sockets, in plain numbers. It shares no code with `compute`.

`case` is 0, 1 or 2 for the best, the typical and the worst. Frequencies are in hertz.
"""

import math
from itertools import pairwise

from tests.support.references.plain_formulas import butterworth_db, db, hz, trusted_filters

BANDS_MHZ = [(66, 86), (87.5, 108), (118, 136), (138, 174), (176, 240), (380, 470), (474, 690)]
BANDS_MHZ += [(698, 960), (1164, 1610), (1710, 2690), (3300, 4200)]


def within(value, low, high):
    return min(max(value, low), high)


def usual_band(f):
    mhz = f / 1e6
    if not 50 < mhz < 5000:
        return f / 1.05, f * 1.05
    knots = [(edge, band) for band in BANDS_MHZ for edge in band]
    knots = [(50, (50 / 1.05, 50 * 1.05)), *knots, (5000, (5000 / 1.05, 5000 * 1.05))]
    (a, first), (b, second) = next((p, q) for p, q in pairwise(knots) if p[0] <= mhz <= q[0])
    way = math.log(mhz / a) / math.log(b / a)
    return tuple(1e6 * x * (y / x) ** way for x, y in zip(first, second, strict=True))


def band_of(site, antenna):
    radios = [r for r in site["transmitters"] + site["receivers"] if r["antenna"] == antenna["id"]]
    lows, highs = zip(*(usual_band(hz(radio)) for radio in radios), strict=True)
    return min(lows), max(highs)


def mismatch_db(site, antenna, f, case):
    """Of an antenna without a band."""
    low, high = band_of(site, antenna)
    if f >= low:
        return (30, 10, 0)[case] * within(math.log10(f / high), 0, 1)
    loss_db = (60, 40, 0)[case] * min(math.log10(low / f), 1)
    cut_off = low * (0.8, 0.6, 0)[case]
    if antenna["gain_dbi"] < 25 or f >= cut_off:
        return loss_db
    waveguide_db = 54.6 * (2, 1)[case] * math.sqrt(1 - (f / cut_off) ** 2)
    return max(loss_db, waveguide_db * within(low / 2e9 - 1, 0, 1))


def gain_dbi(site, antenna, f, case):
    """Of an antenna of up to 10 dBi without a band: Annex Б gives it −3 dBi, except at worst."""
    part = min(abs(f / within(f, *band_of(site, antenna)) - 1) / 0.1, 1) if case < 2 else 0
    share = 0.5 if case == 1 and f > band_of(site, antenna)[1] else 1
    return antenna["gain_dbi"] - share * (3 * part**2 - 2 * part**3) * (antenna["gain_dbi"] + 3)


def in_free_space_db(site, a, b, f, case):
    """Between antennas without patterns, too near for the ground to count."""
    metres = math.dist(*([end[key] for key in ("x_m", "y_m", "h_m")] for end in (a, b)))
    loss_db = -27.55 + 2 * db(f / 1e6 * metres)
    loss_db += sum(mismatch_db(site, end, f, case) - gain_dbi(site, end, f, case) for end in (a, b))
    return loss_db + (4, 0, -3)[case] + (6, 0, -3)[case] * within(math.log10(metres / 100), 0, 1)


def unplaced_db(site, a, b, f, ratio, case):
    """`ratio` is that of the two radios' frequencies."""
    table = (95, 75, 50) if max(a["gain_dbi"], b["gain_dbi"]) >= 25 else (70, 50, 25)
    other_band_db = (20, 15, 0)[case] * within((max(ratio, 1 / ratio) - 1.15) / 0.3, 0, 1)
    return table[case] + max(other_band_db, sum(mismatch_db(site, end, f, case) for end in (a, b)))


def stop_band_db(radio, edges, case):
    """What its band-pass and duplexer filters reject of a band beyond 2.5 times their frequency."""
    loss_db = 0
    for link in trusted_filters(radio):
        centre = hz(link, "reject_mhz") if "reject_mhz" in link else hz(radio)
        if link["kind"] == "notch" or edges[1] <= 2.5 * centre:
            continue
        faded = min((edges[1] / (2.5 * centre) - 1) / 0.1, 1)
        loss_db += link.get("insertion_loss_db", 0) * (1 - faded)
        if link["kind"] == "band_pass":
            shape_db = butterworth_db(edges[0], centre, hz(link, "bandwidth_mhz"), link["sections"])
            off = min(abs(within(n * centre, *edges) / (n * centre) - 1) for n in range(3, 99, 2))
            kept = (1, 0.2 + 0.4 * min(off / 0.05, 1), 0)[case]
            loss_db += min(shape_db, link["rejection_db"]) * (1 - faded + faded * kept)
    return loss_db
