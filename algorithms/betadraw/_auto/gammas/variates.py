"""One gamma or exponential variate, nearly always from one word. The hats are those of the routes on vectors.

Each function is handed its first word, so that a caller can draw several before any arithmetic: a call to the bit
generator spills every floating-point register.
"""

from math import exp, isnan, log, sqrt

from betadraw._auto.gammas.cold import mark_cold
from betadraw._auto.gammas.normal_hat import SLOTS, STEPS, TAIL_EDGE, TAIL_SCALE
from betadraw._auto.gammas.words import next_word
from betadraw._auto.lanes.exponential_layers import HEIGHTS, SPANS, TAIL_START
from betadraw._auto.lanes.exponential_layers import SLOTS as LAYERS
from betadraw._jit import jitable, subroutine
from betadraw._types import Rng

LOG_SCALE = 2.0**200
"""Multiplying a shape by this lifts it clear of the subnormals, where products lose digits and quotients overflow."""
EXCESS = tuple((-1) ** (k + 1) / k for k in range(4, 12))
"""(log(1 + t) − t + t²/2 − t³/3) / t⁴, near t = 0."""

# For a gamma, a word's lowest 9 bits pick the slot, the next 10 begin 1 − u, and the top 45 give the position.
_LEVELS = 1 << 10
_POSITIONS = 1 << 45


@jitable
def uniform(word: int) -> float:
    """In [0, 1), from the top 53 bits."""
    return ((word >> 11) & (2**53 - 1)) * 2.0**-53


@subroutine
def _exponential_in_doubt(rng: Rng, layer: int, x: float) -> float:
    """For a point beyond the part of its layer that is wholly under the density."""
    mark_cold()
    if layer and HEIGHTS[2 * layer] + HEIGHTS[2 * layer + 1] * uniform(next_word(rng)) < exp(-x):
        return x
    return (0.0 if layer else TAIL_START) - log(1.0 - uniform(next_word(rng)))


@jitable
def exponential(rng: Rng, word: int) -> float:
    """By the ziggurat of Marsaglia and Tsang (2000)."""
    layer = word & (LAYERS - 1)
    x = uniform(word) * float(SPANS[2 * layer])
    return x if x < SPANS[2 * layer + 1] else _exponential_in_doubt(rng, layer, x)


@jitable
def scaled_power(rng: Rng, shape: float) -> float:
    """log(U^(1 / shape)) / LOG_SCALE for a shape below 1, and otherwise 0."""
    return -exponential(rng, next_word(rng)) / (shape * LOG_SCALE) if shape < 1.0 else 0.0


@jitable
def _squeezed(c: float, word: int) -> tuple[float, bool]:
    """The proposal 1 + c z, and whether it is sure to pass the full test. A tail gives NaN, which is never sure."""
    row = 2 * (word & (SLOTS - 1))
    offset = ((word >> 19) & (_POSITIONS - 1)) * (float(STEPS[row + 1]) * (1 / _POSITIONS))
    z = float(STEPS[row]) + offset
    t = c * z
    root = 1.0 + t
    room = ((word >> 9) & (_LEVELS - 1)) * (12 / _LEVELS) - (12.0 * z) * offset
    return root, (z * t) * (z * t) < (room * root if room * root < room else room)


@jitable
def _tested(c: float, word: int, further: float) -> float:
    """The proposal 1 + c z, or 0 if it fails Marsaglia and Tsang's test. The uniform `further` completes 1 − u."""
    row, position = 2 * (word & (SLOTS - 1)), (word >> 19) & (_POSITIONS - 1)
    edge, width = float(STEPS[row]), float(STEPS[row + 1])
    offset, log_fall = position * (width * (1 / _POSITIONS)), 0.0
    if isnan(width):
        log_fall = log((position + 0.5) * (1 / _POSITIONS))
        offset = -log_fall * edge * (TAIL_SCALE / TAIL_EDGE)
    z, log_hat = edge + offset, offset * (edge + 0.5 * offset) + log_fall  # of the hat over the normal density
    t = c * z
    root = 1.0 + t
    if root <= 0.0:
        return 0.0
    if t * t >= 1e-4:
        t = root - 1.0  # as rounded
        excess = (log(root) - t) / (t * t) + 0.5 - t * (1 / 3)
    else:  # the closed form would cancel
        excess = 0.0
        for k in range(7, -1, -1):
            excess = excess * t + EXCESS[k]
        excess *= t * t
    u = (_LEVELS - ((word >> 9) & (_LEVELS - 1)) - further) * (1 / _LEVELS)
    return root if 3.0 * (log(u) + log_hat) <= z * z * excess else 0.0


@subroutine
def _root_in_doubt(rng: Rng, c: float, word: int) -> float:
    """The proposal of a word that the squeeze left in doubt, or else the next one that is accepted."""
    mark_cold()
    while True:
        root = _tested(c, word, uniform(next_word(rng)))
        if root:
            return root
        word = next_word(rng)
        root, sure = _squeezed(c, word)
        if sure:
            return root


@jitable
def gamma(rng: Rng, shape: float, word: int) -> float:
    """A quarter of a gamma variate, which keeps a sum of two finite. A shape below 1 has 1 added.

    The method is Marsaglia and Tsang's (2000), with proposals from a hat over the normal density.
    """
    d = shape + (2 / 3 if shape < 1.0 else -1 / 3)
    c = (1 / 3) / sqrt(d)
    root, sure = _squeezed(c, word)
    if not sure:
        root = _root_in_doubt(rng, c, word)
    return (0.25 * d * root) * (root * root)


@jitable
def log_quotient(top: float, bottom: float) -> float:
    """log(top / bottom), for two gamma variates whose quotient may be out of range."""
    quotient = top / bottom
    return log(quotient) if 1e-300 < quotient < 1e300 else log(top) - log(bottom)
