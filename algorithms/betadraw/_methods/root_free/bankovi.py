"""Bánkövi (1964), as Békéssy describes it: Jöhnk's method, with each shape rounded to a sum of unit fractions."""

from typing import Any

import numpy as np

from betadraw._algorithm import Limits
from betadraw._engines import ScalarAlgorithm
from betadraw._jit import jitable
from betadraw._methods.rejection.johnk import johnk_trials
from betadraw._methods.root_free.powers import bankovi_power
from betadraw._types import Constants, Draw, Rng

TOLERANCE = 1e-5


@jitable
def binary_terms(a: float) -> Any:
    """⌊a⌋ ones, and 2^j for each binary digit j of the fraction that is set, until the sum is near enough."""
    terms, count, n, left = np.empty(int(a) + 64, np.int64), 0, 1, a
    while left > TOLERANCE * a:
        if left * n >= 1.0:
            terms[count], count, left = n, count + 1, left - 1.0 / n
        else:
            n *= 2
    return terms[:count]


@jitable
def bankovi_setup(a: float, b: float) -> Constants:
    return binary_terms(a), binary_terms(b)


@jitable
def bankovi_draw(rng: Rng, constants: Constants) -> Draw:
    terms_a, terms_b = constants
    trials = 0
    while True:
        trials += 1
        y, z = bankovi_power(rng, terms_a), bankovi_power(rng, terms_b)
        if 0.0 < y + z <= 1.0:
            return y / (y + z), trials


BANKOVI = ScalarAlgorithm(
    name="bankovi",
    label="Bánkövi",
    summary="Jöhnk's method on approximate root-free powers",
    reference="Bánkövi (1964), as Békéssy (1964) describes it",
    error="each shape is rounded down by up to 1e-5 of itself",
    limits=Limits(smallest=0.05, largest=1000),  # smaller powers underflow
    trials=lambda a, b: johnk_trials(*(float((1 / terms).sum()) for terms in bankovi_setup(a, b))),
    steps=lambda a, b: sum(terms.size for terms in bankovi_setup(a, b)) / 2,
    setup=bankovi_setup,
    draw=bankovi_draw,
)
