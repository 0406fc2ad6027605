"""The set-up for fixed shapes: equal rectangles under the density, and a hat over what they leave.

A table has a power of two of slots, each standing for the same area. Most hold a strip: a rectangle wholly under the
density. The rest stand together for the remainder: a wedge above each strip, a power-law piece at each end, and
some slack, which is a rejection. The normalising constant therefore affects the speed, never the law.

Positions are signed, so that both ends keep full precision: t > 0 is x = t, and t < 0 is x = 1 + t.
"""

from math import exp, lgamma, log, sqrt
from typing import Any, TypeAlias

import numpy as np

from betadraw._auto.entries import DOUBLES, REAL, WHOLE, entry
from betadraw._auto.lanes.memory import carve
from betadraw._jit import jitable, subroutine
from betadraw._special import logistic
from betadraw._types import Floats

Table: TypeAlias = tuple[Floats, Floats, Any, Floats]
"""Strips (start, width; NaN in the remainder's slots), pieces, a guide to the pieces, and constants."""

# Columns of a piece. A wedge rises from FLOOR to within BEND of the chord from LOW to HIGH.
UP_TO, START, WIDTH, FLOOR, LOW, HIGH, BEND = range(7)
# The first two pieces are the ends: the hat is f(CUT) (t / CUT)^(POWER − 1), for t from 0 to CUT = 1 − REST.
CUT, REST, POWER = range(1, 4)
# The constants.
SHAPE_A, SHAPE_B, LOG_BETA, PIECES, REMAINDER = range(5)


@jitable
def table_in(space: Floats, start: Any, slots: int) -> Table:
    """The table that is stored from space[start] on, in `table_length(slots)` doubles."""
    guide_at = start + 8 + 2 * slots
    strips, guide = carve(space, start + 8, 2 * slots, np.float64), carve(space, guide_at, slots, np.int32)
    pieces = carve(space, guide_at + slots // 2, (slots + 8, 7), np.float64)
    return strips, pieces, guide, carve(space, start, 8, np.float64)


@jitable
def log_density(t: float, rest: float, p: float, q: float, log_beta: float) -> float:
    """At distance t from the end whose shape is p; rest = 1 − t."""
    return (p - 1.0) * log(t) + (q - 1.0) * log(rest) - log_beta


@subroutine
def _end_piece(pieces: Floats, side: int, p: float, q: float, log_beta: float, area: float) -> float:
    """Cut an end off where strips would no longer fit the density well; return the area of its hat.

    For q ≥ 1, log f is concave in log t, and the hat is its tangent at the cut. For q < 1, (1 − t)^(q − 1) is
    greatest at the cut. Any cut short of the mean is valid.
    """
    wanted = log(area * max(1.5, 2.2 * (1.0 - p) / p))
    high = log(p / q)
    low = high - 10.0 * sqrt(1.0 / p + 1.0 / q) - 8.0 / p
    log_area = 0.0
    for _ in range(16):
        z = 0.5 * (low + high)
        cut, rest = logistic(z), logistic(-z)
        power = p - max(q - 1.0, 0.0) * cut / rest
        log_area = log_density(cut, rest, p, q, log_beta) + log(cut / power)
        pieces[side, CUT], pieces[side, REST], pieces[side, POWER] = cut, rest, power
        if abs(log_area - wanted) < 0.25:
            break
        low, high = (z, high) if log_area < wanted else (low, z)
    return exp(log_area)


@subroutine
def _march(table: Table, used: Any, sign: float, t: float, end: float, p: float, q: float, area: float) -> Any:
    """Lay strips between t and `end`, where the density is monotone, going from its lower side up."""
    strips, pieces, _, constants = table
    strip, piece = used
    log_beta = constants[LOG_BETA]
    low, at_end = exp(log_density(t, 1.0 - t, p, q, log_beta)), exp(log_density(end, 1.0 - end, p, q, log_beta))
    if low > at_end:
        t, end, low, at_end = end, t, at_end, low
    step = area if end > t else -area
    total = pieces[piece - 1, UP_TO]
    while t != end:
        following, floor = t + step / low, low
        if (end - following) * step > 0.0:
            high = exp(log_density(following, 1.0 - following, p, q, log_beta))
            strips[2 * strip], strips[2 * strip + 1] = sign * t, sign * (following - t)
            strip += 1
        else:  # too little is left for a strip: all of it is a wedge
            following, floor, high = end, 0.0, at_end
        width = abs(following - t)
        # |f − chord| ≤ max |f″| width² / 8, and f″ = f (g′² + g″) for g = log f, each term greatest at an edge.
        near, far = width / min(t, following), width / (1.0 - max(t, following))
        left, right = (p - 1.0) * width, (q - 1.0) * width
        slope = max(abs(left / t - right / (1.0 - t)), abs(left / following - right / (1.0 - following)))
        curvature = slope * slope + abs(p - 1.0) * near * near + abs(q - 1.0) * far * far
        bend = min(0.125 * high * curvature, abs(high - low))
        total += width * (0.5 * (low + high) - floor + bend)
        pieces[piece, UP_TO], pieces[piece, START], pieces[piece, WIDTH] = total, sign * t, sign * (following - t)
        pieces[piece, FLOOR], pieces[piece, LOW], pieces[piece, HIGH], pieces[piece, BEND] = floor, low, high, bend
        piece += 1
        t, low = following, high
    return strip, piece


@jitable
def _lay_out(table: Table, area: float) -> Any:
    """Fill the table with strips of this area; return how many strips and pieces it took."""
    _, pieces, _, constants = table
    a, b, log_beta = constants[SHAPE_A], constants[SHAPE_B], constants[LOG_BETA]
    pieces[0, UP_TO] = _end_piece(pieces, 0, a, b, log_beta, area)
    pieces[1, UP_TO] = _end_piece(pieces, 1, b, a, log_beta, area) + pieces[0, UP_TO]
    used = (np.int64(0), np.int64(2))
    for side in range(2):
        sign, p, q = (1.0, a, b) if side == 0 else (-1.0, b, a)
        start, end = pieces[side, CUT], min(0.5, pieces[1 - side, REST])
        if start >= 0.5:
            continue
        turn = (p - 1.0) / ((p - 1.0) + (q - 1.0)) if (p - 1.0) * (q - 1.0) > 0.0 else end
        turn = min(max(turn, start), end)
        used = _march(table, used, sign, start, turn, p, q, area)
        used = _march(table, used, sign, turn, end, p, q, area)
    return used


def _build(a: float, b: float, slots: int, space: Floats) -> None:
    table = strips, pieces, guide, constants = table_in(space, 0, slots)
    constants[SHAPE_A], constants[SHAPE_B], constants[LOG_BETA] = a, b, lgamma(a) + lgamma(b) - lgamma(a + b)
    slack = 1.5 + 0.55 / a + 0.55 / b
    while True:  # the hat's area is known only afterwards; the first guess nearly always covers it
        area = (1.0 + slack / slots) / slots
        strip_count, piece_count = _lay_out(table, area)
        remainder = (slots - strip_count) * area
        if pieces[piece_count - 1, UP_TO] <= remainder:
            break
        slack *= 2.0
    for index in range(2 * strip_count, 2 * slots):
        strips[index] = np.nan
    pieces[piece_count, UP_TO] = np.inf
    constants[PIECES], constants[REMAINDER] = piece_count, remainder
    piece = 0
    for slot in range(slots):
        while pieces[piece, UP_TO] < slot * (remainder / slots):
            piece += 1
        guide[slot] = piece


build_strips = entry(_build, REAL, REAL, WHOLE, DOUBLES)
