"""The first large assessment on a new instance, which has compiled nothing, beside release 1.1.

python -m benchmarks.first_run
"""

import os
import tempfile
import time
from pathlib import Path
from typing import Any

from benchmarks.release import COMMIT, TODAY, released_tree
from benchmarks.synthetic import synthetic_site
from tests.support import instance

# The tests' helpers carry no annotations.
Instance: Any = instance.Instance


def measure(name: str, tree: Path, folder: Path) -> None:
    settings = {"PYTHONPATH": str(tree), "NUMBA_CACHE_DIR": str(folder / "numba")}
    with Instance(folder, cwd=tree, **settings) as server:
        started = time.perf_counter()
        server.serve()
        start_s, runs_s = time.perf_counter() - started, []
        server.sign_in()
        for seed in (1, 2):
            document, started = synthetic_site("vhf", 100, seed), time.perf_counter()
            server.result(server.submit(document))
            runs_s.append(time.perf_counter() - started)
    first_s, second_s = runs_s
    print(
        f"{name:8} starts in {start_s:4.1f} s; the first run takes {first_s:4.1f} s, "
        f"×{first_s / second_s:.1f} of the second"
    )


def main() -> None:
    os.environ.update(DJANGO_SETTINGS_MODULE="", DATABASE_URL="", CELERY_BROKER_URL="")
    for name, tree in ((COMMIT, released_tree()), ("today", TODAY)):
        with tempfile.TemporaryDirectory() as folder:
            measure(name, tree, Path(folder))


if __name__ == "__main__":
    main()
