"""The kinds of call that an experiment can time, and the arguments of each."""

import functools
from typing import Any, NamedTuple

import numpy as np

from betabench.subjects.base import Case, Shapes


class Workload(NamedTuple):
    summary: str
    numbers: tuple[str, ...] = ()
    """What each number of a row means. Empty where a row may have any length."""


_PAIR, _RANGE = ("α", "β"), ("least shape", "greatest shape")
WORKLOADS = {
    "fixed": Workload("a sample at one pair of shapes", _PAIR),
    "scalar": Workload("one draw, returned as a number", _PAIR),
    "log": Workload("the logarithms of a sample", _PAIR),
    "ppf": Workload("the quantiles at given uniforms", _PAIR),
    "truncated": Workload("a sample between two bounds", (*_PAIR, "low", "high")),
    "varying": Workload("one draw at each of many pairs of shapes", _RANGE),
    "arms-across": Workload("a column of draws for each arm", (*_RANGE, "arms")),
    "arms-down": Workload("a row of draws for each arm", (*_RANGE, "arms")),
    "weights": Workload("Dirichlet vectors of many weights", ("least weight", "greatest weight", "weights")),
    "dirichlet": Workload("Dirichlet vectors, with each weight written out"),
    "power": Workload("a power of a uniform, as in Békéssy's Table 1"),
}
ARMS, VECTORS = ("arms-across", "arms-down"), ("dirichlet", "weights")
AS_NUMPY = ("fixed", "scalar", "varying", *ARMS)
"""These are plain calls of a function like NumPy's `beta`."""


@functools.lru_cache(maxsize=1)
def _log_uniform(shapes: Shapes, count: int) -> tuple[Any, Any]:
    logs = np.random.default_rng(0).uniform(np.log(min(shapes)), np.log(max(shapes)), (2, count))
    a, b = np.exp(logs, out=logs)
    return a, b


def shape_arguments(case: Case, size: int) -> tuple[Any, Any, Any]:
    """a, b and size for a function like NumPy's. Shapes that vary are log-uniform between the case's first two."""
    if case.workload == "varying":
        return *_log_uniform(case.shapes, size), None
    if case.workload in ARMS:
        a, b = _log_uniform(case.shapes[:2], arms := int(case.shapes[2]))
        each = -(-size // arms)
        return (a, b, (each, arms)) if case.workload == "arms-across" else (a[:, None], b[:, None], (arms, each))
    return case.shapes[0], case.shapes[1], None if case.workload == "scalar" else size


def weight_arguments(case: Case, size: int) -> tuple[Any, int | None]:
    """alpha and size for a function like NumPy's `dirichlet`. Many weights are spaced evenly in their logarithms."""
    if case.workload == "dirichlet":
        return case.shapes, size
    return _spaced(*case.shapes), None if size == 1 else size


@functools.lru_cache(maxsize=1)
def _spaced(least: float, greatest: float, count: float) -> Any:
    return np.geomspace(least, greatest, int(count)).clip(min(least, greatest), max(least, greatest))


def width(shapes: Shapes, workload: str) -> int:
    """The values in one draw."""
    return int(shapes[2]) if workload == "weights" else len(shapes) if workload == "dirichlet" else 1
