"""Which algorithm serves a request for Dirichlet vectors."""

import functools
import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from betadraw._auto import kernels
from betadraw._auto.choose import STRIPS_HIGH, new_key, repeating, slots_for, stretch
from betadraw._auto.threads import CHUNK, fill_in_chunks
from betadraw._types import Floats, Rng

_WIDEST_FOR_TABLES = 24
"""More tables than this would pass 10 MB while they are built, and would not stay in the cache."""


def _rows_a_chunk(width: int) -> int:
    """A power of two, so that the kernels' blocks divide it."""
    return 1 << max(0, (CHUNK // width).bit_length() - 1)


def _stick_tables(weights: list[float], rows: int) -> tuple[Any, Any] | None:
    """Stacked tables and their columns. Small weights go first, so that each is the pole of one table only."""
    columns = sorted((index for index, weight in enumerate(weights) if weight > 0), key=weights.__getitem__)
    if len(columns) < 2 or max(weights) > STRIPS_HIGH:
        return None
    pairs = [
        (weights[column], math.fsum(weights[k] for k in columns[j + 1 :])) for j, column in enumerate(columns[:-1])
    ]
    slots = [slots_for(a, b, rows) for a, b in pairs]
    if not all(slots):
        return None
    size = max(slots) if len(pairs) <= 8 else min(2048, max(slots))
    tables = [kernels.strip_table.build(a, b, size) for a, b in pairs]
    return tuple(np.stack(parts) for parts in zip(*tables, strict=True)), np.array(columns, np.int64)


def fill_dirichlet(alpha: NDArray[Any], rng: Rng, out: NDArray[Any], log: bool, workers: int) -> None:
    width, key = alpha.shape[-1], new_key(rng)
    rows_a_chunk = _rows_a_chunk(width)
    chunk_size = rows_a_chunk * width
    fixed = alpha.size == width <= _WIDEST_FOR_TABLES and not log
    if fixed and (sticks := _stick_tables(alpha.astype(np.float64).ravel().tolist(), out.size // width)):
        fill_in_chunks(
            out, functools.partial(kernels.sticks.fill, *sticks, width, rows_a_chunk, key), chunk_size, workers
        )
        return
    shares, flat = kernels.gamma_shares.fill, repeating(alpha, out.shape)

    def fill(chunk: int, block: Floats) -> None:
        start = chunk * chunk_size
        weights, offset = (stretch(alpha, out.shape, start, block.size), 0) if flat is None else (flat, start)
        shares(weights, offset, width, rows_a_chunk, key, chunk, block, log)

    fill_in_chunks(out, fill, chunk_size, workers, singly=flat is None)
