"""The arguments of each kind of call."""

import functools
from typing import Any

import numpy as np

from betabench.model.shapes import Case, Shapes
from betabench.model.workloads import ARMS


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
