"""A worker's shift: rounds of visits to many cells, each round in a fresh order, until each cell has had quiet ones."""

import contextlib
import gc
import io
import random
from dataclasses import dataclass
from time import perf_counter

import pyperf

from betabench.cores import affinity
from betabench.isolation import START_UP_SECONDS, watch
from betabench.measure.probes import QUIET, Probes, Trace, floor_of
from betabench.measure.readings import Shift, keep, with_true_clocks
from betabench.measure.visits import Pace, Visit, Visitor
from betabench.plan.cells import Cell
from betabench.subjects.catalogue import started

PROTOCOL = 2
"""The version of the timing scheme. Raise it with any change here or in visits.py that could move a figure."""
_SPELLS = 4
"""The values that pyperf asks of a worker. Each is a spell of rounds that brings every cell a share of its visits."""


@dataclass(frozen=True)
class Job:
    cell: Cell
    pace: Pace
    wanted: int
    """How many quiet visits it should get."""
    limit: float
    """The seconds after which a visit counts as hung."""


@dataclass(frozen=True)
class Orders:
    jobs: tuple[Job, ...]
    seed: tuple[int, ...]
    least_seconds: float
    most_seconds: float
    known_balance: float
    """The best balance that earlier workers saw, in case this one never sees a quiet moment."""
    least_p: float = 0.0
    """A test of the timed output fails below this."""


class _Rounds:
    def __init__(self, orders: Orders) -> None:
        self._orders, self._probes, self._random = orders, Probes(), random.Random(str(orders.seed))
        self._visitors = []
        for place, job in enumerate(orders.jobs):
            watch(job.limit + START_UP_SECONDS, place)
            started(job.cell.method, job.cell.case, job.limit, place)
            self._visitors.append(Visitor(job.cell, job.pace, *orders.seed))
        self._visits: list[list[Visit]] = [[] for _ in orders.jobs]
        self._clocks: list[float] = []
        self._balances: list[float] = []
        self._spent, self.spells = 0.0, 0

    def _round(self, places: list[int]) -> None:
        self._random.shuffle(places)
        for place in places:
            watch(self._orders.jobs[place].limit, place)
            if visit := self._visitors[place].visit(self._probes):
                self._visits[place].append(visit)
                self._clocks.append(visit.clock)
                self._balances.append(visit.balance)
        watch(START_UP_SECONDS)
        gc.collect()

    def _quiet_balance(self) -> float:
        own = floor_of(self._clocks, self._balances) if len(self._balances) >= 100 else float("inf")
        return QUIET * min(own, self._orders.known_balance)

    def _wanting(self, share: float, quiet_balance: float) -> list[int]:
        """The cells that lack their share of quiet visits. A long call gets a set number, since probes miss much."""
        return [
            place
            for place, (job, visitor, visits) in enumerate(
                zip(self._orders.jobs, self._visitors, self._visits, strict=True)
            )
            if sum(visitor.technique.long or visit.balance <= quiet_balance for visit in visits) < share * job.wanted
        ]

    def spell(self, loops: int) -> float:
        """pyperf's time function."""
        start, share = perf_counter(), (self.spells + 1) / _SPELLS
        short = [place for place, visitor in enumerate(self._visitors) if not visitor.technique.long]
        while True:
            spent, places = self._spent + perf_counter() - start, self._wanting(share, self._quiet_balance())
            if spent > share * self._orders.most_seconds:
                places = [place for place in places if not self._visits[place]]
            elif spent < share * self._orders.least_seconds:
                places = sorted({*places, *short})
            if not places:
                break
            self._round(places)
        self._spent, self.spells = spent, self.spells + 1
        return perf_counter() - start

    def shift(self) -> Shift:
        quiet_balance, trace = self._quiet_balance(), Trace.of(self._clocks, self._balances)
        floor = min(trace.floor, quiet_balance / QUIET)
        cells = {
            job.cell.name: keep(with_true_clocks(visits, floor), quiet_balance, job.wanted, visitor.technique.long)
            for job, visitor, visits in zip(self._orders.jobs, self._visitors, self._visits, strict=True)
        }
        faults = {
            visitor.cell.name: fault
            for visitor in self._visitors
            if visitor.witness and (fault := visitor.witness.fault(self._orders.least_p))
        }
        return Shift(cells, trace, faults)


def _run_under_pyperf(rounds: _Rounds) -> None:
    runner = pyperf.Runner()
    arguments = ["--worker", "--quiet", "--loops=1", "--warmups=0", f"--values={_SPELLS}"]
    if cores := affinity():  # left to itself, pyperf would move the process to any isolated cores
        arguments.append(f"--affinity={','.join(map(str, cores))}")
    runner.parse_args(arguments)
    try:
        with contextlib.redirect_stdout(io.StringIO()):
            runner.bench_time_func("rounds", rounds.spell)
    except ValueError:
        # Afterwards pyperf describes the host, which we do not keep, and fails on flags such as isolcpus=managed_irq.
        if rounds.spells < _SPELLS:
            raise


def work_shift(orders: Orders) -> Shift:
    """It needs a process of its own."""
    rounds = _Rounds(orders)
    gc.collect()
    gc.freeze()  # so that the collection after each round is quick
    gc.disable()
    _run_under_pyperf(rounds)
    return rounds.shift()
