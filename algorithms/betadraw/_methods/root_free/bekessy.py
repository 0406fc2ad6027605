"""Békéssy (1964). In sections 4 and 5, a = p + α and b = q + β, with p and q whole and α and β below 1."""

from math import exp, log

import numpy as np

from betadraw._algorithm import BOTH_AT_LEAST_ONE, Limits, one_trial
from betadraw._engines import ScalarAlgorithm
from betadraw._jit import jitable
from betadraw._methods.rejection.johnk import johnk_draw, johnk_trials
from betadraw._methods.relational.order_statistics import select_draw
from betadraw._methods.root_free.powers import exact_power, simple_terms
from betadraw._special import log_beta
from betadraw._types import Constants, Draw, Rng


@jitable
def powers_setup(a: float, b: float) -> Constants:
    return simple_terms(a), simple_terms(b)


@jitable
def powers_draw(rng: Rng, constants: Constants) -> Draw:
    (terms_a, excess_a), (terms_b, excess_b) = constants
    trials = 0
    while True:
        trials += 1
        y, z = exact_power(rng, terms_a, excess_a), exact_power(rng, terms_b, excess_b)
        if 0.0 < y + z <= 1.0:
            return y / (y + z), trials


@jitable
def single_setup(a: float, b: float) -> Constants:
    alpha, beta = a % 1.0, b % 1.0
    peak = alpha**alpha * beta**beta / (alpha + beta) ** (alpha + beta)
    return (int(a) + int(b) - 1, int(a) - 1), alpha, beta, peak


@jitable
def single_draw(rng: Rng, constants: Constants) -> Draw:
    rank, alpha, beta, peak = constants
    trials = 0
    while True:
        trials += 1
        x, _ = select_draw(rng, rank)
        if rng.random() * peak < x**alpha * (1.0 - x) ** beta:  # condition (10)
            return x, trials


@jitable
def double_setup(a: float, b: float) -> Constants:
    alpha, beta = a % 1.0, b % 1.0
    shared, surplus = min(alpha, beta), abs(alpha - beta)
    no_power = np.empty(0, np.int64), 0.0
    first, second = simple_terms(shared) if shared else no_power, simple_terms(surplus) if surplus else no_power
    return (int(a) + int(b) - 1, int(a) - 1), first, second, alpha > beta


@jitable
def double_draw(rng: Rng, constants: Constants) -> Draw:
    rank, (first, first_excess), (second, second_excess), surplus_on_a = constants
    trials = 0
    while True:
        trials += 1
        x, _ = select_draw(rng, rank)
        if first.size and exact_power(rng, first, first_excess) >= 4.0 * x * (1.0 - x):
            continue
        if not second.size or exact_power(rng, second, second_excess) < (x if surplus_on_a else 1.0 - x):
            return x, trials


@jitable
def gamma_setup(a: float, b: float) -> Constants:
    return (int(a), a % 1.0), (int(b), b % 1.0)


@jitable
def _gamma(rng: Rng, whole: int, fraction: float) -> float:
    """Minus the log of a product of uniforms, plus an exponential times Jöhnk's Beta(α, 1 − α)."""
    total, product = 0.0, 1.0
    for _ in range(whole):
        product *= 1.0 - rng.random()
        if product < 1e-200:
            total, product = total - log(product), 1.0
    if fraction:
        exponential = -log(1.0 - rng.random())
        total += exponential * johnk_draw(rng, (1.0 / fraction, 1.0 / (1.0 - fraction)))[0]
    return total - log(product)


@jitable
def gamma_draw(rng: Rng, constants: Constants) -> Draw:
    (p, alpha), (q, beta) = constants
    while True:
        y, z = _gamma(rng, p, alpha), _gamma(rng, q, beta)
        if y + z > 0.0:
            return y / (y + z), 1


def _whole_over_full(a: float, b: float) -> float:
    """Be(p, q) / Be(a, b)."""
    return exp(log_beta(a // 1, b // 1) - log_beta(a, b))


BEKESSY_JOHNK = ScalarAlgorithm(
    name="bekessy-johnk",
    label="Békéssy–Jöhnk",
    summary="Jöhnk's method on exact root-free powers",
    reference="Jöhnk's method on the exact root-free powers of Békéssy (1964), section 3",
    limits=Limits(smallest=0.05, largest=1000),  # smaller powers underflow
    trials=johnk_trials,
    steps=lambda a, b: 2 + (a + b) / 2,
    setup=powers_setup,
    draw=powers_draw,
)
BEKESSY_REJECTION = ScalarAlgorithm(
    name="bekessy-rejection",
    label="Békéssy rejection",
    summary="rejection from an order statistic",
    reference="Békéssy (1964), section 4, first variant",
    domain=BOTH_AT_LEAST_ONE,
    limits=Limits(smallest=1, largest=1e4),
    trials=lambda a, b: single_setup(a, b)[3] * _whole_over_full(a, b),
    steps=lambda a, b: (a + b) / 2,
    setup=single_setup,
    draw=single_draw,
)
BEKESSY_DOUBLE = ScalarAlgorithm(
    name="bekessy-double",
    label="Békéssy double",
    summary="double rejection from an order statistic",
    reference="Békéssy (1964), section 4, second variant",
    domain=BOTH_AT_LEAST_ONE,
    limits=Limits(smallest=1, largest=1e4),
    trials=lambda a, b: 0.25 ** min(a % 1, b % 1) * _whole_over_full(a, b),
    steps=lambda a, b: 1 + (a + b) / 2,
    setup=double_setup,
    draw=double_draw,
)
BEKESSY_GAMMA = ScalarAlgorithm(
    name="bekessy-gamma",
    label="Békéssy gamma",
    summary="a ratio of root-free gammas",
    reference="Békéssy (1964), section 5",
    limits=Limits(smallest=0.05, largest=1e4),
    trials=one_trial,
    steps=lambda a, b: 4 + (a + b) / 4,
    setup=gamma_setup,
    draw=gamma_draw,
)
