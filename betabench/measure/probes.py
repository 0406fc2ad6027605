"""Two fixed pieces of work, timed either side of every visit, which tell what state the machine is in.

The clock probe is a chain of divisions, each waiting for the last. Another thread on the core hardly slows it, so its
time follows the clock rate. The load probe, 8,000 uniforms, keeps the core busy, and another thread slows it by half.
Their ratio, the balance, is a constant of the CPU while the core is ours alone, whatever the clock rate.

Now and then the clock probe alone is slowed, for a moment or for a minute. The balance then falls below that constant.
"""

import statistics
from collections.abc import Sequence
from time import perf_counter

import msgspec
import numpy as np

QUIET = 1.03
"""A visit is quiet if its balance is within this factor of the machine's best."""
SLOW_CLOCK = 1.1
"""A clock probe this much slower than usual may have been held up, so it cannot set the best balance."""
_LEVELS = np.linspace(0, 1, 101)
_LONGEST_PAUSE = 200
"""In a mean, a probe counts as at most this many times its usual length, so that one freak pause cannot rule it."""


class Probes:
    def __init__(self) -> None:
        self._random, self._uniforms = np.random.default_rng(0).random, np.empty(8000)
        self._divisors, self._quotients = np.full(4000, 1.0000001), np.empty(4000)
        self._few = self._uniforms[:64]

    def take(self) -> tuple[float, float]:
        """The seconds of the clock probe and of the load probe."""
        random, divide = self._random, np.divide.accumulate
        random(out=self._few)  # their code may have left the cache
        divide(self._divisors[:8])
        start = perf_counter()
        divide(self._divisors, out=self._quotients)
        middle = perf_counter()
        random(out=self._uniforms)
        return middle - start, perf_counter() - middle


def state(before: tuple[float, float], after: tuple[float, float]) -> tuple[float, float]:
    """The clock and the balance of a visit. A clock that changed during it counts against the balance."""
    clock = min(before[0], after[0])
    return clock, max(before[1], after[1]) / clock


def floor_of(clocks: Sequence[float], balances: Sequence[float]) -> float:
    """The balance of one worker's quiet visits."""
    believed = np.asarray(clocks) <= SLOW_CLOCK * np.median(clocks)
    return float(np.quantile(np.asarray(balances)[believed], 0.02))


def true_clock(clock: float, balance: float, floor: float) -> float:
    """If a visit seems better than quiet, its clock probe was held up, and its load probe tells the rate."""
    return clock * balance / floor if QUIET * balance < floor else clock


class Trace(msgspec.Struct, frozen=True):
    """What the probes saw over some visits, as percentiles 0 to 100."""

    visits: int
    clocks: tuple[float, ...]
    balances: tuple[float, ...]
    mean_balance: float
    floor: float

    @classmethod
    def of(cls, clocks: Sequence[float], balances: Sequence[float]) -> "Trace":
        levels = [tuple(np.quantile(values, _LEVELS).tolist()) for values in (clocks, balances)]
        mean = float(np.minimum(balances, _LONGEST_PAUSE * levels[1][1]).mean())
        return cls(len(clocks), levels[0], levels[1], mean, floor_of(clocks, balances))


def best_balance(traces: Sequence[Trace], ceiling: float) -> float:
    usual = statistics.median_low(trace.clocks[50] for trace in traces) if traces else 0.0
    return min([ceiling, *(trace.floor for trace in traces if trace.clocks[50] <= SLOW_CLOCK * usual)])


class Steadiness(msgspec.Struct, frozen=True):
    """How the machine behaved over a run. Clocks are the clock probe's seconds, so less is faster."""

    balance: float
    quiet_share: float
    slowdown: float
    """The load probe's mean time, over its time when undisturbed."""
    best_clock: float
    usual_clocks: tuple[float, float]
    """The 10th and 90th percentiles."""
    reference_clock: float
    """The clock at which the run's times are given."""

    @classmethod
    def of(cls, traces: Sequence[Trace], ceiling: float) -> "Steadiness":
        best, weights = best_balance(traces, ceiling), [trace.visits for trace in traces]
        quiet = np.average([np.mean(np.array(each.balances) <= QUIET * best) for each in traces], weights=weights)
        slowdown = np.average([trace.mean_balance for trace in traces], weights=weights) / best
        top, fast, slow = np.quantile([trace.clocks for trace in traces], [0.01, 0.1, 0.9]).tolist()
        return cls(best, float(quiet), max(1.0, float(slowdown)), top, (fast, slow), top)

    @property
    def wanders(self) -> bool:
        return self.usual_clocks[1] > 1.02 * self.usual_clocks[0]

    @property
    def rescaled(self) -> bool:
        """Whether the times are given at a clock rate that much of the run did not have."""
        return self.wanders or not 1 / 1.03 < self.usual_clocks[0] / self.reference_clock < 1.03

    @property
    def never_quiet(self) -> bool:
        """Undisturbed visits make a sharp floor. Without one, even the best of them cannot be trusted."""
        return self.quiet_share < 0.08
