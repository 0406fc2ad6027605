"""Composition: Algorithm 2 of Almaraz Luengo and Gragera, which leaves the mixture open.

The mixture here is the binomial series. For b ≤ 1, (1 − x)^(b − 1) = Σ (1 − b)_j x^j / j! has no negative term, so on
(0, ½) the density is a mixture of the powers x^(a + j − 1); likewise on (½, 1) in 1 − x. No trial is rejected.
"""

import numpy as np

from betadraw._algorithm import Domain, Limits, one_trial
from betadraw._engines import ScalarAlgorithm
from betadraw._jit import jitable
from betadraw._types import Constants, Draw, Rng

_TERMS = 60
"""Each weighs at most half the one before, so the rest are below the resolution of a uniform."""


@jitable
def composition_setup(a: float, b: float) -> Constants:
    """Running totals of the weights: the left half's terms at even places, the right half's at odd."""
    totals = np.empty(2 * _TERMS)
    left, right, total = 0.5**a, 0.5**b, 0.0
    for j in range(_TERMS):
        totals[2 * j] = total = total + left / (a + j)
        totals[2 * j + 1] = total = total + right / (b + j)
        left *= 0.5 * (j + 1.0 - b) / (j + 1.0)
        right *= 0.5 * (j + 1.0 - a) / (j + 1.0)
    return a, b, totals, total


@jitable
def composition_draw(rng: Rng, constants: Constants) -> Draw:
    a, b, totals, total = constants
    u, index = rng.random() * total, 0
    while totals[index] < u:  # step 1
        index += 1
    if index % 2 == 0:
        return 0.5 * rng.random() ** (1.0 / (a + index // 2)), 1
    return 1.0 - 0.5 * rng.random() ** (1.0 / (b + index // 2)), 1


COMPOSITION = ScalarAlgorithm(
    name="composition",
    label="Composition",
    summary="a mixture of power laws",
    reference="the composition method, as Almaraz Luengo and Gragera (2023) state it, on the binomial series",
    domain=Domain("a, b ≤ 1", lambda a, b: max(a, b) <= 1),
    limits=Limits(largest=1),
    trials=one_trial,
    setup=composition_setup,
    draw=composition_draw,
)
