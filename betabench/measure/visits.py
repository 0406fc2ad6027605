"""One visit to a cell: a warm-up, then about half a millisecond of timing between two probes."""

import contextlib
import math
from dataclasses import dataclass
from typing import NamedTuple

import msgspec

from betabench.cores import sharing_a_core
from betabench.measure.probes import Probes, state
from betabench.measure.witness import Witness
from betabench.plan.cells import Cell
from betabench.subjects.base import Parts
from betabench.subjects.user_code import is_users

_SLICE = 5e-4
_LONGEST_SLICE = 2e-3
_ENOUGH_VARIATES = 40
"""A slice grows until it holds this many, since the cost of one variate is random."""
_LONGEST_WHOLE = 1e-3
"""A sample that takes longer is sliced, if it can be."""
_LOOPED, _LOOPED_SETUP = 4e-4, 3e-5
"""A call or a set-up is looped until it lasts this long."""
LONG = 5e-3
"""Anything longer needs no warm-up, and seldom fits in a quiet spell."""
_FEWEST_TRIALS = 0.3
"""A slice with less than this share of its expected trials is mostly overhead, and is not used."""


class Pace(msgspec.Struct, frozen=True):
    """Rough seconds, which settle how every worker times the cell."""

    whole: float
    setup: float | None


def _whole_sample(parts: Parts, variates: int, cell: Cell, expected_trials: float | None) -> float:
    """The seconds of a set-up and a whole sample. A slice is scaled by its trials, so its luck does not count."""
    if variates == cell.size and not (expected_trials and parts.trials):
        return parts.setup + parts.draws
    scale = cell.size * expected_trials / parts.trials if expected_trials and parts.trials else cell.size / variates
    return parts.setup + parts.call + max(0.0, parts.draws - parts.call) * scale


def rough_pace(cell: Cell, seed: int) -> Pace:
    generator, case, rng = cell.subject, cell.case, cell.rng(seed)
    setup_timer, parts_timer = generator.setup_timer(case, cell.size), generator.parts_timer(case, rng)
    if setup_timer and parts_timer:
        few = (3000 if cell.engine == "compiled" else 100) / generator.steps(case)
        variates = max(1, min(cell.size, int(few))) if generator.sliceable(case) else cell.size
        tries = [parts_timer(variates)]
        tries += [parts_timer(variates) for _ in range(2 * (tries[0].setup + tries[0].draws < LONG))]
        wholes = [_whole_sample(parts, variates, cell, generator.expected_trials(case)) for parts in tries]
        return Pace(sorted(wholes)[len(wholes) // 2], min(parts.setup for parts in tries))
    timer = generator.timer(case, cell.size, rng)
    whole = timer(1)
    if whole < LONG:
        loops = _loops(min(whole, timer(1)), _LOOPED)
        whole = min(timer(loops), timer(loops)) / loops
    return Pace(max(whole, 1e-8), min(setup_timer(1), setup_timer(1)) if setup_timer else None)


def _loops(seconds: float, wanted: float) -> int:
    return math.ceil(wanted / max(seconds, 1e-7))


@dataclass(frozen=True)
class Technique:
    variates: int | None
    """For a cell that is timed in parts, the variates drawn in a visit; None for whole calls."""
    timed: float
    """The seconds between the probes."""

    @classmethod
    def of(cls, cell: Cell, pace: Pace) -> "Technique":
        setup = pace.setup or 0.0
        if pace.whole > _LONGEST_WHOLE and cell.subject.sliceable(cell.case):
            each = max(pace.whole - setup, 1e-9) / cell.size
            seconds = min(max(_SLICE, _ENOUGH_VARIATES * each), _LONGEST_SLICE)
            variates = max(1, min(cell.size, round(seconds / each)))
            return cls(variates, setup + variates * each)
        if setup > _LONGEST_WHOLE and cell.subject.parts_timer(cell.case, cell.rng()):
            return cls(cell.size, pace.whole)  # one run of a slow set-up serves both figures
        return cls(None, pace.whole * _loops(pace.whole, _LOOPED))

    @property
    def long(self) -> bool:
        return self.timed > LONG

    @property
    def seconds(self) -> float:
        """About how long a visit takes."""
        return 2e-4 + self.timed * (1 if self.long else 1.5 if self.variates else 2)


class Visit(NamedTuple):
    whole: float
    """Seconds for a set-up and one sample."""
    setup: float | None
    clock: float
    balance: float


class Visitor:
    def __init__(self, cell: Cell, pace: Pace, *seed: int) -> None:
        generator, rng = cell.subject, cell.rng(*seed)
        self.cell, self.technique = cell, Technique.of(cell, pace)
        self.witness = Witness(cell, rng) if is_users(cell.method) else None
        self._timer = self.witness or generator.timer(cell.case, cell.size, rng)
        self._parts_timer = generator.parts_timer(cell.case, rng) if self.technique.variates else None
        slow_setup = self.technique.variates and (pace.setup or 0.0) > _LOOPED_SETUP
        self._setup_timer = None if slow_setup else generator.setup_timer(cell.case, cell.size)
        self._loops, self._setup_loops = _loops(pace.whole, _LOOPED), _loops(pace.setup or 0.0, _LOOPED_SETUP)
        self._expected_trials, self._companion = generator.expected_trials(cell.case), generator.companion(cell.case)

    def _warm_up(self) -> None:
        """After other cells have run, this one's code and tables are cold."""
        if self.technique.long:
            return
        if self._parts_timer and self.technique.variates:
            self._parts_timer(self.technique.variates // 2)
        else:
            self._timer(self._loops)

    def _time(self) -> tuple[float | None, float | None]:
        whole, setup, variates = None, None, self.technique.variates
        if variates and self._parts_timer:
            parts = self._parts_timer(variates)
            setup, expected = parts.setup, self._expected_trials
            if not (expected and parts.trials and parts.trials < _FEWEST_TRIALS * expected * variates):
                whole = _whole_sample(parts, variates, self.cell, expected)
        else:
            whole = self._timer(self._loops) / self._loops
        if self._setup_timer:
            setup = self._setup_timer(self._setup_loops) / self._setup_loops
        return whole, setup

    def visit(self, probes: Probes) -> Visit | None:
        """None if the visit gave no usable time."""
        # The probes tell only of the core that they run on.
        with sharing_a_core(self._companion) if self._companion else contextlib.nullcontext():
            self._warm_up()
            before = probes.take()
            whole, setup = self._time()
            after = probes.take()
        return Visit(whole, setup, *state(before, after)) if whole and whole > 0 else None
