"""Drawing from a truncated law's table: the slots on vectors, and then what they left, one at a time."""

from math import exp, nan

import numpy as np

from betadraw._auto.entries import DOUBLES, FLAG, REAL, RNG, WHOLE, entry
from betadraw._auto.lanes.bits import fill_words, seed, workspace
from betadraw._auto.lanes.memory import carve, copy
from betadraw._auto.sizes import BLOCK, WINDOW_COLUMNS, WINDOW_SLOTS
from betadraw._auto.strips.points import from_strips
from betadraw._auto.truncation.window_table import (
    END,
    FIRST_CELL,
    FLOOR,
    REMAINDER,
    SHAPE,
    SIDE,
    START,
    log_height,
    log_top,
)
from betadraw._jit import jitable, subroutine
from betadraw._types import Floats, Rng


def _start(strips: Floats, key: Floats, chunk: int, out: Floats, space: Floats) -> None:
    """A slot of the remainder leaves NaN."""
    state, words, marks, spare = workspace(space)
    seed(state, key, chunk)
    for start in range(0, out.size, BLOCK):
        count = BLOCK if start + BLOCK < out.size else out.size - start
        target = carve(spare, 0, count, np.float64) if count < BLOCK else carve(out, start, count, np.float64)
        fill_words(state, words, count)
        from_strips(strips, words, marks[0], target, 1.0)
        if count < BLOCK:
            copy(spare, 0, out, start, count)


@jitable
def _from_slots(rng: Rng, strips: Floats) -> float:
    slot = 2 * np.int64(rng.random() * WINDOW_SLOTS)
    t: float = strips[slot] + rng.random() * strips[slot + 1]
    return t + 1.0 if t < 0.0 else t


@subroutine
def _from_remainder(rng: Rng, cells: Floats) -> float:
    """NaN for a rejection."""
    target, at, count = rng.random() * cells[REMAINDER], FIRST_CELL, (cells.size - FIRST_CELL) // WINDOW_COLUMNS
    while count > 1:  # a binary search without branches
        half = count >> 1
        at += half * WINDOW_COLUMNS * (cells[np.uint64(at + (half - 1) * WINDOW_COLUMNS)] <= target)
        count -= half
    if cells[at] <= target:
        return nan
    side = 1 if cells[at + SIDE] else 0
    if cells[at + START] == 0.0:
        t: float = cells[at + END] * exp(-rng.standard_exponential() / cells[side * WINDOW_COLUMNS + SHAPE])
    else:
        t = cells[at + START] + rng.random() * (cells[at + END] - cells[at + START])
        v = cells[at + FLOOR] + rng.random() * (1.0 - cells[at + FLOOR])
        if v > exp(log_height(cells, side, t) - log_top(cells, at)):
            return nan
    return 1.0 - t if side else t


def _finish(rng: Rng, strips: Floats, cells: Floats, low: float, high: float, out: Floats, started: bool) -> None:
    for i in range(out.size):
        x = out[i] if started else _from_slots(rng, strips)
        while x != x:
            x = _from_remainder(rng, cells)
            x = x if x == x else _from_slots(rng, strips)
        out[i] = low if x < low else x if x < high else high  # against rounding


start_window = entry(_start, DOUBLES, DOUBLES, WHOLE, DOUBLES, DOUBLES)
finish_window = entry(_finish, RNG, DOUBLES, DOUBLES, REAL, REAL, DOUBLES, FLAG)
