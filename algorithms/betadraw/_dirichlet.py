"""The `dirichlet` function."""

from __future__ import annotations  # or help() spells out ArrayLike

import math
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike, DTypeLike, NDArray

from betadraw._arguments import extremes, generator_from, real_array, result_array, result_shape, separate, worker_count
from betadraw._auto.choose_dirichlet import fill_dirichlet
from betadraw._auto.quick import quick_dirichlet
from betadraw._types import Floats, Rng, Size

METHODS = ("auto", "gamma", "stick", "hung")


def dirichlet(
    alpha: ArrayLike,
    size: Size = None,
    *,
    rng: Any = None,
    method: str = "auto",
    dtype: DTypeLike = np.float64,
    out: NDArray[Any] | None = None,
    log: bool = False,
    workers: int = 1,
) -> NDArray[Any]:
    """Draw vectors from the Dirichlet distribution.

    Parameters
    ----------
    alpha : array_like
        The weights, along the last axis: finite, not negative, and not all 0. A weight of 0 gives a component of 0.
        The other axes broadcast against `size`.
    size : int or tuple of int, optional
        The shape of the result, without its last axis.
    method : {"auto", "gamma", "stick", "hung"}
        "auto" takes any weights, and is the fastest. The others are normalised gammas, plain stick-breaking, and
        stick-breaking in the order of Cheng, Hung and Balakrishnan (2014).
    rng, dtype, out, log, workers
        As for `beta`.

    Examples
    --------
    >>> import betadraw
    >>> vectors = betadraw.dirichlet([5, 9, 0, 8], 1000, rng=1)
    >>> vectors.shape, float(vectors[:, 2].max()), round(float(vectors[0].sum()), 12)
    ((1000, 4), 0.0, 1.0)
    """
    generator = rng if isinstance(rng, Generator) else generator_from(rng)
    usual = method == "auto" and (workers == 1 or (type(workers) is int and workers > 1))
    if usual and (few := quick_dirichlet(generator, alpha, size, log, dtype, out)) is not None:
        return few
    weights = real_array("alpha", alpha)
    if usual and (few := quick_dirichlet(generator, weights, size, log, dtype, out)) is not None:  # now an array
        return few
    name, workers = _method_name(method), worker_count(workers)
    if weights.shape[-1:] <= (0,):
        raise ValueError("alpha must have a last axis with at least one weight")
    first_columns = out[..., 0] if isinstance(out, np.ndarray) and out.shape[-1:] > (0,) else None
    result = result_array((*result_shape(weights.shape[:-1], size, first_columns), weights.shape[-1]), dtype, out)
    target = np.asarray(result)
    weights = weights if out is None else separate(weights, target)
    if name == "auto" and result.size and fill_dirichlet(weights, generator, target, bool(log), workers):
        return result
    _check_weights(weights)
    if result.size:
        with np.errstate(under="ignore"):
            target[...] = _by_name(name, weights, generator, result.shape, bool(log))
    return result


def _method_name(method: str) -> str:
    if not isinstance(method, str):
        raise TypeError(f"method must be a name, not {method!r}")
    if (name := method.strip().lower()) not in METHODS:
        import difflib

        nearest = difflib.get_close_matches(name, METHODS, n=1, cutoff=0)[0]
        raise ValueError(f"unknown Dirichlet method {method!r}; the nearest is {nearest!r}, among {METHODS}")
    return name


def _check_weights(weights: NDArray[Any]) -> None:
    least, greatest = extremes(weights)
    if not (least >= 0 and greatest < math.inf):
        raise ValueError(f"alpha must be finite and not negative, not {greatest if least >= 0 else least}")
    if least == 0 and not weights.astype(np.float64, copy=False).any(axis=-1).all():
        raise ValueError("alpha must have a positive weight in every vector")


def _by_name(name: str, weights: NDArray[Any], rng: Rng, shape: tuple[int, ...], log: bool) -> Floats:
    """One set-up for each distinct vector of weights."""
    from betadraw._vectors import classical  # it imports Numba, which `import betadraw` must not wait for

    distinct, which = np.unique(weights.astype(np.float64).reshape(-1, shape[-1]), axis=0, return_inverse=True)
    for row in distinct:
        if refusal := classical.refusal(name, row[row > 0].tolist(), log):
            raise ValueError(refusal)
    which = np.broadcast_to(which.reshape(weights.shape[:-1]), shape[:-1]).ravel()
    groups = np.split(np.argsort(which, kind="stable"), np.cumsum(np.bincount(which))[:-1])
    values = np.zeros((which.size, shape[-1]))
    for row, places in zip(distinct, groups, strict=True):
        values[np.ix_(places, row > 0)] = classical.prepare(name, row[row > 0].tolist())(rng, places.size)
    return (_logarithms(values) if log else values).reshape(shape)


def _logarithms(values: Floats) -> Floats:
    """A component near 1 gets its logarithm from the sum of the others."""
    leading = values > 0.5
    with np.errstate(divide="ignore"):
        others = np.where(leading, 0, values).sum(axis=1, keepdims=True)
        return np.where(leading, np.log1p(-np.minimum(others, 0.5)), np.log(values))
