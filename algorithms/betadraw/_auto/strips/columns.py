"""A strip table for each column: the arms of a bandit, or the pieces of a broken stick.

A table gives a signed position, and so both X and 1 − X to full precision. Every piece of a stick is a product of
those, never a difference, and is accurate however small it is.
"""

import numpy as np

from betadraw._auto.entries import DOUBLES, FLAG, WHOLE, entry
from betadraw._auto.lanes.bits import seed, workspace
from betadraw._auto.lanes.memory import carve, load, store
from betadraw._auto.lanes.simd import LANES, Vector, macro, sign_bit, where
from betadraw._auto.sizes import BLOCK
from betadraw._auto.strips.draws import draw_run
from betadraw._auto.strips.layout import table_in
from betadraw._types import Floats


@macro
def _broken(t: Vector, length: Vector) -> tuple[Vector, Vector]:
    """The piece that is broken off, and what is left."""
    near_one = sign_bit(t)
    return length * where(near_one, 1.0 + t, t), length * where(near_one, -0.0 - t, 1.0 - t)


def _fill(
    tables: Floats,
    slots: int,
    plan: Floats,
    width: int,
    rows_a_chunk: int,
    key: Floats,
    chunk: int,
    out: Floats,
    space: Floats,
    stick: bool,
) -> None:
    """The plan is pairs of a column and where its table starts. The last column of a stick gets what is left."""
    state, words, _, values = workspace(space)
    left, spare = carve(values, BLOCK, BLOCK, np.float64), carve(values, 2 * BLOCK, 7 * BLOCK, np.float64)
    rows = out.size // width
    block = BLOCK if BLOCK < rows_a_chunk else rows_a_chunk
    if plan.size < 2 * width:  # the other columns have weights of 0
        for i in range(out.size):
            out[i] = 0.0
    for row in range(0, rows, block):
        if row % rows_a_chunk == 0:
            seed(state, key, chunk + row // rows_a_chunk)
        count = block if row + block < rows else rows - row
        for i in range(block if stick else 0):
            left[i] = 1.0
        for j in range(0, plan.size, 2):
            last = stick and j + 2 == plan.size
            if not last:
                table = table_in(tables, np.int64(plan[j + 1]), slots)
                draw_run(table, state, words, spare, carve(values, 0, count, np.float64), -0.0 if stick else 1.0)
            for i in range(0, count if stick and not last else 0, LANES):
                piece, rest = _broken(load(values, i), load(left, i))
                store(values, i, piece)
                store(left, i, rest)
            source, first = left if last else values, row * width + np.int64(plan[j])
            for i in range(count):
                out[np.uint64(first + i * width)] = source[np.uint64(i)]


fill_columns = entry(_fill, DOUBLES, WHOLE, DOUBLES, WHOLE, WHOLE, DOUBLES, WHOLE, DOUBLES, DOUBLES, FLAG)
