"""One visit to a cell: a warm-up and three short timings, between two probes."""

import math
import statistics
from dataclasses import dataclass
from typing import NamedTuple

import msgspec

from betabench.measure.probes import Probes, state
from betabench.measure.timed_output import TimedOutput
from betabench.measure.whole_call import whole_call_timer
from betabench.model.cell import Cell
from betabench.model.names import is_users
from betabench.subjects.base import Parts, PartsTimer
from betabench.subjects.catalogue import subject_of

_TIMING_SECONDS, _TIMINGS_A_VISIT = 1.7e-4, 3
"""A virtual machine is interrupted about once a millisecond. Most timings this short escape, and the median counts."""
_LONGEST_SLICES = 1.5e-3
_ENOUGH_VARIATES = 40
"""A visit's slices grow until they hold this many, since the cost of one variate is random."""
_LONGEST_WHOLE = 4e-4
"""A sample that takes longer is sliced, if it can be, and otherwise timed once in a visit."""
_LOOPED_SETUP, _SLOW_SETUP = 3e-5, 1e-3
LONG = 1e-2
"""Anything longer needs no warm-up, and seldom fits in a quiet spell."""
_FEWEST_TRIALS = 0.3
"""A slice with less than this share of its expected trials is mostly overhead, and is not used."""


class RoughTime(msgspec.Struct, frozen=True):
    """Rough seconds, which settle how every worker times the cell."""

    whole: float
    setup: float | None


def _whole_sample(parts: Parts, variates: int, cell: Cell, expected_trials: float | None) -> float:
    """The seconds of a set-up and a whole sample. A slice is scaled by its trials, so its luck does not count."""
    if variates == cell.size and not (expected_trials and parts.trials):
        return parts.setup + parts.draws
    scale = cell.size * expected_trials / parts.trials if expected_trials and parts.trials else cell.size / variates
    return parts.setup + parts.call + max(0.0, parts.draws - parts.call) * scale


def rough_time(cell: Cell, seed: int) -> RoughTime:
    generator, case, rng = subject_of(cell), cell.case, cell.rng(seed)
    setup_timer, parts_timer = generator.setup_timer(case, cell.size), generator.parts_timer(case, rng)
    if setup_timer and parts_timer:
        few = (3000 if cell.engine == "compiled" else 100) / generator.steps(case)
        variates = max(1, min(cell.size, int(few))) if generator.sliceable(case) else cell.size
        tries = parts_timer([variates])
        if tries[0].setup + tries[0].draws < LONG:
            tries += parts_timer([variates, variates])
        wholes = [_whole_sample(parts, variates, cell, generator.expected_trials(case)) for parts in tries]
        return RoughTime(sorted(wholes)[len(wholes) // 2], min(parts.setup for parts in tries))
    timer = whole_call_timer(cell, rng)
    whole = timer(1)
    if whole < 3 * LONG:  # a first call pays for fresh memory
        loops = _loops(min(whole, timer(1)), _LONGEST_WHOLE)
        whole = min(timer(loops), timer(loops)) / loops
    return RoughTime(max(whole, 1e-8), min(setup_timer(1), setup_timer(1)) if setup_timer else None)


def _loops(seconds: float, wanted: float) -> int:
    return math.ceil(wanted / max(seconds, 1e-7))


@dataclass(frozen=True)
class Technique:
    variates: int | None
    """For a cell that is timed in parts, the variates drawn in each; None for whole calls."""
    timed: float
    """The seconds of one timing."""
    timings: int = 1

    @classmethod
    def of(cls, cell: Cell, rough: RoughTime) -> "Technique":
        setup = rough.setup or 0.0
        if rough.whole > _LONGEST_WHOLE and subject_of(cell).sliceable(cell.case):
            each = max(rough.whole - setup, 1e-9) / cell.size
            seconds = min(max(_TIMINGS_A_VISIT * _TIMING_SECONDS, _ENOUGH_VARIATES * each), _LONGEST_SLICES)
            timings = _TIMINGS_A_VISIT if max(setup, each) < _LONGEST_WHOLE else 1
            variates = max(1, min(cell.size, round(seconds / timings / each)))
            return cls(variates, setup + variates * each, timings)
        if setup > _SLOW_SETUP and subject_of(cell).parts_timer(cell.case, cell.rng()):
            return cls(cell.size, rough.whole)  # one run of a slow set-up serves both figures
        timings = _TIMINGS_A_VISIT if rough.whole <= _LONGEST_WHOLE else 1
        return cls(None, rough.whole * _loops(rough.whole, _TIMING_SECONDS), timings)

    @property
    def long(self) -> bool:
        return self.timed > LONG

    @property
    def seconds(self) -> float:
        """About how long a visit takes."""
        return 3e-4 + self.timed * (self.timings + (0 if self.long else 0.5 if self.variates else 1))


class Visit(NamedTuple):
    whole: float
    """Seconds for a set-up and one sample."""
    setup: float | None
    clock: float
    balance: float


class Visitor:
    def __init__(self, cell: Cell, rough: RoughTime, *seed: int) -> None:
        generator, rng = subject_of(cell), cell.rng(*seed)
        self.cell, self.technique = cell, Technique.of(cell, rough)
        self.timed_output = TimedOutput(cell, rng) if is_users(cell.method) else None
        self._parts_timer = generator.parts_timer(cell.case, rng) if self.technique.variates else None
        if not self._parts_timer:
            self._timer = self.timed_output or whole_call_timer(cell, rng)
            if not generator.cost_known:  # it may compile for each size
                self._timer(1)
        self.child_process = generator.child_process(cell.case)
        slow_setup = self.technique.variates and (self.child_process or (rough.setup or 0.0) > _LOOPED_SETUP)
        self._setup_timer = None if slow_setup else generator.setup_timer(cell.case, cell.size)
        self._loops, self._setup_loops = _loops(rough.whole, _TIMING_SECONDS), _loops(rough.setup or 0.0, _LOOPED_SETUP)
        self._expected_trials = generator.expected_trials(cell.case)

    def _by_parts(self, parts_timer: PartsTimer, variates: int) -> tuple[list[float], float]:
        """The first, smaller slice is a warm-up: after other cells have run, this one's code and tables are cold."""
        timings, expected = self.technique.timings, self._expected_trials
        warm_up = [] if self.technique.long else [variates // 2]
        slices = parts_timer(warm_up + [variates] * timings)[-timings:]
        setup, call = statistics.median(each.setup for each in slices), statistics.median(each.call for each in slices)
        return [
            _whole_sample(Parts(setup, call, each.draws, each.trials), variates, self.cell, expected)
            for each in slices
            if not (expected and each.trials and each.trials < _FEWEST_TRIALS * expected * variates)
        ], setup

    def _by_whole_calls(self) -> list[float]:
        if not (self.technique.long or self.child_process):  # another process warms itself up, in the same request
            self._timer(self._loops)
        return [self._timer(self._loops) / self._loops for _ in range(self.technique.timings)]

    def visit(self, probes: Probes) -> Visit | None:
        """None if the visit gave no usable time."""
        before, setup = probes.take(), None
        if self._parts_timer and self.technique.variates:
            wholes, setup = self._by_parts(self._parts_timer, self.technique.variates)
        else:
            wholes = self._by_whole_calls()
        if self._setup_timer:
            setup = self._setup_timer(self._setup_loops) / self._setup_loops
        clock, balance = state(before, probes.take())
        whole = statistics.median(wholes) if wholes else 0.0
        return Visit(whole, setup, clock, balance) if whole > 0 else None
