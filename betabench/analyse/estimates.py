"""Intervals and ties. The worker process is the unit of replication, and times are averaged as logarithms."""

import functools
import math
import statistics
from collections.abc import Sequence
from typing import NamedTuple

from scipy import special

CONFIDENCE = 0.95


class Estimate(NamedTuple):
    value: float
    low: float
    high: float

    def scaled(self, factor: float) -> "Estimate":
        return Estimate(self.value * factor, self.low * factor, self.high * factor)

    def widened(self, down: float, up: float) -> "Estimate":
        return Estimate(self.value, self.low / down, self.high * up)


@functools.lru_cache(maxsize=4096)
def _t_quantile(degrees: float) -> float:
    return float(special.stdtrit(degrees, (1 + CONFIDENCE) / 2))


def _log_mean(times: Sequence[float]) -> tuple[float, float]:
    """The mean of the logs, and the variance of that mean."""
    logs = [math.log(time) for time in times]
    mean, n = sum(logs) / len(logs), len(logs)
    return mean, sum((value - mean) ** 2 for value in logs) / (n * (n - 1)) if n > 1 else math.inf


def _from_log(log_value: float, margin: float) -> Estimate:
    margin = min(margin, 50.0)
    return Estimate(math.exp(log_value), math.exp(log_value - margin), math.exp(log_value + margin))


def mean_time(times: Sequence[float]) -> Estimate:
    mean, variance = _log_mean(times)
    return _from_log(mean, _t_quantile(max(1, len(times) - 1)) * math.sqrt(variance))


def ratio(top: Sequence[float], bottom: Sequence[float]) -> Estimate:
    """Welch's interval for a ratio of times; the two sides may have different numbers of workers."""
    (mean_top, var_top), (mean_bottom, var_bottom) = _log_mean(top), _log_mean(bottom)
    variance = var_top + var_bottom
    if not 0 < variance < math.inf:
        return _from_log(mean_top - mean_bottom, variance)
    degrees = variance**2 / (var_top**2 / (len(top) - 1) + var_bottom**2 / (len(bottom) - 1))
    return _from_log(mean_top - mean_bottom, _t_quantile(round(degrees, 1)) * math.sqrt(variance))


def mean_trials(mean: float, draws: int) -> Estimate:
    """The trials of one variate are geometric, so their mean gives their variance."""
    margin = 1.96 * math.sqrt(max(0.0, mean * (mean - 1)) / draws)
    return Estimate(mean, max(1.0, mean - margin), mean + margin)


def mean_of(batches: Sequence[float]) -> Estimate:
    mean = statistics.fmean(batches)
    margin = _t_quantile(len(batches) - 1) * statistics.stdev(batches) / math.sqrt(len(batches))
    return Estimate(mean, mean - margin, mean + margin)


def rate(hits: int, tries: int) -> Estimate:
    """With Clopper and Pearson's interval."""
    tail = (1 - CONFIDENCE) / 2
    low = float(special.betaincinv(hits, tries - hits + 1, tail)) if hits else 0.0
    high = float(special.betaincinv(hits + 1, tries - hits, 1 - tail)) if hits < tries else 1.0
    return Estimate(hits / tries, low, high)
