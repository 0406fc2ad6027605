"""Figures and their intervals. The worker process is the unit of replication."""

import functools
import math
import statistics
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from scipy import special

CONFIDENCE = 0.95
Z = float(special.ndtri((1 + CONFIDENCE) / 2))
WIDEST_MARGIN = 50.0
"""It stands for an infinite one, as a logarithm."""
_KNOWN_VARIANCE = 10**6
"""The degrees of freedom of a variance that is not estimated from workers."""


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

    @property
    def estimate(self) -> Estimate:
        margin = t_quantile(self.degrees) * math.hypot(*self.errors.values()) if self.degrees else WIDEST_MARGIN
        margin = max(margin, 1.96 * math.sqrt(self.least_variance))
        value, factor = math.exp(self.value), math.exp(min(margin, WIDEST_MARGIN))
        return Estimate(value, value / factor, value * factor)

    @property
    def worker_errors(self) -> tuple[float, ...]:
        """The errors in the order of the run's workers, with 0 for one that did not time the cell."""
        return tuple([self.errors.get(worker, 0.0) for worker in range(max(self.errors, default=-1) + 1)])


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


def from_interval(estimate: Estimate) -> LogMean:
    """A count or another figure whose interval does not come from workers."""
    if not estimate.value > 0:
        return LogMean(math.nan, {}, _KNOWN_VARIANCE)
    variance = (math.log(estimate.high / estimate.value) / 1.96) ** 2
    return LogMean(math.log(estimate.value), {}, _KNOWN_VARIANCE, variance)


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
