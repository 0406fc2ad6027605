"""The checks for Dirichlet vectors: every marginal, the sum, equivalent blocks, and the portmanteau test."""

import math
from dataclasses import dataclass, field, replace

import numpy as np
from scipy import special

from betabench.model.shapes import Shapes
from betabench.verify import checks
from betabench.verify.checks import Finding
from betabench.verify.faults import Fault
from betabench.verify.law import Floats, Law, beta_law
from betabench.verify.precision import DOUBLE, Precision
from betabench.verify.tally import LAGS, Additive, Tally, no_array, scores, tally

_BLOCK_ROWS = 50_000
"""Blocks are cut one vector at a time, so only this many of a chunk are used."""


def marginal(alpha: Shapes, column: int, precision: Precision = DOUBLE) -> Law:
    return beta_law(alpha[column], math.fsum(alpha[:column] + alpha[column + 1 :]), precision)


def stick_uniforms(vectors: Floats, alpha: Shapes) -> Floats:
    """Each component's share of itself and those after it is an independent beta variate: map each to a uniform."""
    tails = np.cumsum(vectors[..., ::-1], axis=-1)[..., ::-1]
    share, rest = vectors[..., :-1] / tails[..., :-1], tails[..., 1:] / tails[..., :-1]
    a, b = np.array(alpha[:-1]), np.cumsum(alpha[::-1])[::-1][1:]
    small = share <= 0.5
    lower = special.betainc(np.where(small, a, b), np.where(small, b, a), np.where(small, share, rest))
    return np.where(small, lower, 1 - lower)


def block_coverages(uniforms: Floats) -> Floats:
    """Tukey's statistically equivalent blocks: cut off the least remaining point along each axis in turn.

    The probabilities cut off so far are, for any continuous law, those of sorted uniforms. The axes are the stick
    shares rather than the components, since their independence makes each block's probability a product.
    """
    n, axes = uniforms.shape
    queues = [iter(np.argsort(uniforms[:, axis]).tolist()) for axis in range(axes)]
    columns, taken, beyond = uniforms.T.tolist(), [False] * n, [1.0] * axes
    coverages = np.empty(n)
    for cut in range(n):
        axis = cut % axes
        point = next(queues[axis])
        while taken[point]:
            point = next(queues[axis])
        taken[point], beyond[axis] = True, 1 - columns[axis][point]
        coverages[cut] = 1 - math.prod(beyond)
    return coverages


def ks_distance(ordered: Floats) -> Floats:
    """D of sorted uniforms, along the last axis."""
    n = ordered.shape[-1]
    gaps = np.arange(1, n + 1) / n - ordered
    return np.maximum(gaps.max(axis=-1), 1 / n - gaps.min(axis=-1))


def lagged_products(centred: Floats) -> Floats:
    """Σ x(t) x(t − h)ᵀ for h = 0 and each lag."""
    return np.array([centred[lag:].T @ centred[: len(centred) - lag] for lag in (0, *LAGS)])


def portmanteau(products: Floats, n: int) -> Floats:
    """Hosking's (1980) statistic up to each lag H; it is χ² with k² H degrees of freedom."""
    inverse = np.linalg.inv(products[0])
    terms = [
        np.trace(gamma.T @ inverse @ gamma @ inverse) / (n - lag) for lag, gamma in zip(LAGS, products[1:], strict=True)
    ]
    return np.cumsum(terms) * n * n


class _Marginals(list[Tally]):
    def __add__(self, other: "_Marginals") -> "_Marginals":  # type: ignore[override]
        return _Marginals(mine.add(theirs) for mine, theirs in zip(self, other, strict=True))


@dataclass
class VectorTally(Additive):
    draws: int
    marginals: _Marginals
    bad_sums: int
    products: Floats = field(default_factory=no_array)
    block_tests: int = 0
    block_surprise: float = 0.0
    """Fisher's −2 Σ log p over the chunks."""
    block_distances: float = 0.0


def vector_tally(vectors: Floats, alpha: Shapes, precision: Precision = DOUBLE) -> VectorTally:
    n, width = vectors.shape
    columns = np.ascontiguousarray(vectors.T)
    laws = [marginal(alpha, column, precision) for column in range(width)]
    bad_sums = int(np.count_nonzero(~(np.abs(columns.sum(axis=0) - 1) <= 4 * width * precision.epsilon)))
    found = VectorTally(n, _Marginals(map(tally, columns, laws)), bad_sums)
    if any(each.nans or each.outside for each in found.marginals):
        return found
    found.products = lagged_products(np.array(list(map(scores, columns[:-1], laws))).T)
    least, most = (0.3, 1e3) if precision.single else (0.04, 1e6)
    if min(alpha) >= least and sum(alpha) <= most:  # otherwise components underflow, or rounding makes ties
        with np.errstate(invalid="ignore"):
            coverages = block_coverages(np.nan_to_num(stick_uniforms(vectors[:_BLOCK_ROWS], alpha)))
        distance, root = float(ks_distance(coverages)), math.sqrt(coverages.size)
        p = max(1e-300, float(special.kolmogorov(root * distance + 1 / (6 * root))))
        found.block_tests, found.block_surprise, found.block_distances = 1, -2 * math.log(p), distance
    return found


def vector_findings(
    sample: VectorTally, alpha: Shapes, seed: int | None, precision: Precision = DOUBLE
) -> list[Finding]:
    found = [
        replace(finding, test=f"component {column + 1}, {finding.test}")
        for column, each in enumerate(sample.marginals)
        for finding in checks.findings(each, marginal(alpha, column, precision), seed)
    ]
    if sample.bad_sums:
        error = f"{sample.bad_sums:,} of {sample.draws:,} vectors are off by more than rounding"
        found.append(Finding("sum", 0.0, error, fault=Fault.WRONG_SUM))
    if sample.block_tests:
        p = float(special.chdtrc(2 * sample.block_tests, sample.block_surprise))
        error = f"D = {sample.block_distances / sample.block_tests:.3g}"
        found.append(Finding("equivalent blocks", p, error, fault=Fault.WRONG_JOINT_LAW))
    n = sample.draws
    if n >= 1000 and sample.products.ndim and np.linalg.eigvalsh(sample.products[0])[0] > 0.01 * n:
        statistic, degrees = portmanteau(sample.products, n)[-1], (len(alpha) - 1) ** 2 * len(LAGS)
        error = f"Q = {statistic:.1f} on {degrees} degrees of freedom"
        found.append(Finding("portmanteau", float(special.chdtrc(degrees, statistic)), error, fault=Fault.CORRELATED))
    return found
