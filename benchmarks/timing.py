import time
from collections.abc import Callable


def best_s(action: Callable[[], object], repeats: int = 3) -> float:
    """The best of a few runs, which leaves out warm-up and other load on the machine."""
    times_s = []
    for _ in range(repeats):
        started = time.perf_counter()
        action()
        times_s.append(time.perf_counter() - started)
    return min(times_s)
