"""Python's own settings, for every process that an entry point starts."""

import gc
import os


def tune_interpreter() -> None:
    """Call before NumPy is imported."""
    # Nothing here multiplies large matrices, and starting BLAS threads is slow.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Results and page layouts are many small objects, which the default collects far too often.
    gc.set_threshold(50_000)
