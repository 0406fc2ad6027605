"""Drawing from a strip table, in spans: first the fast draws, and then the slow ones that fill a batch."""

import numpy as np

from betadraw._auto.entries import DOUBLES, FLAG, KEY, SCRATCH, WHOLE, entry
from betadraw._auto.lanes.bits import Words, seed, workspace
from betadraw._auto.lanes.memory import carve, copy
from betadraw._auto.lanes.simd import LANES
from betadraw._auto.sizes import CHUNK
from betadraw._auto.strips.layout import Table, table_in
from betadraw._auto.strips.points import draw_from_strips
from betadraw._auto.strips.remainder import MARKS, SPAN, finish, list_slow
from betadraw._jit import inlined
from betadraw._types import Floats


@inlined
def draw_run(table: Table, state: Words, words: Words, spare: Floats, out: Floats, one: float) -> None:
    """Fill `out`, which has at most CHUNK values. `spare` is seven blocks of the workspace."""
    missed, waiting = carve(spare, MARKS, SPAN >> 3, np.uint8), 0
    for start in range(0, out.size, SPAN):
        last = start + SPAN >= out.size
        count = out.size - start if last else SPAN
        whole = count & -LANES
        draw_from_strips(table[1], state, words, missed, carve(out, start, whole, np.float64), one)
        if whole < count:
            last_mark = carve(missed, whole >> 3, 1, np.uint8)
            draw_from_strips(table[1], state, words, last_mark, carve(spare, 0, LANES, np.float64), one)
            copy(spare, 0, out, start + whole, count - whole)
        waiting = list_slow(spare, start, count, waiting)
        waiting = finish(table, state, words, spare, out, one, waiting, last)


def _fill(
    key: Floats, tables: Floats, length: int, slots: int, run: int, chunk: int, out: Floats, space: Floats, signed: bool
) -> None:
    """The tables lie end to end, `length` apart, and take turns to fill `run` values each."""
    state, words, _, spare = workspace(space)
    start = 0
    while start < out.size:
        position = chunk * CHUNK + start
        if position % CHUNK == 0:
            seed(state, key, position // CHUNK)
        count = out.size - start
        for limit in (CHUNK - position % CHUNK, run - position % run):
            count = limit if limit < count else count
        table = table_in(tables, position // run * length % tables.size, slots)
        draw_run(table, state, words, spare, carve(out, start, count, np.float64), -0.0 if signed else 1.0)
        start += count


fill_strips = entry(_fill, KEY, DOUBLES, WHOLE, WHOLE, WHOLE, WHOLE, DOUBLES, SCRATCH, FLAG)
