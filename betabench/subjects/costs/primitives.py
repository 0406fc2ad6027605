"""Loops that each repeat one operation, from which its price follows. primitives.R has the same in R.

Each returns a plain uniform, so that it is checked and timed like any generator, as Beta(1, 1). The comparison with a
constant keeps a compiler from dropping the work.
"""

from collections.abc import Callable
from math import exp, log, sqrt
from typing import Any

from betabench.model.facts import Role
from betabench.subjects.ours.library import LibrarySubject
from betadraw.harness import ScalarAlgorithm, jitable

PREFIX = "primitive-"
Constants = tuple[float, float]
Draw = tuple[float, int]


@jitable
def _setup(a: float, b: float) -> Constants:
    """An exponent, and a value that no total reaches."""
    return 0.7 * a, -1e300 * b


@jitable
def _loop(rng: Any, constants: Constants) -> Draw:
    _, never = constants
    u = rng.random()
    v = 1.0 - u
    total = v
    return (u if total != never else 0.5), 1


@jitable
def _uniform(rng: Any, constants: Constants) -> Draw:
    _, never = constants
    u = rng.random()
    v = 1.0 - u
    total = v + rng.random() + rng.random() + rng.random() + rng.random()
    return (u if total != never else 0.5), 1


@jitable
def _normal(rng: Any, constants: Constants) -> Draw:
    _, never = constants
    u = rng.random()
    v = 1.0 - u
    total = v + rng.standard_normal() + rng.standard_normal() + rng.standard_normal() + rng.standard_normal()
    return (u if total != never else 0.5), 1


@jitable
def _exponential(rng: Any, constants: Constants) -> Draw:
    _, never = constants
    u = rng.random()
    v = 1.0 - u
    total = (
        v
        + rng.standard_exponential()
        + rng.standard_exponential()
        + rng.standard_exponential()
        + rng.standard_exponential()
    )
    return (u if total != never else 0.5), 1


@jitable
def _log(rng: Any, constants: Constants) -> Draw:
    _, never = constants
    u = rng.random()
    v = 1.0 - u
    total = log(v) + log(v + 1.0) + log(v + 2.0) + log(v + 3.0)
    return (u if total != never else 0.5), 1


@jitable
def _exp(rng: Any, constants: Constants) -> Draw:
    _, never = constants
    u = rng.random()
    v = 1.0 - u
    total = exp(v) + exp(v + 1.0) + exp(v + 2.0) + exp(v + 3.0)
    return (u if total != never else 0.5), 1


@jitable
def _pow(rng: Any, constants: Constants) -> Draw:
    power, never = constants
    u = rng.random()
    v = 1.0 - u
    total = v**power + (v + 1.0) ** power + (v + 2.0) ** power + (v + 3.0) ** power
    return (u if total != never else 0.5), 1


@jitable
def _sqrt(rng: Any, constants: Constants) -> Draw:
    _, never = constants
    u = rng.random()
    v = 1.0 - u
    total = sqrt(v) + sqrt(v + 1.0) + sqrt(v + 2.0) + sqrt(v + 3.0)
    return (u if total != never else 0.5), 1


@jitable
def _arithmetic(rng: Any, constants: Constants) -> Draw:
    power, never = constants
    u = rng.random()
    v = 1.0 - u
    w = (u * power + v) * (v * power - u) + (u + power) / (v + power)
    total = (w * u - v) * (w * v + u) + (w - power) * (w + power) - (u * v + w) * power
    return (u if total != never else 0.5), 1


@jitable
def _branch(rng: Any, constants: Constants) -> Draw:
    """A loop that ends on the toss of a coin, which no compiler can turn into arithmetic."""
    _, never = constants
    u = rng.random()
    v = 1.0 - u
    total = v
    while rng.random() < 0.5:
        total += 1.0
    return (u if total != never else 0.5), 1


class PrimitiveSubject(LibrarySubject):
    uniform_only = True

    def __init__(self, name: str, draw: Callable[[Any, Any], Draw]) -> None:
        algorithm = ScalarAlgorithm(name=PREFIX + name, label=name, summary="", reference="", setup=_setup, draw=draw)
        super().__init__(algorithm, f"{__name__}:_{name}")


SUBJECTS = [
    PrimitiveSubject(name, draw).declaring(
        f"a loop that gives the price of the primitive {name!r}", role=Role.PRIMITIVE
    )
    for draw in (_loop, _uniform, _normal, _exponential, _log, _exp, _pow, _sqrt, _arithmetic, _branch)
    for name in [draw.__name__.lstrip("_")]
]
