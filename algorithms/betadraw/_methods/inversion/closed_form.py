"""Inversion where a shape is 1. Algorithm 1 of Almaraz Luengo and Gragera."""

from math import exp, expm1, inf, log, log1p

from betadraw._algorithm import Domain, one_trial
from betadraw._jit import jitable
from betadraw._methods.inversion.base import ScalarInversion
from betadraw._types import Constants, Draw, Rng


@jitable
def inverse_setup(a: float, b: float, low: float, high: float) -> Constants:
    """The law is a power of x, or of 1 − x. Within bounds, that power runs from `least` to 1 times its greatest."""
    if b == 1.0:
        log_least = a * (log(low) - log(high) if low < 0.5 * high else log1p((low - high) / high)) if low else -inf
    else:
        log_least = b * log1p((low - high) / (1.0 - low)) if high - low < 1.0 - low else -inf
    return b == 1.0, 1.0 / (a * b), low, high, exp(log_least), -expm1(log_least)


@jitable
def inverse_quantile(u: float, constants: Constants) -> float:
    power_of_x, root, low, high, least, span = constants
    if u == 0.0 or u == 1.0:
        return low if u == 0.0 else high
    if power_of_x and low == 0.0:
        return high * u**root
    rise, fall = (u, 1.0 - u) if power_of_x else (1.0 - u, u)
    shrink = root * (log1p(-fall * span) if fall * span < 0.5 else log(least + rise * span))
    x = high * exp(shrink) if power_of_x else low - (1.0 - low) * expm1(shrink)
    return min(max(x, low), high)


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
