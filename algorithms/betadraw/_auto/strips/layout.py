"""What a strip table holds, and where.

A table has a power of two of slots, each standing for the same area. Most hold a strip: a rectangle wholly under the
density. The rest stand together for the remainder, which is made of pieces: a wedge above each strip, a power-law piece
at each end, and some slack, which is a rejection. The normalising constant therefore affects the speed, never the law.

Positions are signed, so that both ends keep full precision: t > 0 is x = t, and t < 0 is x = 1 + t.
"""

from typing import Any, TypeAlias

import numpy as np

from betadraw._auto.lanes.elementary import logarithm
from betadraw._auto.lanes.memory import carve
from betadraw._auto.lanes.simd import LANES, Vector, macro, sign_bit, where
from betadraw._auto.routes import EXTRA_PIECES, SET_UP_SPACE
from betadraw._jit import jitable
from betadraw._types import Floats

Table: TypeAlias = tuple[Floats, Floats, Floats, Any, Floats]
"""Constants, strips (start and width; NaN in the remainder's slots), running areas of pieces, a guide, and pieces.

The running areas are scaled to end at the number of slots. guide[k] is the first piece whose running area reaches k.
"""

SHAPE_A, SHAPE_B, LOG_BETA, PIECES, REMAINDER = range(5)
# Pieces lie in rows of eight, with a vector for each of these.
# A wedge's hat stands NEAR above FLOOR at START, and FAR above it at START + WIDTH.
START, WIDTH, FLOOR, NEAR, FAR, ROW = range(0, 6 * LANES, LANES)
# The first two pieces are the ends, where FAR is negative.
# The hat is f(CUT) (t / CUT)^(POWER − 1), for t from 0 to CUT = 1 − REST.
CUT, REST, POWER, LOG_REST = START, WIDTH, FLOOR, NEAR


@jitable
def table_in(space: Floats, start: Any, slots: int) -> Table:
    """The table that is stored from space[start] on, in `table_length(slots)` doubles."""
    strips_at, count = start + SET_UP_SPACE + LANES, slots + slots // 2 + EXTRA_PIECES
    areas_at = strips_at + 2 * slots
    return (
        carve(space, start + SET_UP_SPACE, LANES, np.float64),
        carve(space, strips_at, 2 * slots, np.float64),
        carve(space, areas_at, count, np.float64),
        carve(space, areas_at + count, slots, np.int32),
        carve(space, areas_at + count + slots // 2, 5 * count, np.float64),
    )


@macro
def piece_at(piece: Any) -> Any:
    return (piece >> 3) * ROW + (piece & 7)


def shapes_from(t: Vector, a: Vector, b: Vector) -> tuple[Vector, Vector]:
    """The shape at the end that a signed position is measured from, and the other."""
    near_one = sign_bit(t)
    return where(near_one, b, a), where(near_one, a, b)


def log_density(t: Vector, p: Vector, q: Vector, log_beta: Vector) -> Vector:
    """At distance t from the end whose shape is p."""
    return (p - 1.0) * logarithm(t) + (q - 1.0) * logarithm(1.0 - t) - log_beta
