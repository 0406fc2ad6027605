"""Dirichlet vectors with fixed weights: stick-breaking on strip tables.

A table gives a signed position, and so both X and 1 − X to full precision. Every component is a product of those,
never a difference, and is accurate however small it is.
"""

from typing import Any

from numba import types

from betadraw._auto.bits import aligned, fill_words, new_state, seed
from betadraw._auto.simd import LANES, load, sign_bit, store, where
from betadraw._auto.strips import BLOCK, new_scratch, place
from betadraw._jit import kernel, subroutine
from betadraw._types import Floats


@subroutine
def _break_off(positions: Floats, left: Floats, count: int) -> None:
    """Replace the positions by the pieces broken off, and shorten what is left."""
    for i in range(0, count, LANES):
        t, length = load(positions, i), load(left, i)
        near_one = sign_bit(t)
        store(positions, i, length * where(near_one, 1.0 + t, t))
        store(left, i, length * where(near_one, -0.0 - t, 1.0 - t))


@subroutine
def _scatter(values: Floats, count: int, out: Floats, first: int, stride: int) -> None:
    for i in range(count):
        out[types.uint64(first + i * stride)] = values[i]


def _fill(tables: Any, columns: Any, width: int, rows_a_chunk: int, key: Floats, chunk: int, out: Floats) -> None:
    """`tables` are stacked, one for each column but the last. Columns that are not named are zero."""
    strips, pieces, guides, constants = tables
    state, scratch, positions, left = new_state(), new_scratch(), aligned(BLOCK), aligned(BLOCK)
    positions[:] = 0.0
    if columns.size < width:
        out[:] = 0.0
    for row in range(0, out.size // width, BLOCK):
        if row % rows_a_chunk == 0:
            seed(state, key, chunk + row // rows_a_chunk)
        count = min(BLOCK, out.size // width - row)
        left[:] = 1.0
        for j in range(columns.size - 1):
            fill_words(state, scratch[0], count)
            place((strips[j], pieces[j], guides[j], constants[j]), state, scratch, positions, 0, count, -0.0)
            _break_off(positions, left, count)
            _scatter(positions, count, out, row * width + columns[j], width)
        _scatter(left, count, out, row * width + columns[-1], width)


_DOUBLES = types.float64[::1]
_TABLES = types.Tuple((types.float64[:, ::1], types.float64[:, :, ::1], types.int32[:, ::1], types.float64[:, ::1]))
fill = kernel(
    _fill, signature=types.none(_TABLES, types.int64[::1], types.int64, types.int64, _DOUBLES, types.int64, _DOUBLES)
)
