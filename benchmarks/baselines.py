"""The GOST computation against NumPy enumeration, and against PyPI's intermod-library.

python -m benchmarks.baselines
"""

import time
from itertools import combinations, product

import numpy as np

from benchmarks.synthetic import synthetic_site
from benchmarks.timing import best_s
from compute import Site, assess, parse_site
from compute.assessment import Assessment
from compute.physics.selectivity import detuning_rejection_db
from compute.products.search import ProductSearch

RECEIVERS_ENUMERATED = 3


def enumerate_failures(search: ProductSearch) -> int:
    """Every product of one receiver, vectorised over the sets of transmitters."""
    failures, signed = 0, [c for c in range(-6, 7) if c]
    for size in (2, 3):
        sets = np.array(list(combinations(range(len(search.frequency)), size))).T
        frequency, width, level = search.frequency[sets], search.width[sets], search.level_db[sets]
        for vector in product(range(1, 7), *[signed] * (size - 1)):
            centre = np.abs(sum(c * row for c, row in zip(vector, frequency, strict=True)))
            band = sum(abs(c) * row for c, row in zip(vector, width, strict=True))
            high = np.minimum(centre + band / 2, search.centre + search.window / 2)
            overlap = high - np.maximum(centre - band / 2, search.centre - search.window / 2)
            lands = overlap > 0
            total_db = np.abs(vector) @ level[:, lands]
            share_db = 10 * np.log10(np.asarray(band)[lands] / overlap[lands])
            failures += int(np.count_nonzero(total_db - share_db >= -1e-9))
    return failures


def assessment_s(site: Site, method: str = "gost", **options: object) -> float:
    def afresh() -> None:
        detuning_rejection_db.cache_clear()
        assess(site, method, options)

    return best_s(afresh, repeats=5)


def against_enumeration(mix: str) -> None:
    site = parse_site(synthetic_site(mix, 100))
    ours_s, assessment, baseline_s = assessment_s(site), Assessment(site, "gost"), 0.0
    for receiver in site.receivers[:RECEIVERS_ENUMERATED]:
        study = assessment.study(receiver.id)
        assert study.search is not None
        started = time.perf_counter()
        failures = enumerate_failures(study.search)
        baseline_s += time.perf_counter() - started
        assert failures == study.result()["intermod"]["products"]
    baseline_s *= len(site.receivers) / RECEIVERS_ENUMERATED
    print(
        f"{mix}-100: all five checks {ours_s:.3f} s; enumeration {baseline_s:.0f} s, scaled from "
        f"{RECEIVERS_ENUMERATED} receivers; {baseline_s / ours_s:.0f} times faster"
    )


def against_intermod_library(order: int, turns: int) -> None:
    """The library only lists frequencies; it matches no receiver and computes no level."""
    try:
        from intermod_library.intermod_library import intermod_table
    except ImportError:
        print("intermod-library is not installed; `make benchmark` installs it")
        return
    site = parse_site(synthetic_site("vhf", 200))
    frequencies_mhz = [transmitter.frequency_mhz for transmitter in site.transmitters]
    intermod_table(frequencies_mhz[:5], order, 146, 174)

    def products_alone() -> object:
        assessment = Assessment(site, "gost", {"max_order": order})
        return [assessment.study(receiver.id).tally for receiver in site.receivers]

    def one_turn() -> tuple[float, float, float]:
        return (
            best_s(lambda: intermod_table(frequencies_mhz, order, 146, 174), repeats=1),
            best_s(products_alone, repeats=5),
            assessment_s(site, max_order=order),
        )

    theirs_s, search_s, whole_s = np.median([one_turn() for _ in range(turns)], axis=0)
    print(
        f"vhf-200, order {order}: intermod-library {theirs_s:.1f} s; our products with levels "
        f"{search_s:.3f} s, {theirs_s / search_s:.0f} times faster; all five checks "
        f"{whole_s:.3f} s, {theirs_s / whole_s:.0f} times faster"
    )


def course_against_gost(mix: str, stations: int) -> None:
    site = parse_site(synthetic_site(mix, stations))
    ratio = assessment_s(site, "course") / assessment_s(site)
    print(f"{mix}-{stations}: the course takes {ratio:.2f} of GOST's time")


def main() -> None:
    for mix in ("mixed", "vhf"):
        against_enumeration(mix)
        course_against_gost(mix, 100)
        course_against_gost(mix, 300)
    against_intermod_library(3, turns=5)
    against_intermod_library(5, turns=1)


if __name__ == "__main__":
    main()
