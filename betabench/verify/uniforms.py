"""Calls whose values have no single beta law are mapped to what should be independent uniforms."""

import numpy as np
from scipy import special

from betabench.model.shapes import Case, Shapes
from betabench.model.workloads import ARMS, WRITTEN
from betabench.model.written_calls import call_of
from betabench.subjects.arguments import shape_arguments, weight_arguments
from betabench.subjects.written.base import request_of
from betabench.verify.law import Floats
from betabench.verify.tally import as_sample
from betabench.verify.vectors import stick_uniforms

MAPPED = ("varying", *ARMS, "truncated", "weights", WRITTEN)
_COARSE_FROM = 1 - 1e-9
_COARSE_UP_TO = 1e-9


def _by_own_shapes(values: Floats, a: Floats, b: Floats, rng: np.random.Generator) -> Floats:
    """Each value's own distribution function. Where doubles are too coarse, near 1, its place is drawn at random."""
    coarse = (values > _COARSE_FROM) & (values <= 1)
    uniforms: Floats = special.betainc(a, b, np.where(coarse, _COARSE_FROM, values))
    uniforms[coarse] = rng.uniform(uniforms[coarse], 1.0)
    return uniforms.ravel()


def _within_bounds(values: Floats, a: float, b: float, low: float = 0.0, high: float = 1.0) -> Floats:
    if special.betainc(a, b, low) > 0.5:  # only the lighter tail keeps its digits
        return _within_bounds(1 - values, b, a, 1 - high, 1 - low)
    start, end = special.betainc(a, b, [low, high])
    uniforms: Floats = (special.betainc(a, b, values) - start) / (end - start)
    return uniforms


def _sums_to_one(vectors: Floats) -> Floats:
    return np.abs(vectors.sum(axis=1) - 1) <= 4 * vectors.shape[1] * 2.0**-52


def _by_marginals(vectors: Floats, alpha: Floats, rng: np.random.Generator) -> Floats:
    """One component of each vector, in turn. Tiny weights give zeros, so a place near 0 is drawn at random too."""
    rows = np.arange(len(vectors))
    columns = rows % alpha.size
    values, a, b = vectors[rows, columns], alpha[columns], alpha.sum() - alpha[columns]
    coarse = (values >= 0) & (values < _COARSE_UP_TO)
    uniforms = _by_own_shapes(np.where(coarse, _COARSE_UP_TO, values), a, b, rng)
    uniforms[coarse] = rng.uniform(0.0, uniforms[coarse])
    return np.where(_sums_to_one(vectors), uniforms, np.nan)


def _of_written_calls(returned: Floats, case: Case, calls: int, rng: np.random.Generator) -> Floats:
    call = call_of(case.shapes)
    parameters, shape = request_of(call)
    values = as_sample(returned, (calls, *shape), calls)
    if call.function == "dirichlet":
        return _by_marginals(values.reshape(-1, shape[-1]), parameters[0], rng)
    return _by_own_shapes(values, parameters[0], parameters[1], rng)


def as_uniforms(returned: Floats, case: Case, law: Shapes, size: int, most: int, rng: np.random.Generator) -> Floats:
    """At most about `most` of them."""
    if case.workload == WRITTEN:
        return _of_written_calls(returned, case, size, rng)
    if case.workload == "truncated":
        return _within_bounds(as_sample(returned, (size,), most), *law)
    if case.workload == "weights":
        alpha, rows = weight_arguments(case, size)
        vectors = as_sample(returned if rows else returned[None], (size, alpha.size), -(-most // alpha.size))
        return np.where(_sums_to_one(vectors)[:, None], stick_uniforms(vectors, alpha), np.nan).ravel()
    a, b, shape = shape_arguments(case, size)
    shape = shape or (size,)
    rows = -(-most * shape[0] // size)
    a, b = (np.broadcast_to(each, shape)[-rows:] for each in (a, b))
    return _by_own_shapes(as_sample(returned, shape, rows), a, b, rng)
