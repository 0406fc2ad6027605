"""The first of Jöhnk's (1964) two methods, as equation 9 of Békéssy (1964) implies it. `johnk` is the second.

A power X = U^(1/a) has the density a x^(a − 1), and another, V^(1/(b − 1)), is at most 1 − X with probability
(1 − X)^(b − 1).
"""

from math import log

from betadraw._algorithm import Domain, Limits
from betadraw._engines import ScalarAlgorithm
from betadraw._jit import jitable
from betadraw._special import exp_or_inf, log_beta
from betadraw._types import Constants, Draw, Rng


@jitable
def first_setup(a: float, b: float) -> Constants:
    return 1.0 / a, 1.0 / (b - 1.0)


@jitable
def first_draw(rng: Rng, constants: Constants) -> Draw:
    root_a, root_b = constants
    trials = 0
    while True:
        trials += 1
        x, y = (1.0 - rng.random()) ** root_a, (1.0 - rng.random()) ** root_b
        if x + y <= 1.0:
            return x, trials


JOHNK_FIRST = ScalarAlgorithm(
    name="johnk-first",
    label="Jöhnk's first",
    summary="a power of a uniform, rejected by another",
    reference="Jöhnk (1964), first method, as Békéssy (1964) gives its efficiency",
    domain=Domain("b > 1", lambda a, b: b > 1),
    limits=Limits(largest=1e9),  # beyond it, x + y ≤ 1 is decided by rounding
    trials=lambda a, b: exp_or_inf(-log(a) - log_beta(a, b)),
    setup=first_setup,
    draw=first_draw,
)
