"""Chooses between the interpreted kernel and the compiled one."""

import gc
import hashlib
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from compute.products import channel_sums_kernel, summing_kernel, sweep_kernel
from compute.products.kernel import scan as kernel

# Loading Numba takes about as long as interpreting this many steps.
_STEPS_WORTH_COMPILING = 20_000
_lock = threading.Lock()
_steps_so_far = 0


def kernel_for(steps: int) -> Callable[..., Any]:
    return _chosen(steps, kernel.search, compiled_kernel)


def sweep_kernel_for(steps: int) -> Callable[..., Any]:
    return _chosen(steps, sweep_kernel.sweep, compiled_sweep_kernel)


def summing_kernel_for(steps: int) -> Callable[..., Any]:
    return _chosen(steps, summing_kernel.sum_products, compiled_summing_kernel)


def channel_sums_kernel_for(steps: int) -> Callable[..., Any]:
    return _chosen(steps, channel_sums_kernel.sum_on_channels, compiled_channel_sums_kernel)


def _chosen(
    steps: int, interpreted: Callable[..., Any], compiled: Callable[[], Callable[..., Any]]
) -> Callable[..., Any]:
    """Interpret until the process has met enough work to repay loading Numba."""
    global _steps_so_far
    with _lock:
        _steps_so_far += steps
        return interpreted if _steps_so_far < _STEPS_WORTH_COMPILING else compiled()


@cache
def compiled_kernel() -> Callable[..., Any]:
    from numba.extending import register_jitable

    for helper in kernel.ALLOCATING:
        register_jitable(helper)
    # These allocate nothing, so they can do without reference counting.
    for inner in kernel.INNER:
        register_jitable(_nrt=False, error_model="numpy")(inner)
    for inlined in kernel.INLINED:
        register_jitable(_nrt=False, forceinline=True)(inlined)
    return _compiled(kernel.search)


@cache
def compiled_sweep_kernel() -> Callable[..., Any]:
    from numba.extending import register_jitable

    register_jitable(_nrt=False, error_model="numpy")(sweep_kernel.judge_channels)
    return _compiled(sweep_kernel.sweep)


@cache
def compiled_summing_kernel() -> Callable[..., Any]:
    from numba.extending import register_jitable

    for inner in summing_kernel.INNER:
        register_jitable(_nrt=False, error_model="numpy")(inner)
    return _compiled(summing_kernel.sum_products)


@cache
def compiled_channel_sums_kernel() -> Callable[..., Any]:
    from numba.extending import register_jitable

    for inner in channel_sums_kernel.INNER:
        register_jitable(_nrt=False, error_model="numpy")(inner)
    return _compiled(channel_sums_kernel.sum_on_channels)


def _compiled(entry_point: Callable[..., Any]) -> Callable[..., Any]:
    from numba import njit

    # Numba names its cache after the function, and would notice a change only in that one's file.
    entry_point.__qualname__ = f"{entry_point.__name__}_{_fingerprint()}"
    compile_function: Any = njit(nogil=True, error_model="numpy")
    function = compile_function(entry_point)
    # Where no folder can be written, each process compiles for itself.
    with suppress(RuntimeError):
        function.enable_caching()
    # Numba's own objects stay for good, and the collector would walk them again and again.
    gc.freeze()
    return function


@cache
def _fingerprint() -> str:
    here = Path(__file__).parent
    sources = [*here.glob("kernel/*.py"), *here.glob("*_kernel.py"), here.parent / "units.py"]
    return hashlib.sha256(b"".join(map(Path.read_bytes, sorted(sources)))).hexdigest()[:12]
