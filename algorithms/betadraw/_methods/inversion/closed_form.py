"""Inversion where a shape is 1. Algorithm 1 of Almaraz Luengo and Gragera."""

from math import exp, expm1, inf, log, log1p

from betadraw._algorithm import Domain, one_trial
from betadraw._jit import jitable
from betadraw._methods.inversion.base import ScalarInversion
from betadraw._types import Constants, Draw, Rng

_NEGLIGIBLE = 1e-17
_NEAR_UNDERFLOW = 1e-290


@jitable
def inverse_setup(a: float, b: float, low: float, high: float) -> Constants:
    """The law is a power of x, or of 1 − x. Within bounds, that power runs from `least` to 1 times its greatest."""
    near, far = (low, high) if b == 1.0 else (1.0 - high, 1.0 - low)
    log_ratio = (log(near) - log(far) if near < 0.5 * far else log1p((low - high) / far)) if near else -inf
    shape = a * b
    if shape * log_ratio > -_NEGLIGIBLE:  # any smaller shape gives the same law, and its span could underflow
        shape = -_NEGLIGIBLE / log_ratio
    return b == 1.0, 1.0 / shape, low, high, exp(shape * log_ratio), -expm1(shape * log_ratio)


@jitable
def inverse_quantile(u: float, constants: Constants) -> float:
    power_of_x, root, low, high, least, span = constants
    if u == 0.0 or u == 1.0:
        return low if u == 0.0 else high
    if power_of_x and low == 0.0:
        return high * u**root
    rise, fall = (u, 1.0 - u) if power_of_x else (1.0 - u, u)
    if fall * span < 0.5:
        shrink = root * log1p(-fall * span) if fall * span > _NEAR_UNDERFLOW else -fall * (root * span)
    elif least + rise > _NEAR_UNDERFLOW:
        shrink = root * log(least + rise * span)
    else:  # `least` may have lost its digits
        shrink = root * (log(rise) + log1p(exp((log(low) - log(high)) / root - log(rise))))
    x = high * exp(shrink) if power_of_x else low - (1.0 - low) * expm1(shrink)
    return low if x < low else x if x < high else high


@jitable
def inverse_draw(rng: Rng, constants: Constants) -> Draw:
    power_of_x, root, low, high, _, _ = constants
    u = rng.random()
    if low == 0.0 and high == 1.0:
        return u**root if power_of_x else -expm1(root * log1p(-u)), 1
    return inverse_quantile(u, constants), 1


INVERSE = ScalarInversion(
    name="inverse",
    label="Inverse",
    summary="inversion in closed form",
    reference="Devroye (1986)",
    domain=Domain("a = 1 or b = 1", lambda a, b: a == 1 or b == 1),
    trials=one_trial,
    setup=inverse_setup,
    quantile=inverse_quantile,
    draw=inverse_draw,
)
