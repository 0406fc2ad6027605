"""How far a run can be trusted."""

import functools
import math
from dataclasses import replace

from betabench.analyse.benches import Bench, Result
from betabench.analyse.times import caveat_of
from betabench.store.runs import Run

NOISY_FLOOR = 1.1
_BUSY_PERCENT = 30
_MANY_DISTURBED = 0.1
_FAR_FROM_REFERENCE = 1.1
"""A clock rate that stays closer to the reference than this is not worth a warning."""


@functools.lru_cache(maxsize=256)
def noise_floor(run: Run) -> float | None:
    """The factor within which nine in ten of the run's cells that were timed twice agree with themselves."""
    gaps = [
        abs(math.log(Result(run, name).per_variate / Result(run, first).per_variate))
        for name, cell in run.cells.items()
        if cell.control and run.records[name].ok and run.records[first := replace(cell, control=False).name].ok
    ]
    return math.exp(sorted(gaps)[math.ceil(0.9 * len(gaps)) - 1]) if gaps else None


@functools.lru_cache(maxsize=256)
def noise_reasons(run: Run) -> tuple[str, ...]:
    floor, steadiness, busy = noise_floor(run), run.header.steadiness, run.header.conditions.busy_percent
    reasons = []
    if floor and floor > NOISY_FLOOR:
        reasons.append(f"one cell in ten differs from a second timing of itself by {floor - 1:.0%} or more")
    if steadiness is None:  # with no probes, the load at the start is all that is known
        if busy > _BUSY_PERCENT and (run.timings or run.whole):
            reasons.append(f"the CPUs were {busy:.0f}% busy when it began")
    elif steadiness.never_quiet:
        reasons.append(
            "the machine gave hardly a quiet moment, so the times may be too high and the intervals are wide"
        )
    else:
        disturbed = sum(
            caveat_of(run.timings[name], run.records[name], steadiness) == "disturbed" for name in run.timings
        )
        if disturbed > _MANY_DISTURBED * len(run.timings):
            reasons.append(f"{disturbed} of {len(run.timings)} cells found no quiet moment, and have wide intervals")
    return tuple(reasons)


def _troubles(run: Run) -> list[str]:
    found = [f"run {run.name} is noisy: {'; '.join(reasons)}"] if (reasons := noise_reasons(run)) else []
    if emulator := run.header.machine.emulator:
        found.append(f"run {run.name} was emulated by {emulator}, so its times are those of no real CPU")
    return found


def run_warnings(run: Run) -> list[str]:
    found = _troubles(run)
    if (steadiness := run.header.steadiness) is None:
        return found
    fast, slow = (steadiness.reference_clock / clock for clock in steadiness.usual_clocks)
    if max(fast, 1 / slow) > _FAR_FROM_REFERENCE:
        found.append(
            f"the clock rate wanders: in run {run.name} it was mostly between {slow:.0%} and {fast:.0%} of this "
            "machine's reference rate; the times are scaled to that rate, and the intervals hold only for it"
        )
    return found


def noise_warnings(bench: Bench) -> list[str]:
    return [f"On {bench.title}, {warning}." for run in bench.runs for warning in _troubles(run)]
