"""The `beta` function."""

from __future__ import annotations  # or help() spells out ArrayLike

import math
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike, DTypeLike, NDArray

from betadraw._algorithm import LOG_SAFE, Algorithm
from betadraw._arguments import generator_from, real_array, result_array, result_shape, separate, shapes, worker_count
from betadraw._auto.choose import fill_beta
from betadraw._auto.method import AUTO
from betadraw._auto.quick import quick_beta
from betadraw._registry import find
from betadraw._types import Rng, Size


def beta(
    a: ArrayLike,
    b: ArrayLike,
    size: Size = None,
    *,
    rng: Any = None,
    method: str = "auto",
    dtype: DTypeLike = np.float64,
    out: NDArray[Any] | None = None,
    log: bool = False,
    workers: int = 1,
) -> Any:
    """Draw from the beta distribution.

    Parameters
    ----------
    a, b : float or array_like
        The shapes: positive and finite. They broadcast against each other and against `size`.
    size : int or tuple of int, optional
        The shape of the result; by default that of `out`, or of the broadcast shapes.
    rng : optional
        Whatever `numpy.random.default_rng` takes. Threads may share a Generator.
        Without it the draws are unseeded, whatever `numpy.random.seed` was given.
    method : str
        A name from `betadraw.methods()`. "auto" is exact, takes every shape, and is the fastest.
    dtype : {float64, float32}
        float32 values are the float64 values, rounded.
    out : ndarray, optional
        Receives the result. Its dtype must be `dtype`.
    log : bool
        Return log X. With "auto" it is accurate even where X itself would round to 0 or 1.
    workers : int
        Threads for "auto". The values do not depend on it.

    Returns
    -------
    ndarray or float
        A scalar if the shapes are scalars and neither `size` nor `out` is given.

    Raises
    ------
    ValueError
        If a shape is not positive and finite, or is outside the method's domain.

    Examples
    --------
    >>> import betadraw
    >>> round(float(betadraw.beta(2, 5, 1_000_000, rng=1).mean()), 2)
    0.29
    >>> betadraw.beta([1, 2, 1], [2, 1, 2], size=(4, 3), rng=1).shape
    (4, 3)
    """
    generator = rng if isinstance(rng, Generator) else generator_from(rng)
    usual = method == "auto" and (workers == 1 or (type(workers) is int and workers > 1))
    if usual and (x := quick_beta(generator, a, b, size, log, dtype, out)) is not None:
        return x
    a, b = real_array("a", a), real_array("b", b)
    if usual and (x := quick_beta(generator, a, b, size, log, dtype, out)) is not None:  # now that they are arrays
        return x
    found, workers = find(method), worker_count(workers)
    result = result_array(result_shape(_common_shape(a, b), size, out), dtype, out)
    target = np.asarray(result)
    if out is not None or found is not AUTO or not result.size:  # otherwise the kernels check the shapes as they go
        a, b = separate(shapes("a", a), target), separate(shapes("b", b), target)
    if not result.size:
        return result
    if found is not AUTO:
        with np.errstate(under="ignore"):
            _fill_by_name(found, a, b, generator, target, bool(log))
    elif not fill_beta(a, b, generator, target, bool(log), workers):
        shapes("a", a)
        shapes("b", b)
    if size is None and out is None and not result.ndim:
        return result.item() if result.dtype == np.float64 else result[()]
    return result


def _common_shape(a: NDArray[Any], b: NDArray[Any]) -> tuple[int, ...]:
    try:
        if not (a.ndim and b.ndim):
            return a.shape or b.shape
        return a.shape if a.shape == b.shape else np.broadcast_shapes(a.shape, b.shape)
    except ValueError:
        raise ValueError(f"a has shape {a.shape} and b has shape {b.shape}, which do not broadcast") from None


def _fill_by_name(method: Algorithm, a: NDArray[Any], b: NDArray[Any], rng: Rng, out: NDArray[Any], log: bool) -> None:
    """One set-up for each distinct pair. Nothing is written until every pair has been drawn."""
    pairs = np.stack(np.broadcast_arrays(a, b), axis=-1).astype(np.float64)
    distinct, which = np.unique(pairs.reshape(-1, 2), axis=0, return_inverse=True)
    for first, second in distinct.tolist():
        if refusal := method.refusal(first, second):
            raise ValueError(refusal)
        if log and (first < LOG_SAFE or second < 1 or first > 1e6 * second):
            raise ValueError(
                f"with log=True, the domain of method {method.name!r} is a ≥ {LOG_SAFE}, b ≥ 1 and a ≤ 1e6 b, since "
                f"its values may otherwise round to 0 or 1; method 'auto' takes a={first!r}, b={second!r}"
            )
    prepared = (method.prepare(first, second, "compiled") for first, second in distinct.tolist())
    if len(distinct) == 1 and not log:
        next(prepared).fill_any(rng, out)
        return
    which = np.broadcast_to(which.reshape(pairs.shape[:-1]), out.shape).ravel()
    values = np.empty(out.size)
    counts = np.bincount(which).tolist()
    values[np.argsort(which, kind="stable")] = np.concatenate(
        [each.sample(rng, count) for each, count in zip(prepared, counts, strict=True)]
    )
    out[...] = (np.log(np.maximum(values, math.ulp(0.0))) if log else values).reshape(out.shape)
