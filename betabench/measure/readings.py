"""What one worker keeps of its visits to one cell."""

import statistics
from collections.abc import Sequence

import msgspec

from betabench.measure.probes import Trace, true_clock
from betabench.measure.visits import Visit

_FEW = 3


class Reading(msgspec.Struct, frozen=True):
    values: tuple[float, ...]
    """Seconds, from the visits that were kept."""
    clocks: tuple[float, ...] = ()
    """The clock probe's seconds at each of them. Format 1 has none."""
    balance: float | None = None
    """The median of their balances."""
    typical: float | None = None
    """The median seconds of all visits, disturbed or not."""
    visits: int | None = None
    worker: int | None = None
    """Which of the run's workers it was. Where this is missing, every worker has a reading, in order."""


class Timed(msgspec.Struct, frozen=True):
    whole: Reading
    setup: Reading | None = None

    def by(self, worker: int) -> "Timed":
        setup = self.setup and msgspec.structs.replace(self.setup, worker=worker)
        return Timed(msgspec.structs.replace(self.whole, worker=worker), setup)


class WorkerTimings(msgspec.Struct, frozen=True):
    """All that one worker process measured."""

    cells: dict[str, Timed]
    trace: Trace
    faults: dict[str, str] = {}
    """For each cell whose timed output failed a test, how."""


def _evenly_spaced(visits: Sequence[Visit], count: int) -> list[Visit]:
    return list(visits) if len(visits) <= count else [visits[len(visits) * k // count] for k in range(count)]


def least_disturbed(workers: Sequence[Timed], quiet_balance: float) -> list[Timed]:
    """Those that found a quiet moment; or all of them, if those are too few for an interval."""
    quiet = [each for each in workers if (each.whole.balance or 0.0) <= quiet_balance]
    return quiet if len(quiet) >= _FEW else list(workers)


def with_true_clocks(visits: Sequence[Visit], floor: float) -> list[Visit]:
    clocks = [true_clock(visit.clock, visit.balance, floor) for visit in visits]
    return [
        visit._replace(clock=clock, balance=visit.balance * visit.clock / clock)
        for visit, clock in zip(visits, clocks, strict=True)
    ]


def keep(visits: Sequence[Visit], quiet_balance: float, most: int, long: bool) -> Timed:
    """The quiet visits, or failing that the least disturbed.

    They are chosen by their probes and not by their own time, which would favour lucky draws. Probes say little about
    a long call, which has no luck either, so its quickest visits are kept.
    """
    if long:
        kept = sorted(visits, key=lambda visit: visit.whole / visit.clock)[:most]
    else:
        kept = _evenly_spaced([visit for visit in visits if visit.balance <= quiet_balance], most)
        kept = kept or sorted(visits, key=lambda visit: visit.balance)[:_FEW]
    whole = Reading(
        tuple(visit.whole for visit in kept),
        tuple(visit.clock for visit in kept),
        statistics.median(visit.balance for visit in kept),
        statistics.median(visit.whole for visit in visits),
        len(visits),
    )
    setups = [(visit.setup, visit.clock) for visit in _evenly_spaced(kept, _FEW) if visit.setup]
    if not setups:
        return Timed(whole)
    values, clocks = zip(*setups, strict=True)
    return Timed(whole, Reading(values, clocks, whole.balance))
