"""Dirichlet vectors from one variate at a time, drawn from the caller's own Generator."""

from math import inf, log, log1p

import numpy as np

from betadraw._auto.gammas.decay import LIFT, lifted_decay
from betadraw._auto.gammas.single_johnk import johnk_shares
from betadraw._auto.gammas.variates import LOG_SCALE, exponential, gamma, log_quotient, scaled_power
from betadraw._auto.gammas.words import next_word
from betadraw._auto.sizes import BY_LOGS, NO_VECTOR, PLAIN
from betadraw._jit import jitable, subroutine
from betadraw._types import Floats, Rng

TINY_GAMMA = 1e-200
"""Below this, a gamma variate of a Dirichlet vector is kept as a logarithm."""
_PLAIN_LOW, _PLAIN_HIGH = 0.06, 1e290
"""Between these weights, a gamma variate does not underflow and a sum of them does not overflow."""
_JOHNK_TOTAL = 0.7
"""Up to this sum of weights, Jöhnk's method accepts over 70% of its trials."""
_HUGE, _SHRINK = 1e200, 2.0**-400
"""Beside a weight above the first, gamma variates are multiplied by the second, so that LIFT cannot overflow them."""


@subroutine
def kind_of_weights(alpha: Floats, width: int) -> int:
    kind = PLAIN
    for first in range(0, alpha.size, width):
        plain = 0
        for j in range(first, first + width):  # without a branch, so that it is vectorised
            plain += (_PLAIN_LOW <= alpha[np.uint64(j)]) & (alpha[np.uint64(j)] <= _PLAIN_HIGH)
        any_positive = plain > 0
        for j in range(first, first + width * (plain < width)):
            if not _PLAIN_LOW <= alpha[j] <= _PLAIN_HIGH:
                if not 0.0 <= alpha[j] < inf:
                    return NO_VECTOR
                kind = BY_LOGS if alpha[j] else kind
            any_positive |= alpha[j] > 0.0
        if not any_positive:
            return NO_VECTOR
    return kind


@jitable
def _plain_vector(rng: Rng, alpha: Floats, start: int, out: Floats, first: int, width: int) -> None:
    """Normalised gamma variates, for weights of the kind PLAIN."""
    total = 0.0
    for j in range(width):
        weight, value = alpha[np.uint64(start + j)], 0.0
        if weight == 1.0:
            value = 0.25 * exponential(rng, next_word(rng)) + 1e-300
        elif weight > 1.0:
            value = gamma(rng, weight, next_word(rng))
        elif weight:
            word, other_word = next_word(rng), next_word(rng)
            power = lifted_decay(exponential(rng, other_word) / weight)
            value = gamma(rng, weight, word) * power * (1 / LIFT) + 5e-324
        out[np.uint64(first + j)] = value
        total += value
    for j in range(first, first + width):
        out[np.uint64(j)] /= total


@jitable
def _suit_johnk(alpha: Floats, width: int) -> bool:
    """Whether the weights of every vector have a small sum."""
    for first in range(0, alpha.size, width):
        total = 0.0
        for j in range(first, first + width):
            total += alpha[np.uint64(j)]
            if total > _JOHNK_TOTAL:
                return False
    return True


@jitable
def _vector_from_powers(rng: Rng, alpha: Floats, start: int, out: Floats, first: int, width: int, johnk: bool) -> None:
    """For any weights. The powers U^(1 / weight) are divided by the greatest of them, so that not all underflow.

    Each is multiplied by a gamma variate, or else, in Jöhnk's (1964) method, they are kept if their sum is at most 1.
    """
    while True:
        top, scale = -inf, 1.0
        for j in range(width):
            weight = alpha[np.uint64(start + j)]
            out[np.uint64(first + j)] = power = scaled_power(rng, weight) if weight else -inf
            top = power if power > top else top
            scale = _SHRINK if weight > _HUGE else scale
        leader = others = 0.0
        for j in range(width):
            weight, power = alpha[np.uint64(start + j)], out[np.uint64(first + j)]
            factor = 1.0 if johnk else gamma(rng, weight, next_word(rng)) * scale
            value = factor * (lifted_decay((top - power) * LOG_SCALE) if weight < 1.0 else LIFT)
            out[np.uint64(first + j)] = value
            others += value if value < leader else leader
            leader = value if value > leader else leader
        room, excess = -top * LOG_SCALE, others * (1 / LIFT)
        if not johnk or excess <= room or log1p(excess) <= room:
            break
    for j in range(first, first + width):
        value = out[np.uint64(j)]
        dominant = value > others  # it is then 1 less the others, which rounds correctly
        out[np.uint64(j)] = abs(dominant - (others if dominant else value) / (leader + others))


@jitable
def _log_vector(rng: Rng, alpha: Floats, start: int, out: Floats, first: int, width: int) -> None:
    """The logarithms of a vector, for any weights.

    A variate below TINY_GAMMA is held as its logarithm over LOG_SCALE, which is negative. The rest are held as they
    are, since a logarithm would blur a narrow law.
    """
    top, leader = -inf, first
    for j in range(width):
        weight, held = alpha[np.uint64(start + j)], -inf
        if weight:
            value, power = gamma(rng, weight, next_word(rng)), scaled_power(rng, weight)
            variate = value * (lifted_decay(-power * LOG_SCALE) * (1 / LIFT)) if power else value
            held = variate if variate > TINY_GAMMA else log(value) / LOG_SCALE + power
        out[np.uint64(first + j)] = held
        top, leader = (held, first + j) if held > top else (top, leader)
    log_top, others = log(top) / LOG_SCALE if top > 0.0 else top, 0.0
    for j in range(first, first + width):
        held = out[np.uint64(j)]
        if held > 0.0:
            ratio, log_ratio = held / top, log_quotient(held, top)
        else:
            log_ratio = (held - log_top) * LOG_SCALE
            ratio = lifted_decay(-log_ratio) * (1 / LIFT)
        out[np.uint64(j)] = log_ratio
        others += 0.0 if j == leader else ratio
    log_total = log1p(others)
    for j in range(first, first + width):
        out[np.uint64(j)] -= log_total


@subroutine
def fill_vectors(rng: Rng, alpha: Floats, width: int, out: Floats, take_log: bool | None) -> bool:
    """alpha is repeated end to end. False for bad weights. With None for False, logarithms are not even compiled."""
    kind = kind_of_weights(alpha, width)
    if kind == NO_VECTOR:
        return False
    johnk = _suit_johnk(alpha, width)
    first = start = 0
    while first < out.size:
        if take_log is not None and take_log:
            _log_vector(rng, alpha, start, out, first, width)
        elif johnk and width == 2 and alpha[start] and alpha[start + 1]:
            out[first], out[first + 1] = johnk_shares(rng, alpha[start], alpha[start + 1])
        elif johnk or kind == BY_LOGS:
            _vector_from_powers(rng, alpha, start, out, first, width, johnk)
        else:
            _plain_vector(rng, alpha, start, out, first, width)
        first, start = first + width, start + width if start + width < alpha.size else 0
    return True
