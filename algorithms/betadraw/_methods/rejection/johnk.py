"""Jöhnk (1964). Algorithm 5 of Almaraz Luengo and Gragera."""

from math import log

from betadraw._algorithm import Limits
from betadraw._engines import ScalarAlgorithm
from betadraw._jit import jitable
from betadraw._special import exp_or_inf, log_beta, logistic
from betadraw._types import Constants, Draw, Rng


@jitable
def johnk_setup(a: float, b: float) -> Constants:
    return 1.0 / a, 1.0 / b


@jitable
def johnk_draw(rng: Rng, constants: Constants) -> Draw:
    root_a, root_b = constants
    trials = 0
    while True:
        trials += 1
        u, v = 1.0 - rng.random(), 1.0 - rng.random()
        y, z = u**root_a, v**root_b
        if y + z <= 1.0:
            if y > 1e-300 and z > 1e-300:
                return y / (y + z), trials
            return logistic(log(u) * root_a - log(v) * root_b), trials  # a power underflowed


def johnk_trials(a: float, b: float) -> float:
    """Γ(a + b + 1) / (Γ(a + 1) Γ(b + 1))."""
    return exp_or_inf(-log(a + b + 1.0) - log_beta(a + 1.0, b + 1.0))


JOHNK = ScalarAlgorithm(
    name="johnk",
    label="Jöhnk",
    summary="rejection on two powers of uniforms",
    reference="Jöhnk (1964)",
    limits=Limits(largest=1e9),  # beyond it, y + z ≤ 1 is decided by rounding
    trials=johnk_trials,
    setup=johnk_setup,
    draw=johnk_draw,
)
