"""Chooses between an interpreted kernel and the compiled one."""

import gc
import hashlib
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from compute.lazy import cached_property
from compute.products import (
    channel_sums_kernel,
    junction_kernel,
    spectrum_kernel,
    summing_kernel,
    sweep_kernel,
)
from compute.products.kernel import scan

Function = Callable[..., Any]
# Loading Numba takes about as long as interpreting this many steps.
_STEPS_WORTH_COMPILING = 20_000
_lock = threading.Lock()
_steps_so_far = 0
_entered: set[Function] = set()


@dataclass
class Kernel:
    """An entry point, and the functions that it calls. `inner` and `inlined` allocate nothing."""

    interpreted: Function
    inner: Sequence[Function]
    inlined: Sequence[Function] = ()
    allocating: Sequence[Function] = ()
    # If given, it overrides the choice by the amount of work.
    is_compiled: bool | None = None

    def for_steps(self, steps: int) -> Function:
        """Interpret until the process has met enough work to repay loading Numba."""
        global _steps_so_far
        with _lock:
            _steps_so_far += steps
            repays = _steps_so_far >= _STEPS_WORTH_COMPILING
            is_compiled = repays if self.is_compiled is None else self.is_compiled
            return self.compiled if is_compiled else self.interpreted

    @cached_property
    def compiled(self) -> Any:
        """Its first call compiles it, or loads it from Numba's cache."""
        from numba import njit
        from numba.extending import register_jitable

        for function in self.allocating:
            register_jitable(function)
        # Kernels share some functions, and each is to be entered once.
        for function in set(self.inner) - _entered:
            _entered.add(function)
            register_jitable(_nrt=False, error_model="numpy")(function)
        for function in self.inlined:
            register_jitable(_nrt=False, forceinline=True)(function)
        # Numba names its cache after the function, and notices a change only in that one's file.
        self.interpreted.__qualname__ = f"{self.interpreted.__name__}_{_fingerprint()}"
        dispatcher = njit(nogil=True, error_model="numpy")(self.interpreted)
        # Where no folder can be written, each process compiles for itself.
        with suppress(RuntimeError):
            dispatcher.enable_caching()
        # Numba's own objects stay for good, and the collector would walk them again and again.
        gc.freeze()
        return dispatcher

    @property
    def awaits_caching(self) -> bool:
        """Whether there is a cache, which does not have it yet."""
        if (folder := self.compiled.stats.cache_path) is None:
            return False
        return not any(Path(folder).glob(f"*.{self.interpreted.__qualname__}-*.nbc"))


@cache
def _fingerprint() -> str:
    here = Path(__file__).parent
    sources = [*here.glob("kernel/*.py"), *here.glob("*_kernel.py")]
    sources += [here / "sum_shapes.py", here.parent / "units.py"]
    return hashlib.sha256(b"".join(map(Path.read_bytes, sorted(sources)))).hexdigest()[:12]


SEARCH = Kernel(scan.search, scan.INNER, scan.INLINED, scan.ALLOCATING)
SWEEP = Kernel(sweep_kernel.sweep, [sweep_kernel.judge_channels])
SUMMING = Kernel(summing_kernel.sum_products, (*summing_kernel.INNER, *spectrum_kernel.INNER))
CHANNEL_SUMS = Kernel(
    channel_sums_kernel.sum_on_channels, (*channel_sums_kernel.INNER, *spectrum_kernel.INNER)
)
JUNCTIONS = Kernel(junction_kernel.sum_junctions, (*junction_kernel.INNER, *spectrum_kernel.INNER))
KERNELS = {
    "search": SEARCH,
    "sweep": SWEEP,
    "summing": SUMMING,
    "channel_sums": CHANNEL_SUMS,
    "junctions": JUNCTIONS,
}
