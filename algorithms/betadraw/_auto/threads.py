"""Filling an array chunk by chunk, on any number of threads, with the same result."""

import threading
from collections import deque
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from betadraw._auto.pages import fetch_pages, is_fresh
from betadraw._output import is_plain, write
from betadraw._types import Floats

FillFrom = Callable[[int, Floats], None]
"""Fills a flat array that starts at the given chunk of the output."""

_CHUNKS_A_CALL = 4
"""Few enough that threads finish together, and that Ctrl-C is heard between calls."""
_CHUNKS_ALONE = 16
"""One thread needs only to hear Ctrl-C. A kernel empties the caches, so the Python between its calls is slow."""


def fill_in_chunks(out: NDArray[Any], fill: FillFrom, chunk_size: int, workers: int, singly: bool = False) -> None:
    """`singly` hands `fill` one chunk at a time."""
    plain = is_plain(out)
    if plain and out.size <= chunk_size:
        fill(0, out.reshape(-1))
        return
    fresh = plain and is_fresh(out)
    if plain and workers == 1 and not (singly or fresh):
        flat, stride = out.reshape(-1), _CHUNKS_ALONE * chunk_size
        for start in range(0, out.size, stride):
            fill(start // chunk_size, flat[start : start + stride])
        return
    chunks = -(-out.size // chunk_size)
    workers = min(workers, chunks)
    step = min(_CHUNKS_A_CALL, -(-chunks // workers)) if plain and not singly else 1
    calls = range(0, chunks, step)
    # Each thread has a region of its own: two that touch one fresh huge page both pay for clearing it.
    regions = [deque(calls[len(calls) * k // workers : len(calls) * (k + 1) // workers]) for k in range(workers)]
    taking = threading.Lock()

    def work(own: deque[int]) -> None:
        try:
            while True:
                with taking:
                    longest = max(regions, key=len)
                    if not longest:
                        return
                    first = own.popleft() if own else longest.pop()
                start, stop = first * chunk_size, min(out.size, (first + step) * chunk_size)
                block = out.reshape(-1)[start:stop] if plain else np.empty(stop - start)
                if fresh:
                    fetch_pages(block)
                fill(first, block)
                if not plain:
                    write(out, start, block)
        finally:
            with taking:  # after an error or Ctrl-C, the other threads stop too
                for region in regions:
                    region.clear()

    if workers == 1:
        work(regions[0])
        return
    from concurrent.futures import ThreadPoolExecutor  # it would slow `import betadraw`

    with ThreadPoolExecutor(workers - 1) as pool:
        others = [pool.submit(work, region) for region in regions[1:]]
        work(regions[0])
        for other in others:
            other.result()
