"""The law P(X ≤ x) = x^a from multiplications and comparisons alone (Békéssy, 1964, sections 2 and 3).

`terms` are whole numbers n whose reciprocals add up to an exponent c.
"""

from math import ceil
from typing import Any

import numpy as np

from betadraw._algorithm import Prepared
from betadraw._engines import ScalarPrepared, loop_on_engine
from betadraw._jit import jitable
from betadraw._types import Constants, Draw, Rng


@jitable
def bankovi_power(rng: Rng, terms: Any) -> float:
    """The greatest of U^n over the terms, which has the law x^c."""
    greatest = 0.0
    for term in terms:
        n, square, power = int(term), 1.0 - rng.random(), 1.0
        while n and square > greatest:  # squaring only makes it smaller
            if n & 1:
                power *= square
            square *= square
            n >>= 1
        if n == 0:
            greatest = max(greatest, power)
    return greatest


@jitable
def exact_power(rng: Rng, terms: Any, excess: float) -> float:
    """The law x^a for a = (1 − excess) c: a product of geometrically many x^c variates, counted by one uniform."""
    u, x, chance = 1.0 - rng.random(), bankovi_power(rng, terms), excess
    while u <= chance:
        x *= bankovi_power(rng, terms)
        chance *= excess
    return x


@jitable
def simple_terms(a: float) -> tuple[Any, float]:
    """Békéssy's choice, and its excess: c = ⌈a⌉ above 1, and otherwise the least power of ½ that reaches a."""
    n = 1
    while a * n <= 0.5:
        n *= 2
    count = ceil(a)
    return np.full(count, n, np.int64), 1.0 - a * n / count


@jitable
def bankovi_power_draw(rng: Rng, constants: Constants) -> Draw:
    return bankovi_power(rng, constants[0]), 1


@jitable
def exact_power_draw(rng: Rng, constants: Constants) -> Draw:
    return exact_power(rng, constants[0], constants[1]), 1


def prepare_power(terms: tuple[float, ...], excess: float | None, engine: str) -> Prepared:
    """Békéssy's exact power, given its excess; or else Bánkövi's x^c."""
    loop = loop_on_engine(bankovi_power_draw if excess is None else exact_power_draw, engine)
    return ScalarPrepared(loop, (np.array(terms, np.int64), excess or 0.0), engine, mirrored=False)
