"""The computation alone, beside that of release 1.0, which must find as many products.

That release made no reservations, so today's code is timed with and without them.

python -m benchmarks.against_release [SITE.json …]
"""

import json
import sys
from pathlib import Path

from benchmarks.release import COMMIT, TODAY, call_in, released_tree
from benchmarks.synthetic import Document, synthetic_site

CASES = [
    ("vhf", 300, "gost"),
    ("vhf", 100, "gost"),
    ("mixed", 20, "gost"),
    ("mixed", 100, "gost"),
    ("mixed", 300, "gost"),
    ("mixed", 1000, "gost"),
    ("cellular", 60, "gost"),
    ("mixed", 300, "course"),
    ("vhf", 300, "course"),
    ("mixed", 100, "group"),
]
TURNS = 2


def timed_assessment(document: Document, method: str, how: Document) -> tuple[float, int]:
    """The best time in a few seconds of runs, of which the first loads the kernel; the products."""
    import gc
    import time

    from compute import parse_site
    from compute.assessment import Assessment

    gc.set_threshold(50_000)  # as the command of either version does
    site, times_s = parse_site(document), list[float]()
    while len(times_s) < 2 or (sum(times_s[1:]) < 2 and len(times_s) < 8):
        started = time.perf_counter()
        result = Assessment(site, method, **how).run()
        times_s.append(time.perf_counter() - started)
    return min(times_s), sum(receiver["intermod"]["products"] for receiver in result["receivers"])


def compare(document: Document, method: str) -> None:
    ways = [(released_tree(), {}), (TODAY, {}), (TODAY, {"looks_for_doubts": False})]
    turns = [
        [call_in(tree, timed_assessment, document, method, how) for tree, how in ways]
        for _ in range(TURNS)
    ]
    (then_s, then_products), (now_s, products), (alone_s, _) = map(min, zip(*turns, strict=True))
    assert products == then_products
    print(
        f"{document['name'][:20]:21}{method:7}{products:12,} products; {COMMIT} {then_s:6.3f} s, "
        f"today {now_s:6.3f} s, {then_s / now_s:.2f} times as fast; "
        f"without reservations {then_s / alone_s:.2f}",
        flush=True,
    )


def main(given: list[str]) -> None:
    for name in given:
        compare(json.loads(Path(name).read_bytes()), "gost")
    for mix, stations, method in [] if given else CASES:
        compare(synthetic_site(mix, stations), method)


if __name__ == "__main__":
    main(sys.argv[1:])
