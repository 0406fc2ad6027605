"""Calls whose values have no single beta law are mapped to what should be independent uniforms."""

import numpy as np
from scipy import special

from betabench.model.shapes import Case, Shapes
from betabench.model.workloads import ARMS
from betabench.subjects.arguments import shape_arguments, weight_arguments
from betabench.verify.law import Floats
from betabench.verify.tally import as_sample
from betabench.verify.vectors import stick_uniforms

MAPPED = ("varying", *ARMS, "truncated", "weights")
_COARSE_FROM = 1 - 1e-9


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


def as_uniforms(returned: Floats, case: Case, law: Shapes, size: int, most: int, rng: np.random.Generator) -> Floats:
    """At most about `most` of them."""
    if case.workload == "truncated":
        return _within_bounds(as_sample(returned, (size,), most), *law)
    if case.workload == "weights":
        alpha, rows = weight_arguments(case, size)
        vectors = as_sample(returned if rows else returned[None], (size, alpha.size), -(-most // alpha.size))
        sums_to_one = np.abs(vectors.sum(axis=1, keepdims=True) - 1) <= 4 * alpha.size * 2.0**-52
        return np.where(sums_to_one, stick_uniforms(vectors, alpha), np.nan).ravel()
    a, b, shape = shape_arguments(case, size)
    shape = shape or (size,)
    rows = -(-most * shape[0] // size)
    a, b = (np.broadcast_to(each, shape)[-rows:] for each in (a, b))
    return _by_own_shapes(as_sample(returned, shape, rows), a, b, rng)
