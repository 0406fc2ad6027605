"""The set-up of the default `ppf`: z = logit x as a function of w = logit u, in quintic Hermite pieces.

In these variables the function is smooth at every shape, and nearly straight in both tails and at poles. An error in w
is an error in u relative to the nearer tail.
"""

from math import exp, sqrt

from betadraw._auto.entries import DOUBLES, REAL, entry
from betadraw._auto.sizes import QUANTILE_COLUMNS, QUANTILE_GUIDE, QUANTILE_ROWS
from betadraw._jit import jitable, subroutine
from betadraw._tails import log_tails, tail_constants
from betadraw._types import Constants, Floats

# A row holds its first w, 1 ÷ its width, its first z, and five coefficients.
FIRST_W, SCALE, FIRST_Z, COEFFICIENTS = range(4)
TOLERANCE = 3e-11
BEND = 8.0
"""The guide is even in w / (BEND + |w|)."""
_LAST_W, _LAST_Z = 746.0, 750.0
"""Beyond these, u or x is 0 or 1."""
Node = tuple[float, float, float, float]


@subroutine
def _node(z: float, law: Constants) -> Node:
    """z, w, and the first two derivatives of z by w."""
    lower, upper, log_density, slope = log_tails(z, law)
    first = exp(lower + upper - log_density)
    return z, lower - upper, first, first * (exp(upper) - exp(lower) - slope * first)


@subroutine
def _error(left: Node, right: Node, law: Constants, rows: Floats, at: int) -> float:
    """Write the piece between two nodes; return its error in w half way, as a share of what is allowed."""
    width, rise = right[1] - left[1], right[0] - left[0]
    if not width > 0.0:
        return 1e9
    c1, c2 = left[2] * width, 0.5 * left[3] * width * width
    value, slope, bend = rise - c1 - c2, right[2] * width - c1 - 2.0 * c2, right[3] * width * width - 2.0 * c2
    c3, c4 = 10.0 * value - 4.0 * slope + 0.5 * bend, -15.0 * value + 7.0 * slope - bend
    c5 = 6.0 * value - 3.0 * slope + 0.5 * bend
    for column, number in enumerate((left[1], 1.0 / width, left[0], c1, c2, c3, c4, c5)):
        rows[at + column] = number
    if not (0.7 < c1 / rise < 1.4 and 0.7 < right[2] * width / rise < 1.4):  # so that it is monotone
        return 100.0
    z, w, first, _ = _node(left[0] + 0.5 * (c1 + 0.5 * (c2 + 0.5 * (c3 + 0.5 * (c4 + 0.5 * c5)))), law)
    return abs(w - (left[1] + 0.5 * width)) / (TOLERANCE + 1e-15 * (1.0 + abs(z)) / first)


@jitable
def _outermost(law: Constants, spread: float) -> Node:
    node = _node(law[2], law)
    while node[1] > -_LAST_W and node[0] > -_LAST_Z:
        step = (_LAST_W + 1.0 + node[1]) * node[2]
        node, spread = _node(node[0] - (step if step < spread else spread), law), 2.0 * spread
    return node


def _build(a: float, b: float, rows: Floats, guide: Floats) -> int:
    """Return the number of rows, the last two of which only end the table; or 0 if they do not suffice."""
    law, spread = tail_constants(a, b), sqrt(1.0 / (a + 1.0) + 1.0 / (b + 1.0))
    left, step, count = _outermost(law, spread), spread, 0
    for _ in range(20 * QUANTILE_ROWS):
        if left[1] > 40.0 or left[0] > 40.0 or count == QUANTILE_ROWS - 2:  # 1 − u is at least 2^-53
            break
        # One test in the middle could miss the bend, so a piece may reach only part of the way to it.
        reach = 0.5 * (abs(left[0]) if abs(left[0]) < abs(left[0] - law[2]) else abs(left[0] - law[2])) + 0.5
        step = step if step < reach else reach
        right = _node(left[0] + step, law)
        error = _error(left, right, law, rows, count * QUANTILE_COLUMNS)
        if error <= 1.0:
            left, count = right, count + 1
        factor = 0.88 * (error + 1e-9) ** (-1 / 6)
        step *= 1.25 if factor > 1.25 else factor if factor > 0.3 else 0.3
    if not (left[1] > 40.0 or left[0] > 40.0):
        return 0
    for index in range(2 * QUANTILE_COLUMNS):
        rows[count * QUANTILE_COLUMNS + index] = left[1] if index % QUANTILE_COLUMNS == FIRST_W else left[0]
    row = 0
    for slot in range(guide.size):  # a little to the left of each slot, against rounding
        edge = (slot - 0.001) * (2.0 / QUANTILE_GUIDE) - 1.0
        while row < count - 1:
            w = rows[(row + 1) * QUANTILE_COLUMNS]
            if w > edge * (BEND + abs(w)):
                break
            row += 1
        guide[slot] = row * QUANTILE_COLUMNS
    return count + 2


build_quantiles = entry(_build, REAL, REAL, DOUBLES, DOUBLES)
