"""Algorithms 10, 13 and 14 of Almaraz Luengo and Gragera (2023), with their misprints, for `verify` to fail.

Each function makes many trials at once, in the paper's symbols. `corrected` mends the misprint and nothing else.
"""

from collections.abc import Callable

import numpy as np

from betabench.model.shapes import Case
from betabench.model.status import Refusal, Status
from betabench.subjects.base import Source, Subject

Trials = tuple[np.ndarray, np.ndarray]
"""The candidates, and whether each is accepted."""


def _sw1(alpha: float, beta: float, size: int, rng: np.random.Generator, corrected: bool) -> Trials:
    t = (1 - alpha) / (beta + 1 - alpha)
    p = beta * t / (alpha * (1 - t) ** (beta if corrected else 1) + beta * t)  # step 2
    u, e = rng.random(size), rng.standard_exponential(size)
    x = np.where(u > p, 1 - (1 - t) * ((1 - u) / (1 - p)) ** (1 / beta), t * (u / p) ** (1 / alpha))
    return x, np.where(u > p, (1 - alpha) * np.log(x / t), (1 - beta) * np.log(1 - x)) <= e


def _bb(alpha0: float, beta0: float, size: int, rng: np.random.Generator, corrected: bool) -> Trials:
    alpha, beta = min(alpha0, beta0), max(alpha0, beta0)
    a = alpha + beta
    b = np.sqrt((a - 2) / (2 * alpha * beta - a))
    u1, u2 = rng.random((2, size))
    v = b * np.log(u1 / (1 - u1))
    w, z = alpha * np.exp(v), u1 * u1 * u2
    r = (alpha + 1 / b) * v - 1.3862944
    s, t = alpha + r - w, np.log(z)
    accepted = (s + 2.609438 >= 5 * z) | (s >= t) | ~(r + a * np.log(a / (beta + w)) < t)
    other = beta if corrected else b  # steps 17 and 19
    return (w if alpha == alpha0 else other) / (other + w), accepted


def _bc(alpha0: float, beta0: float, size: int, rng: np.random.Generator, corrected: bool) -> Trials:
    alpha, beta = max(alpha0, beta0), min(alpha0, beta0)
    a, b, delta = alpha + beta, 1 / beta, 1 + alpha - beta
    k1 = delta * (0.25 + 0.75 * beta) / (18 * alpha * b - 14)
    k2 = 0.25 + (0.5 + 0.25 / delta) * beta
    u1, u2 = rng.random((2, size))
    y, z = u1 * u2, u1 * u1 * u2
    v = b * np.log(u1 / (1 - u1))
    w = alpha * np.exp(v)
    accepted_early = (u1 >= 0.5) & (z <= 0.25)
    rejected_early = np.where(u1 < 0.5, 0.25 * u2 + z - y >= k1, z >= k2)
    rejected = a * (np.log(a / (beta + w)) + v) - 1.3862944 < (np.log(z) if corrected else z)  # step 22
    return (w if alpha == alpha0 else beta) / (beta + w), accepted_early | ~(rejected_early | rejected)


class AsPrinted(Subject):
    patience = 10.0

    def __init__(
        self, label: str, trials: Callable[..., Trials], domain: str, takes: Callable[[float, float], bool]
    ) -> None:
        self.name, self.label = f"{label.lower()}-as-printed", f"{label} as printed"
        self._trials, self._domain, self._takes = trials, domain, takes
        self.declaring(f"{label} with the paper's misprint, which draws the wrong law")

    def refusal(self, case: Case) -> Refusal | None:
        if refusal := super().refusal(case):
            return refusal
        return None if self._takes(*case.shapes) else Refusal(Status.OUTSIDE_DOMAIN, self._domain)

    def source(self, case: Case, corrected: bool = False) -> Source:
        def draw(size: int, rng: np.random.Generator) -> np.ndarray:
            kept = np.empty(0)
            while kept.size < size:
                with np.errstate(all="ignore"):  # a trial works out both branches, and the paper guards no overflow
                    x, accepted = self._trials(*np.array(case.shapes), size - kept.size, rng, corrected)
                kept = np.concatenate([kept, x[accepted]])
            return kept

        return draw


SUBJECTS = [
    AsPrinted("SW1", _sw1, "a < 1 < b", lambda a, b: a < 1 < b),
    AsPrinted("BB", _bb, "a, b > 1", lambda a, b: min(a, b) > 1),
    AsPrinted("BC", _bc, "min(a, b) ≤ 1", lambda a, b: min(a, b) <= 1),
]
