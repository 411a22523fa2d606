"""Gets the compiled kernels ready before an instance takes work, so that no user waits for them.

python -m emcsite.kernels NAME …   compiles those kernels into Numba's cache
"""

import subprocess
import sys
import threading
import time
from collections.abc import Container, Iterator
from contextlib import contextmanager
from pathlib import Path

from compute import assess, read_site
from compute.planning.search import SearchRequest, search_frequencies
from compute.products.compiler import KERNELS
from core.paths import BUNDLE

Helper = subprocess.Popen[bytes]
LONGEST_WAIT_S = 20
# Each group takes about as long as the other.
_COMPILED_TOGETHER = (("search", "junctions"), ("sweep", "summing", "channel_sums"))
_REHEARSED_SEARCH = SearchRequest(
    transmitter="Paging TX", from_mhz=165, to_mhz=165.05, step_khz=25, proposals=0
)


@contextmanager
def preparing_kernels() -> Iterator[None]:
    """Prepare them beside the body, and wait. A slow machine starts all the same, and goes on."""
    deadline, helpers = time.monotonic() + LONGEST_WAIT_S, compile_missing()
    try:
        yield
    except BaseException:
        for helper in helpers:
            helper.terminate()
        raise
    loading = threading.Thread(target=load_after, args=[helpers], name="kernels", daemon=True)
    loading.start()
    loading.join(deadline - time.monotonic())


def compile_missing() -> list[Helper]:
    """Start processes that compile what the cache lacks."""
    groups = [
        missing
        for group in _COMPILED_TOGETHER
        if (missing := [name for name in group if KERNELS[name].awaits_caching])
    ]
    if groups:
        print("Compiling the search, once for this version.", file=sys.stderr)
    return [_compiling(group) for group in groups]


def load_after(helpers: list[Helper]) -> None:
    for helper in helpers:
        helper.wait()
    _load(KERNELS)


def _compiling(names: list[str]) -> Helper:
    """If it fails, the same work is done here, and fails in the open."""
    command = [sys.executable, "-m", __name__, *names]
    return subprocess.Popen(command, cwd=Path(__file__).parents[1], stderr=subprocess.DEVNULL)


def _load(names: Container[str]) -> None:
    """A kernel is compiled for the types of its first call, so real work has to make that call."""
    for name, kernel in KERNELS.items():
        kernel.is_compiled = name in names
    site = read_site((BUNDLE / "examples/sites/roof.json").read_bytes())
    assess(site, "gost")
    for method in ("gost", "field"):
        search_frequencies(site, method, {}, _REHEARSED_SEARCH)


if __name__ == "__main__":
    _load(sys.argv[1:])
