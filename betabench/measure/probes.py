"""Two fixed pieces of work, timed either side of every visit, which tell what state the machine is in.

The clock probe is a chain of multiplications, each waiting for the last. Another thread on the core hardly slows it, so
its time follows the clock rate. The load probe keeps every adder busy, and another thread slows it by half. Their
ratio, the balance, is a constant of the CPU while the core is ours alone, whatever the clock rate. Neither touches
memory, since a probe that does is slowed by a cold cache, and can be lastingly slow through where its data lie.

If the clock probe alone is held up, the balance falls below that constant.
"""

import statistics
from collections.abc import Sequence
from time import perf_counter

import msgspec
import numpy as np

from betabench.measure.machine_code import Loop, loops

QUIET = 1.03
"""A visit is quiet if its balance is within this factor of the machine's best."""
SLOW_CLOCK = 1.1
"""A clock probe this much slower than usual may have been held up, so it cannot set the best balance."""
_CLOCK_TURNS, _LOAD_TURNS, _JUMPS = 1500, 2500, 20_000
_WORKERS_PER_OUTLIER = 20
_PERCENTILES = np.linspace(0, 1, 101)
_LONGEST_PAUSE = 200
"""In a mean, a probe counts as at most this many times its usual length, so that one freak pause cannot rule it."""


def _seconds(loop: Loop, turns: int, start: int = 3) -> float:
    began = perf_counter()
    loop(turns, start)
    return perf_counter() - began


class Probes:
    def __init__(self) -> None:
        self._chain, self._busy = loops().chain, loops().busy

    def take(self) -> tuple[float, float]:
        """The seconds of the clock probe and of the load probe. Each is the less of two, as one may be interrupted."""
        chain, busy = self._chain, self._busy
        first = _seconds(chain, _CLOCK_TURNS), _seconds(busy, _LOAD_TURNS)
        return min(first[0], _seconds(chain, _CLOCK_TURNS)), min(first[1], _seconds(busy, _LOAD_TURNS))


class Jumps(msgspec.Struct, frozen=True):
    """Nanoseconds for a call through a pointer. An interpreter makes such a jump for every instruction."""

    one_target: float
    alternating: float


def price_of_jumps() -> Jumps:
    tries = [[_seconds(loops().jumps, _JUMPS, start) for start in (0, 1)] for _ in range(60)]
    return Jumps(*(round(min(seconds) / _JUMPS * 1e9, 2) for seconds in zip(*tries, strict=True)))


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
    jumps: Jumps | None = None

    @classmethod
    def of(cls, clocks: Sequence[float], balances: Sequence[float], jumps: Jumps | None = None) -> "Trace":
        levels = [tuple(np.quantile(values, _PERCENTILES).tolist()) for values in (clocks, balances)]
        mean = float(np.minimum(balances, _LONGEST_PAUSE * levels[1][1]).mean())
        return cls(len(clocks), levels[0], levels[1], mean, floor_of(clocks, balances), jumps)


def best_balance(traces: Sequence[Trace], ceiling: float) -> float:
    """The median floor of the workers that saw quiet moments. The least of many would lie too low."""
    usual = statistics.median_low(trace.clocks[50] for trace in traces) if traces else 0.0
    floors = [trace.floor for trace in traces if trace.clocks[50] <= SLOW_CLOCK * usual] or [ceiling]
    # Among hundreds of workers, a few have a clock probe that was held up too slightly to show.
    believed = sorted(floors)[len(floors) // _WORKERS_PER_OUTLIER :]
    return min(ceiling, statistics.median_low(floor for floor in believed if floor <= QUIET * believed[0]))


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
    """The clock at which the run's times are given: its 1st percentile, or up to release 0.3 an earlier run's."""
    jumps: Jumps | None = None

    @classmethod
    def of(cls, traces: Sequence[Trace], ceiling: float) -> "Steadiness":
        best, weights = best_balance(traces, ceiling), [trace.visits for trace in traces]
        quiet = np.average([np.mean(np.array(each.balances) <= QUIET * best) for each in traces], weights=weights)
        slowdown = np.average([trace.mean_balance for trace in traces], weights=weights) / best
        top, fast, slow = np.quantile([trace.clocks for trace in traces], [0.01, 0.1, 0.9]).tolist()
        jumps = min(filter(None, (trace.jumps for trace in traces)), key=lambda each: each.alternating, default=None)
        return cls(best, float(quiet), max(1.0, float(slowdown)), top, (fast, slow), top, jumps)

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
