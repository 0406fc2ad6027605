"""The set-up for fixed shapes: equal rectangles under the density, and a hat over what they leave."""

from math import exp, inf, lgamma, log, sqrt
from typing import Any

import numpy as np

from betadraw._auto.entries import DOUBLES, REAL, WHOLE, entry
from betadraw._auto.lanes.elementary import exponential
from betadraw._auto.lanes.memory import store
from betadraw._auto.lanes.simd import LANES, Vector, greatest, lane_bits, least, macro, magnitude, sign_bit, where
from betadraw._auto.strips.layout import (
    CUT,
    FAR,
    FLOOR,
    LOG_BETA,
    LOG_REST,
    NEAR,
    PIECES,
    POWER,
    REMAINDER,
    REST,
    ROW,
    SHAPE_A,
    SHAPE_B,
    START,
    WIDTH,
    Table,
    log_density,
    piece_at,
    shapes_from,
    table_in,
)
from betadraw._auto.strips.shares import share_out
from betadraw._jit import jitable
from betadraw._types import Floats


@jitable
def _end_piece(pieces: Floats, side: Any, p: float, q: float, log_beta: float, area: float) -> Any:
    """Cut an end off where strips would no longer fit the density well; return the area of its hat, and logit CUT.

    For q ≥ 1, log f is concave in log t, and the hat is its tangent at the cut. For q < 1, (1 − t)^(q − 1) is
    greatest at the cut. Any cut short of the mean is valid.
    """
    wanted = log(area * (1.5 if p > 0.6 else 2.2 * (1.0 - p) / p))
    high = log(p / q)
    low = high - 10.0 * sqrt(1.0 / p + 1.0 / q) - 8.0 / p
    log_area = z = 0.0
    for _ in range(16):
        z = 0.5 * (low + high)
        odds = exp(z)
        cut, rest = odds / (1.0 + odds), 1.0 / (1.0 + odds)
        power, log_rest = p - (q - 1.0) * cut / rest if q > 1.0 else p, log(rest)
        log_area = p * log(cut) + (q - 1.0) * log_rest - log_beta - log(power)
        pieces[CUT + side], pieces[REST + side] = -cut if side else cut, rest
        pieces[POWER + side], pieces[LOG_REST + side], pieces[FAR + side] = power, log_rest, -1.0
        if abs(log_area - wanted) < 0.25:
            break
        low, high = (z, high) if log_area < wanted else (low, z)
    return exp(log_area), z


@macro
def _density(t: Vector, a: Vector, b: Vector, log_beta: Vector) -> Vector:
    return exponential(log_density(magnitude(t), *shapes_from(t, a, b), log_beta))


@macro
def _lower_first(t: Vector, end: Vector, a: Vector, b: Vector) -> tuple[Vector, Vector]:
    """The two edges of a share, that with the lower density first."""
    (p, q), middle = shapes_from(t, a, b), 0.5 * magnitude(t + end)
    falls = ((p - 1.0) * (1.0 - middle) - (q - 1.0) * middle) * (magnitude(end) - magnitude(t)) < 0.0
    return where(falls, end, t), where(falls, t, end)


@macro
def _advance(t: Vector, end: Vector, low: Vector, area: Vector) -> tuple[Vector, Vector, Any]:
    """The far edge and the height of a strip, and the lanes with room for one. In the others, all is a wedge."""
    reach = area / low
    fits = reach < magnitude(end - t)
    following = where(fits, where(sign_bit(end - t), t - reach, t + reach), end)
    return following, where(fits, low, 0.0), lane_bits(fits)


@macro
def _wedge(
    t: Vector, following: Vector, floor: Vector, low: Vector, high: Vector, a: Vector, b: Vector
) -> tuple[Vector, Vector, Vector, Vector]:
    """Its width, its hat's two heights, and the hat's area.

    |f − chord| ≤ max |f″| width² / 8, and f″ = f (g′² + g″) for g = log f, each term greatest at an edge.
    """
    (p, q), width, high = shapes_from(t, a, b), magnitude(following - t), greatest(high, low)
    edges = [(width / x, width / (1.0 - x)) for x in (magnitude(t), magnitude(following))]
    slope = greatest(*(magnitude((p - 1.0) * left - (q - 1.0) * right) for left, right in edges))
    left, right = map(greatest, *edges)
    curvature = slope * slope + magnitude(p - 1.0) * left * left + magnitude(q - 1.0) * right * right
    bend = least(0.125 * high * curvature, high - low)
    near, far = low - floor + bend, high - floor + bend
    return following - t, near, far, 0.5 * width * (near + far)


@jitable
def _march(table: Table, t: Vector, end: Vector, area: float) -> int:
    """Each lane lays strips across its share, from the lower side up. Returns the number of pieces."""
    constants, _, areas, _, pieces = table
    a, b, log_beta = constants[SHAPE_A], constants[SHAPE_B], constants[LOG_BETA]
    t, end = _lower_first(t, end, a, b)
    low, count, row, going = _density(t, a, b, log_beta), np.int64(LANES), ROW, 1
    while going:
        following, floor, going = _advance(t, end, low, area if count + 2 * LANES < areas.size else inf)
        high = _density(following, a, b, log_beta)
        width, near, far, wedge = _wedge(t, following, floor, low, high, a, b)
        store(pieces, row + START, t)
        store(pieces, row + WIDTH, width)
        store(pieces, row + FLOOR, floor)
        store(pieces, row + NEAR, near)
        store(pieces, row + FAR, far)
        store(areas, count, wedge)
        t, low, count, row = following, high, count + LANES, row + ROW
    return count  # type: ignore[return-value]


@jitable
def _gather_strips(table: Table, count: int) -> int:
    """Also turn the areas into running ones. Returns the number of strips."""
    _, strips, areas, _, pieces = table
    total = areas[0] + areas[1]
    for piece in range(1, LANES):
        areas[piece] = total
    used = np.uint64(0)
    for piece in range(LANES, count):
        total = areas[np.uint64(piece)] = total + areas[np.uint64(piece)]
        at = piece_at(piece)
        strips[used], strips[used + np.uint64(1)] = pieces[np.uint64(at + START)], pieces[np.uint64(at + WIDTH)]
        used += np.uint64(2 * (pieces[np.uint64(at + FLOOR)] > 0.0))
    return np.int64(used) // 2  # type: ignore[return-value]


@jitable
def _index_pieces(table: Table, count: int, remainder: float) -> None:
    """Add the slack, as a wedge far above the density, and make the guide."""
    _, _, areas, guide, pieces = table
    at, scale = piece_at(count), guide.size / remainder
    pieces[at + START], pieces[at + WIDTH], pieces[at + FLOOR] = 0.5, 0.0, 1e300
    pieces[at + NEAR], pieces[at + FAR] = 0.0, 0.0
    for piece in range(count, count + LANES):  # they are searched a vector at a time
        areas[piece] = inf
    for cell in range(guide.size):
        guide[cell] = count
    for piece in range(count - 1, -1, -1):
        scaled = areas[np.uint64(piece)] = areas[np.uint64(piece)] * scale
        guide[np.uint64(np.int64(scaled))] = piece
    first = count
    for cell in range(guide.size - 1, -1, -1):
        first = guide[np.uint64(cell)] = guide[np.uint64(cell)] if guide[np.uint64(cell)] < first else first


def _build(a: float, b: float, slots: int, space: Floats) -> None:
    table = constants, strips, areas, _, pieces = table_in(space, 0, slots)
    log_beta = lgamma(a) + lgamma(b) - lgamma(a + b)
    constants[SHAPE_A], constants[SHAPE_B], constants[LOG_BETA] = a, b, log_beta
    slack = 1.5 + 0.55 / a + 0.55 / b
    while True:  # the hat's area is known only afterwards; the first guess nearly always covers it
        area = (1.0 + slack / slots) / slots
        areas[0], low = _end_piece(pieces, np.int64(0), a, b, log_beta, area)
        areas[1], high = _end_piece(pieces, np.int64(1), b, a, log_beta, area)
        first, last = share_out(space, low, -high, a, b, log_beta)
        piece_count = _march(table, first, last, area)
        strip_count = _gather_strips(table, piece_count)
        remainder = (slots - strip_count) * area
        if areas[piece_count - 1] < 0.999 * remainder:  # with room for rounding in the guide
            break
        slack *= 2.0
    for index in range(2 * strip_count, 2 * slots):
        strips[index] = np.nan
    constants[PIECES], constants[REMAINDER] = piece_count, remainder
    _index_pieces(table, piece_count, remainder)


build_strips = entry(_build, REAL, REAL, WHOLE, DOUBLES)
