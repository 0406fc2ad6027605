"""The published ways to a Dirichlet vector: normalised gammas, and stick-breaking. All weights here are positive."""

import math
from collections.abc import Callable

import numpy as np

from betadraw._algorithm import LOG_SAFE
from betadraw._methods.rejection.hung import HUNG, signed_b00
from betadraw._types import Floats, Rng

Draw = Callable[[Rng, int], Floats]
"""Returns so many rows."""

_BLOCK = 1 << 14


def guideline_order(alpha: list[float]) -> list[int]:
    """Guideline 2 of Cheng, Hung and Balakrishnan (2014): the order in which to break the stick."""
    n = len(alpha)
    rank = sorted(range(n), key=lambda index: alpha[index])
    least, greatest, m = alpha[rank[0]], alpha[rank[-1]], sum(weight < 1 for weight in alpha)
    if n < 3:
        return rank
    if greatest < 1:
        # Up one parity and down the other. The even case is printed without α(k), which has to be somewhere.
        return rank[::2] + rank[-2::-2] if n % 2 else rank[:1] + rank[1::2] + rank[-2:1:-2]
    if least >= 1 and greatest > 3:
        return [rank[-1], rank[-2], *rank[: n - 3][::-1], rank[-3]]
    if least < 1 and m > (n + 1) / 2 and alpha[rank[m - 1]] <= 0.5:
        return [*rank[: m - 1], *rank[m:], rank[m - 1]]
    return [rank[-1], *rank[: n - 2][::-1], rank[-2]]


def _splitter(a: float, b: float, engine: str) -> Callable[[Rng, int], tuple[Floats, Floats]]:
    """Draws X and 1 − X, each accurate where it can be tiny."""
    if max(a, b) < 1:
        signed = signed_b00(a, b, engine)

        def split(rng: Rng, size: int) -> tuple[Floats, Floats]:
            t = signed.sample(rng, size)
            right = np.signbit(t)
            return t + right, ~right - t

        return split
    smaller = HUNG.prepare(min(a, b), max(a, b), engine)

    def split_from_smaller(rng: Rng, size: int) -> tuple[Floats, Floats]:
        x = smaller.sample(rng, size)
        return (x, 1 - x) if a <= b else (1 - x, x)

    return split_from_smaller


def _stick(alpha: list[float], order: list[int], engine: str) -> Draw:
    """What is left of the stick is kept as a product. Guideline 3's 1 − ΣY would wipe out tiny components."""
    weights = [alpha[index] for index in order]
    splitters = [_splitter(weight, math.fsum(weights[j + 1 :]), engine) for j, weight in enumerate(weights[:-1])]

    def draw(rng: Rng, size: int) -> Floats:
        out = np.empty((size, len(alpha)))
        for start in range(0, size, _BLOCK):
            block = out[start : start + _BLOCK]
            left = np.ones(len(block))
            for column, split in zip(order, splitters, strict=False):
                share, rest = split(rng, len(block))
                np.multiply(left, share, out=block[:, column])
                left *= rest
            block[:, order[-1]] = left
        return out

    return draw


def _gamma(alpha: list[float]) -> Draw:
    def draw(rng: Rng, size: int) -> Floats:
        out = rng.standard_gamma(alpha, (size, len(alpha)))
        totals = out @ np.ones(len(alpha))
        if not totals.all():  # uniforms of exactly 0
            empty = totals == 0
            out[empty], totals[empty] = draw(rng, int(empty.sum())), 1.0
        out /= totals[:, None]
        return out

    return draw


def refusal(method: str, alpha: list[float], log: bool = False) -> str | None:
    """Gammas underflow at small weights, and so do components whose logarithm is wanted."""
    least = LOG_SAFE if log else 0.05 if method == "gamma" else 1e-300
    if least <= min(alpha) and max(alpha) <= 1e9 / len(alpha):
        return None
    return (
        f"the domain of Dirichlet method {method!r}{' with log=True' * log} is weights of 0 or from {least:g} to "
        f"{1e9 / len(alpha):.3g}; method 'auto' takes any"
    )


def prepare(method: str, alpha: list[float], engine: str = "compiled") -> Draw:
    if method == "gamma":
        return _gamma(alpha)
    return _stick(alpha, guideline_order(alpha) if method == "hung" else list(range(len(alpha))), engine)
