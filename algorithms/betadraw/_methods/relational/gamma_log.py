"""The gamma ratio in log space, where a small shape cannot underflow."""

from math import log

from betadraw._algorithm import Limits, one_trial
from betadraw._engines import ScalarAlgorithm
from betadraw._jit import jitable
from betadraw._special import logistic
from betadraw._types import Constants, Draw, Rng


@jitable
def _log_small_gamma(rng: Rng, shape: float) -> float:
    # Gamma(a) is Gamma(a + 1) U^(1/a). The floor is for an exponential of exactly 0, when a + 1 rounds to 1.
    return log(max(rng.standard_gamma(shape + 1.0), 1e-300)) + log(1.0 - rng.random()) / shape


@jitable
def gamma_log_setup(a: float, b: float) -> Constants:
    return a, b


@jitable
def gamma_log_draw(rng: Rng, constants: Constants) -> Draw:
    a, b = constants
    first = log(rng.standard_gamma(a)) if a > 1.0 else _log_small_gamma(rng, a)
    second = log(rng.standard_gamma(b)) if b > 1.0 else _log_small_gamma(rng, b)
    return logistic(first - second), 1


GAMMA_LOG = ScalarAlgorithm(
    name="gamma-log",
    label="Gamma (log)",
    summary="a ratio of gammas, formed from logarithms",
    reference="the gamma ratio by log-sum-exp, on the engine's standard_gamma",
    limits=Limits(smaller_at_most=1e9),
    trials=one_trial,
    steps=lambda a, b: 2.0,
    wraps_library=True,
    setup=gamma_log_setup,
    draw=gamma_log_draw,
)
