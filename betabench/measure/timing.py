"""One worker's rounds of visits to many cells, each round in a fresh order, until each cell has had quiet ones."""

import gc
import random
from dataclasses import dataclass
from time import perf_counter

from betabench.machine.cores import CorePlacement
from betabench.machine.isolation import START_UP_SECONDS, watch
from betabench.measure.probes import QUIET, Probes, Trace, floor_of, price_of_jumps
from betabench.measure.readings import WorkerTimings, keep, with_true_clocks
from betabench.measure.visits import RoughTime, Visit, Visitor
from betabench.model.cell import Cell
from betabench.subjects.catalogue import started

PROTOCOL = 3
"""The version of the timing scheme. Raise it with any change here or in visits.py that could move a figure."""
_PASSES = 3
"""Each pass brings every cell a share of its visits, so that they are spread over the worker's time."""
_MOST_DISTURBED_VISITS = 2
"""After so many disturbed visits in a row, the worker tries the next core."""


@dataclass(frozen=True)
class Job:
    cell: Cell
    rough: RoughTime
    wanted: int
    """How many quiet visits it should get."""
    limit: float
    """The seconds after which a visit counts as hung."""


@dataclass(frozen=True)
class WorkOrder:
    jobs: tuple[Job, ...]
    seed: tuple[int, ...]
    least_seconds: float
    most_seconds: float
    known_balance: float
    """The best balance that earlier workers saw, in case this one never sees a quiet moment."""
    least_p: float = 0.0
    """A test of the timed output fails below this."""


_ready: dict[tuple[Job, ...], list[Visitor]] = {}


def _visitors(order: WorkOrder) -> list[Visitor]:
    visitors = []
    for place, job in enumerate(order.jobs):
        watch(job.limit + START_UP_SECONDS, place)
        started(job.cell.method, job.cell.case, job.limit, place)
        visitors.append(Visitor(job.cell, job.rough, *order.seed))
    return visitors


def get_ready(order: WorkOrder) -> None:
    """Import and load all that its timing needs. Several workers do so at once, and then wait their turn to time."""
    _ready[order.jobs] = _visitors(order)


class _Rounds:
    def __init__(self, order: WorkOrder) -> None:
        self._order, self._probes, self._random = order, Probes(), random.Random(str(order.seed))
        self._placement, self._visitors = CorePlacement(), _ready.pop(order.jobs, []) or _visitors(order)
        self._visits: list[list[Visit]] = [[] for _ in order.jobs]
        self._clocks: list[float] = []
        self._balances: list[float] = []
        self._start = perf_counter()

    def _spent(self) -> float:
        return perf_counter() - self._start

    def _round(self, places: list[int], quiet_balance: float) -> None:
        """The cells of one engine come together, so that its interpreter stays warm."""
        self._random.shuffle(places)
        engines, disturbed = sorted({job.cell.engine for job in self._order.jobs}), 0
        self._random.shuffle(engines)
        for place in sorted(places, key=lambda place: engines.index(self._order.jobs[place].cell.engine)):
            if self._visits[place] and self._spent() > self._order.most_seconds:
                continue
            watch(self._order.jobs[place].limit, place)
            self._placement.share_with(self._visitors[place].child_process)  # the probes tell only of their own core
            if visit := self._visitors[place].visit(self._probes):
                self._visits[place].append(visit)
                self._clocks.append(visit.clock)
                self._balances.append(visit.balance)
                disturbed = disturbed + 1 if visit.balance > quiet_balance else 0
            if disturbed == _MOST_DISTURBED_VISITS:
                self._placement.move_on()
                disturbed = 0
        watch(START_UP_SECONDS)
        gc.collect()

    def _quiet_balance(self) -> float:
        own = floor_of(self._clocks, self._balances) if len(self._balances) >= 100 else float("inf")
        return QUIET * min(own, self._order.known_balance)

    def _lacking_visits(self, share: float, quiet_balance: float) -> list[int]:
        """The cells that lack their share of quiet visits. A long call gets a set number, since probes miss much."""
        lacking = []
        for place, job in enumerate(self._order.jobs):
            long = self._visitors[place].technique.long
            counted = [visit for visit in self._visits[place] if long or visit.balance <= quiet_balance]
            if len(counted) < share * job.wanted:
                lacking.append(place)
        return lacking

    def visit_until(self, share: float) -> None:
        short = [place for place, visitor in enumerate(self._visitors) if not visitor.technique.long]
        while True:
            spent, quiet_balance = self._spent(), self._quiet_balance()
            places = self._lacking_visits(share, quiet_balance)
            if spent > self._order.most_seconds:
                places = [place for place in places if not self._visits[place]]
            elif spent < share * self._order.least_seconds:
                places = sorted({*places, *short})
            if not places:
                break
            self._round(places, quiet_balance)

    def timings(self) -> WorkerTimings:
        quiet_balance, trace = self._quiet_balance(), Trace.of(self._clocks, self._balances, price_of_jumps())
        floor = min(trace.floor, quiet_balance / QUIET)
        cells = {
            job.cell.name: keep(with_true_clocks(visits, floor), quiet_balance, job.wanted, visitor.technique.long)
            for job, visitor, visits in zip(self._order.jobs, self._visitors, self._visits, strict=True)
        }
        faults = {
            visitor.cell.name: fault
            for visitor in self._visitors
            if visitor.timed_output and (fault := visitor.timed_output.fault(self._order.least_p))
        }
        return WorkerTimings(cells, trace, faults)


def time_cells(order: WorkOrder) -> WorkerTimings:
    """Time every cell of the order. It turns off garbage collection, so call it in a fresh process."""
    rounds = _Rounds(order)
    gc.collect()
    gc.freeze()  # so that the collection after each round is quick
    gc.disable()
    for done in range(1, _PASSES + 1):
        rounds.visit_until(done / _PASSES)
    return rounds.timings()
