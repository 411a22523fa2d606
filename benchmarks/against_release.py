"""The processor time of the computation alone, beside that of release 1.1.

By a printed method both must find as many products. The field estimate has more physics than that
release had, and is meant to take at most half as long again on mixed-300.

python -m benchmarks.against_release [METHOD] [SITE.json …]
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.operators_mast import operators_table
from benchmarks.release import COMMIT, TODAY, call_in, environment_of, released_tree
from benchmarks.synthetic import Document, synthetic_site

SITES = {
    "field": [("mixed", 20), ("mixed", 300)],
    "gost": [
        *(("vhf", 300), ("vhf", 100), ("cellular", 60)),
        *(("mixed", 20), ("mixed", 100), ("mixed", 300), ("mixed", 1000)),
    ],
    "course": [("mixed", 300), ("vhf", 300)],
    "group": [("mixed", 100)],
}
TURNS = 3


def timed_assessment(document: Document, method: str) -> tuple[float, int]:
    """The best time in a few seconds of runs, of which the first loads the kernel; the products."""
    import gc
    import sys
    import time

    from compute import assess, parse_site

    gc.set_threshold(50_000)  # as the command of either version does
    site, times_s = parse_site(document), list[float]()
    while len(times_s) < 2 or (sum(times_s[1:]) < 2 and len(times_s) < 8):
        # What one run has remembered must not speed up the next.
        modules = [module for name, module in sys.modules.items() if name.startswith("compute")]
        for value in (value for module in modules for value in vars(module).values()):
            if hasattr(value, "cache_clear"):
                value.cache_clear()
        started = time.process_time()
        result = assess(site, method)
        times_s.append(time.process_time() - started)
    return min(times_s), sum(receiver["intermod"]["products"] for receiver in result["receivers"])


def imported_mast(tree: Path) -> Document:
    """Each version imports the table itself, and so gives the radios its own typical cards."""
    with tempfile.TemporaryDirectory() as folder:
        table, site = Path(folder, "operators-100.csv"), Path(folder, "site.json")
        table.write_text(operators_table())
        command = [sys.executable, "-m", "emcsite", "import", str(table), "--assume"]
        command += ["-o", str(site)]
        subprocess.run(command, cwd=tree, env=environment_of(tree), check=True, capture_output=True)
        return {**json.loads(site.read_bytes()), "name": table.stem}


def compare(method: str, document: Document, as_released: Document | None = None) -> None:
    """The versions run in turns, so that other load on the machine meets both alike."""
    ways = [(released_tree(), as_released or document), (TODAY, document)]
    turns = [
        [call_in(tree, timed_assessment, site, method) for tree, site in ways] for _ in range(TURNS)
    ]
    (then_s, then_products), (now_s, products) = map(min, zip(*turns, strict=True))
    assert method == "field" or products == then_products
    print(
        f"{document['name'][:20]:21}{method:7}{COMMIT} {then_s:6.3f} s, today {now_s:6.3f} s, "
        f"{now_s / then_s:.2f} times as long",
        flush=True,
    )


def main(arguments: list[str]) -> None:
    methods = [name for name in arguments if name in SITES]
    if files := [Path(name) for name in arguments if name not in SITES]:
        for file in files:
            compare(methods[0] if methods else "gost", json.loads(file.read_bytes()))
        return
    for method in methods or SITES:
        for mix, stations in SITES[method]:
            compare(method, synthetic_site(mix, stations))
        if method == "field":
            compare(method, imported_mast(TODAY), imported_mast(released_tree()))


if __name__ == "__main__":
    main(sys.argv[1:])
