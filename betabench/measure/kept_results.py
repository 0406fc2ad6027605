"""Timing calls whose results are kept, so that each is written to memory that the system must first supply."""

import contextlib
import ctypes
from time import perf_counter

import numpy as np

from betabench.subjects.base import Source, Timer


def _return_freed_memory() -> None:
    """Only the GNU C library can be asked to. Another allocator may have done so by itself, or may not."""
    with contextlib.suppress(AttributeError, OSError, TypeError):
        ctypes.CDLL(None).malloc_trim(0)


def kept_timer(source: Source, size: int, rng: np.random.Generator) -> Timer:
    def seconds(loops: int) -> float:
        _return_freed_memory()
        start = perf_counter()
        kept = [source(size, rng) for _ in range(loops)]
        took = perf_counter() - start
        del kept
        return took

    return seconds
