"""Figures and their intervals. The worker process is the unit of replication."""

import functools
import math
import statistics
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from scipy import special

CONFIDENCE = 0.95
_WIDEST_MARGIN = 50.0
"""It stands for an infinite one, as a logarithm."""


class Estimate(NamedTuple):
    value: float
    low: float
    high: float

    def scaled(self, factor: float) -> "Estimate":
        return Estimate(self.value * factor, self.low * factor, self.high * factor)

    def widened(self, down: float, up: float) -> "Estimate":
        return Estimate(self.value, self.low / down, self.high * up)


@functools.lru_cache(maxsize=4096)
def t_quantile(degrees: float) -> float:
    return float(special.stdtrit(degrees, (1 + CONFIDENCE) / 2))


class LogMean(NamedTuple):
    """A mean over workers, as a logarithm, with each worker's part in its error."""

    value: float
    errors: dict[int, float]
    """By worker. Their squares add up to the variance, and they cancel in a ratio as far as two cells err alike."""
    degrees: int
    """Of freedom."""
    least_variance: float = 0.0
    """What the variance is known to be from other cells, if the workers are too few to show it."""


def capped_mean(times: Mapping[int, float], cap: float) -> LogMean:
    """The geometric mean, in which no worker counts for more than `cap` times the median.

    Capping narrows the spread by more than it steadies the mean. So the standard error divides by the workers that
    were left alone, as Tukey and McLaughlin's does for a trimmed mean.
    """
    most = statistics.median(times.values()) * cap
    logs = {worker: math.log(min(time, most)) for worker, time in times.items()}
    mean, free = statistics.fmean(logs.values()), max(2, sum(time <= most for time in times.values()))
    errors = {worker: (log - mean) / math.sqrt(free * (free - 1)) for worker, log in logs.items()}
    return LogMean(mean, errors, min(free, len(times)) - 1)


def arithmetic_mean(times: Mapping[int, float], usual_variance: float) -> LogMean:
    """The plain mean, as pyperf gives it. `usual_variance` is that of one worker's time over its cell's mean."""
    mean, n = statistics.fmean(times.values()), len(times)
    errors = {worker: (time / mean - 1) / math.sqrt(max(1, n * (n - 1))) for worker, time in times.items()}
    return LogMean(math.log(mean), errors, n - 1, usual_variance / n)


Term = tuple[float, LogMean]
"""A weight, and the mean that it multiplies."""


def _variance(terms: Sequence[Term]) -> float:
    by_worker = defaultdict[int, float](float)
    for weight, mean in terms:
        for worker, error in mean.errors.items():
            by_worker[worker] += weight * error
    return sum(error**2 for error in by_worker.values())


def weighted_product(runs: Sequence[Sequence[Term]]) -> Estimate:
    """The product of some means, each to the power of its weight.

    The terms of one run share workers, so their errors are added worker by worker, as in Yuen's paired test. Runs are
    independent, and their degrees of freedom are combined as in Welch's.
    """
    terms = [term for run in runs for term in run]
    variances = [_variance(run) for run in runs]
    degrees = [statistics.median_low(mean.degrees for _, mean in run) for run in runs]
    if min(degrees) < 1:
        margin = _WIDEST_MARGIN
    elif variance := sum(variances):
        combined = 1 / sum((each / variance) ** 2 / free for each, free in zip(variances, degrees, strict=True))
        margin = t_quantile(round(combined, 1)) * math.sqrt(variance)
    else:
        margin = 0.0
    margin = max(margin, 1.96 * math.sqrt(sum(weight**2 * mean.least_variance for weight, mean in terms)))
    value, factor = math.exp(sum(weight * mean.value for weight, mean in terms)), math.exp(min(margin, _WIDEST_MARGIN))
    return Estimate(value, value / factor, value * factor)


def mean_trials(mean: float, draws: int) -> Estimate:
    """The trials of one variate are geometric, so their mean gives their variance."""
    margin = 1.96 * math.sqrt(max(0.0, mean * (mean - 1)) / draws)
    return Estimate(mean, max(1.0, mean - margin), mean + margin)


def mean_of(batches: Sequence[float]) -> Estimate:
    mean = statistics.fmean(batches)
    margin = t_quantile(len(batches) - 1) * statistics.stdev(batches) / math.sqrt(len(batches))
    return Estimate(mean, mean - margin, mean + margin)


def rate(hits: int, tries: int) -> Estimate:
    """With Clopper and Pearson's interval."""
    tail = (1 - CONFIDENCE) / 2
    low = float(special.betaincinv(hits, tries - hits + 1, tail)) if hits else 0.0
    high = float(special.betaincinv(hits + 1, tries - hits, 1 - tail)) if hits < tries else 1.0
    return Estimate(hits / tries, low, high)
