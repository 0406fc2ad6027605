"""One variate at a time, from the caller's own Generator: for small samples, and inside users' compiled functions.

The same source runs in the interpreter when Numba is switched off.
"""

from math import exp, log1p, nan
from sys import float_info

from betadraw._auto.entries import DOUBLES, FLAG, REAL, RNG, WHOLE, entry
from betadraw._auto.gammas.decay import LIFT, decay_parts, lifted_decay
from betadraw._auto.gammas.single_johnk import johnk_shares
from betadraw._auto.gammas.single_vectors import fill_vectors, kind_of_weights
from betadraw._auto.gammas.variates import LOG_SCALE, exponential, gamma, log_quotient, scaled_power
from betadraw._auto.gammas.words import next_word
from betadraw._auto.sizes import ONES
from betadraw._jit import jitable, subroutine
from betadraw._types import Floats, Rng

_JOHNK_PRODUCT = 0.28
"""Where both shapes are below 1 and their product is below this, Jöhnk's method is quicker than two gammas."""
_LARGEST = float_info.max


@jitable
def valid_shapes(a: float, b: float) -> bool:
    """Whether both are positive and finite. LLVM would turn a comparison with infinity into forty instructions."""
    return 0.0 < a <= _LARGEST and 0.0 < b <= _LARGEST


@jitable
def _by_inversion(rng: Rng, a: float, b: float) -> float:
    """U^(1/a) for b = 1, or 1 − U^(1/b) for a = 1."""
    scale, fraction = decay_parts(exponential(rng, next_word(rng)) / (a * b))
    return (scale + scale * fraction if b == 1.0 else (LIFT - scale) - scale * fraction) * (1 / LIFT)


@jitable
def beta_variate(rng: Rng, a: float, b: float) -> float:
    """The smaller share is computed, and the larger is 1 minus it: that rounds correctly at both ends."""
    if a == 1.0 or b == 1.0:
        return _by_inversion(rng, a, b)
    if a < 1.0 and b < 1.0 and a * b < _JOHNK_PRODUCT:
        return johnk_shares(rng, a, b)[0]
    word, other_word = next_word(rng), next_word(rng)
    # log(U^(1/a) / V^(1/b)), where a shape above 1 has no power. If both have one, neither shape is tiny.
    log_ratio = exponential(rng, next_word(rng)) / b if b < 1.0 else 0.0
    if a < 1.0:
        log_ratio -= exponential(rng, next_word(rng)) / a
    x, y = gamma(rng, a, word), gamma(rng, b, other_word)
    if a > 1.0 and b > 1.0:
        return abs((x >= y) - (x if x < y else y) / (x + y))
    b_shrinks = log_ratio > 0.0
    lifted, other = (y if b_shrinks else x) * lifted_decay(abs(log_ratio)), x if b_shrinks else y
    shrunk_smaller = lifted < other * LIFT
    minor = (lifted if shrunk_smaller else other * LIFT) / (lifted * (1 / LIFT) + other) * (1 / LIFT)
    return abs((shrunk_smaller == b_shrinks) - minor)


@subroutine
def log_beta_variate(rng: Rng, a: float, b: float) -> float:
    x, y = gamma(rng, a, next_word(rng)), gamma(rng, b, next_word(rng))
    power = (scaled_power(rng, a) - scaled_power(rng, b)) * LOG_SCALE
    odds = log_quotient(x, y) + power
    lesser_odds = exp(-abs(odds)) if power else y / x if y < x else x / y  # the logarithm would blur a narrow law
    return (odds if odds < 0.0 else 0.0) - log1p(lesser_odds)


def _one(rng: Rng, a: float, b: float) -> float:
    """NaN for a bad shape."""
    return beta_variate(rng, a, b) if valid_shapes(a, b) else nan


def _few_equal(rng: Rng, a: float, b: float, out: Floats) -> bool:
    if not valid_shapes(a, b):
        return False
    for i in range(out.size):
        out[i] = beta_variate(rng, a, b)
    return True


def _few(rng: Rng, a: Floats, b: Floats, out: Floats, take_log: bool) -> bool:
    """a and b are repeated end to end. False for a bad shape."""
    j = k = 0
    for i in range(out.size):
        if not valid_shapes(a[j], b[k]):
            return False
        out[i] = log_beta_variate(rng, a[j], b[k]) if take_log else beta_variate(rng, a[j], b[k])
        j, k = j + 1 if j + 1 < a.size else 0, k + 1 if k + 1 < b.size else 0
    return True


def _few_vectors(rng: Rng, alpha: Floats, width: int, out: Floats, take_log: bool) -> bool:
    return fill_vectors(rng, alpha, width, out, take_log)


def _survey(alpha: Floats, width: int) -> int:
    ones = 0
    for i in range(alpha.size if alpha[0] == 1.0 == alpha[-1] else 0):
        ones += alpha[i] == 1.0
    return ONES if ones == alpha.size else kind_of_weights(alpha, width)


one_beta = entry(_one, RNG, REAL, REAL, nogil=False)
few_equal_betas = entry(_few_equal, RNG, REAL, REAL, DOUBLES, nogil=False)
few_betas = entry(_few, RNG, DOUBLES, DOUBLES, DOUBLES, FLAG, nogil=False)
few_vectors = entry(_few_vectors, RNG, DOUBLES, WHOLE, DOUBLES, FLAG, nogil=False)
survey_weights = entry(_survey, DOUBLES, WHOLE, nogil=False)
