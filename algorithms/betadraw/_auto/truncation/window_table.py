"""The set-up for a truncated law: cells on which the density is monotone, split until their hats are tight.

A cell gives as many of the table's equal slots as fit under its lower edge. The other slots stand together for what
is left of all the cells, and for some slack, which is a rejection. Heights are relative to the window's own peak, so
the mass of the window never enters, however small it is.

Positions are signed, as in a strip table: t > 0 is x = t, and t < 0 is x = 1 + t.
"""

from math import exp, inf, log, log1p, nan, sqrt
from typing import Any

import numpy as np

from betadraw._auto.entries import DOUBLES, REAL, entry
from betadraw._auto.sizes import WINDOW_CELLS, WINDOW_COLUMNS, WINDOW_SLOTS
from betadraw._jit import jitable, subroutine
from betadraw._types import Floats

# The first two rows are the halves of (0, 1), where the density is t^(SHAPE − 1) (1 − t)^OTHER. The first also holds
# the slots' whole remainder.
SHAPE, OTHER, ANCHOR, OFFSET, REMAINDER = range(5)
# The other rows are cells. One that starts at 0 is a pure power law. FLOOR is the share of its hat that slots took.
UP_TO, SIDE, START, END, LOG_START, LOG_END, AREA, FLOOR = range(8)
FIRST_CELL = 2 * WINDOW_COLUMNS
_LOOSEST = 1 / 6000
"""A cell is split while the gap between its edges is more than this share of the whole."""


@jitable
def _log_ratio(x: float, anchor: float, gap: float) -> float:
    return log1p(gap / anchor) if abs(gap) < 0.5 * anchor else log(x) - log(anchor)


@subroutine
def log_height(cells: Floats, side: Any, t: float) -> float:
    """Relative to the half's anchor, so that large shapes do not cancel."""
    at = side * WINDOW_COLUMNS
    anchor = cells[at + ANCHOR]
    near, far = _log_ratio(t, anchor, t - anchor), log1p((anchor - t) / (1.0 - anchor))
    height: float = (cells[at + SHAPE] - 1.0) * near + cells[at + OTHER] * far
    return height


@jitable
def log_top(cells: Floats, at: int) -> float:
    top: float = cells[at + LOG_START] if cells[at + LOG_START] > cells[at + LOG_END] else cells[at + LOG_END]
    return top


@subroutine
def _set_cell(cells: Floats, at: int, side: int, start: float, end: float) -> int:
    """Until the slots are dealt, AREA is a logarithm and FLOOR the lower edge's share. Returns the next row."""
    if not start < end:
        return at
    cells[at + SIDE], cells[at + START], cells[at + END] = side, start, end
    cells[at + LOG_START] = log_height(cells, side, start) if start else -inf
    cells[at + LOG_END] = log_height(cells, side, end)
    cells[at + AREA] = log_top(cells, at) + log(end - start) - (0.0 if start else log(cells[side * WINDOW_COLUMNS]))
    cells[at + FLOOR] = exp(-abs(cells[at + LOG_START] - cells[at + LOG_END]))
    return at + WINDOW_COLUMNS


@subroutine
def _lay_half(cells: Floats, at: int, side: int, p: float, q: float, low: float, high: float) -> int:
    half = side * WINDOW_COLUMNS
    start = low or 1e-17 / (q + 1.0)  # below it, (1 − t)^(q − 1) is 1
    start = start if start < high else high
    turn = (p - 1.0) / ((p - 1.0) + (q - 1.0)) if (p - 1.0) * (q - 1.0) > 0.0 else high
    turn = start if turn < start else turn if turn < high else high
    falls = p <= 1.0 < q
    anchor = (start if low else 1.0 / q if 1.0 / q < high else high) if falls else turn
    cells[half + SHAPE], cells[half + OTHER], cells[half + ANCHOR], cells[half + OFFSET] = p, q - 1.0, anchor, 0.0
    for first, second in ((low, start), (start, turn), (turn, high)):
        at = _set_cell(cells, at, side, first, second)
    return at


@subroutine
def _weigh(cells: Floats, end: int) -> float:
    """Put each hat's area in UP_TO, in units of the greatest; return their sum."""
    top, total = -inf, 0.0
    for at in range(FIRST_CELL, end, WINDOW_COLUMNS):
        cells[at + UP_TO] = cells[at + AREA] + cells[(WINDOW_COLUMNS if cells[at + SIDE] else 0) + OFFSET]
        top = cells[at + UP_TO] if cells[at + UP_TO] > top else top
    for at in range(FIRST_CELL, end, WINDOW_COLUMNS):
        cells[at + UP_TO] = exp(cells[at + UP_TO] - top)
        total += cells[at + UP_TO]
    return total


@subroutine
def _split_loose(cells: Floats, end: int, total: float) -> int:
    for at in range(FIRST_CELL, end, WINDOW_COLUMNS):
        side, start, stop = 1 if cells[at + SIDE] else 0, cells[at + START], cells[at + END]
        middle = sqrt(start) * sqrt(stop) if stop > 4.0 * start else start + 0.5 * (stop - start)
        loose = cells[at + UP_TO] * (1.0 - cells[at + FLOOR]) > _LOOSEST * total
        if loose and start < middle < stop and end < WINDOW_CELLS * WINDOW_COLUMNS:
            _set_cell(cells, at, side, start, middle)
            end = _set_cell(cells, end, side, middle, stop)
    return end


def _build(a: float, b: float, low: float, high: float, strips: Floats, cells: Floats) -> int:
    """Return the number of rows."""
    end: Any = np.int64(FIRST_CELL)  # as a literal, it would have each helper compiled twice
    for side in range(2):
        p, q, near, far = (b, a, 1.0 - high, 1.0 - low) if side else (a, b, low, high)
        if near < 0.5 and (low < 0.5 if side == 0 else high > 0.5):
            end = _lay_half(cells, end, side, p, q, near, far if far < 0.5 else 0.5)
    if low < 0.5 < high:  # the halves meet at ½; the higher keeps its digits
        rise = log_height(cells, np.int64(0), 0.5) - log_height(cells, np.int64(1), 0.5)
        cells[OFFSET], cells[WINDOW_COLUMNS + OFFSET] = (-rise, 0.0) if rise > 0.0 else (0.0, rise)
    before, total = 0, 0.0
    while end > before:
        total = _weigh(cells, end)
        before, end = end, _split_loose(cells, end, total)
    unit, slot, left_over = total * (1.0 + 1e-9) / WINDOW_SLOTS, 0, 0.0
    for at in range(FIRST_CELL, end, WINDOW_COLUMNS):
        area, sign = cells[at + UP_TO] / unit, 1.0 - 2.0 * cells[at + SIDE]
        taken = int(area * cells[at + FLOOR])
        for each in range(slot, slot + taken):
            strips[2 * each], strips[2 * each + 1] = (
                sign * cells[at + START],
                sign * (cells[at + END] - cells[at + START]),
            )
        slot, left_over = slot + taken, left_over + (area - taken)
        cells[at + UP_TO], cells[at + AREA], cells[at + FLOOR] = left_over, area, taken / area if taken else 0.0
    for index in range(2 * slot, 2 * WINDOW_SLOTS):
        strips[index] = nan
    cells[REMAINDER] = WINDOW_SLOTS - slot
    return end // WINDOW_COLUMNS


build_window = entry(_build, REAL, REAL, REAL, REAL, DOUBLES, DOUBLES)
