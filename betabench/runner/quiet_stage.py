"""The quiet timer's stage of a run: fresh workers visit the cells, one worker at a time."""

import itertools
import math
from collections import defaultdict

from betabench.machine.cores import usable_cores
from betabench.machine.isolation import START_UP_SECONDS, Pool, Task
from betabench.machine.progress import Progress
from betabench.measure import schedule, timing
from betabench.measure.probes import QUIET, Steadiness, Trace, best_balance
from betabench.measure.readings import Timed, WorkerTimings, least_disturbed
from betabench.measure.schedule import Batch
from betabench.measure.visits import Technique
from betabench.model.cell import Cell
from betabench.model.engines import R
from betabench.runner.context import SEED, SPARE_WORKERS, Context
from betabench.runner.timing_workers import TimingWorkers
from betabench.store import calibration
from betabench.subjects.catalogue import subject_of

_MOST_WAITING = 4
"""Workers get ready together, and each holds its memory until it has had its turn."""
_EXTRA_WORKERS = 8
"""For the cells in R, whose timings vary most. More visits in a worker would lower its figure, a low quantile."""
_LEAST_QUIET_SHARE = 0.55
"""A cell should have had a quiet moment in this share of the workers."""
_SPARE_SHARE = 0.3
"""The spare workers get this share of the work of the regular ones, or in a small run a few seconds."""
_SPARE_SECONDS = 10.0


class QuietStage:
    def __init__(self, context: Context, workers: TimingWorkers) -> None:
        self._context, self._records, self._workers = context, context.plan.cells, workers
        self._ceiling = calibration.balance_ceiling(context.journal.header)
        self._timed: dict[str, list[Timed]] = defaultdict(list)
        self._traces: list[Trace] = []
        for cell, rough in workers.rough_times.items():
            technique = Technique.of(cell, rough)
            sliced = technique.variates if technique.variates != cell.size else None
            self._records[cell] = self._records[cell].replace(slice=sliced, long=technique.long)
        self._batches = schedule.batches(workers.rough_times, context.patience, context.plan.quick)

    def _order(self, batch: Batch, cells: list[Cell], worker: int) -> timing.WorkOrder:
        known = best_balance(self._traces, self._ceiling)
        return batch.only(set(cells).__contains__).order(
            (SEED, worker), known, self._context.plan.quick, self._context.least_p
        )

    def _work(self, batch: Batch, worker: int, pool: Pool) -> None:
        def task(cells: list[Cell]) -> Task:
            return Task(None, timing.time_cells, (self._order(batch, cells, worker),), START_UP_SECONDS, last=True)

        for timings in self._workers.run(WorkerTimings, batch.cells, worker, task, pool):
            self._traces.append(timings.trace)
            for name, timed in timings.cells.items():
                self._timed[name].append(timed.by(worker))

    def _work_in_turn(self, batch: Batch, workers: range) -> None:
        """Have the workers get ready together, and then time one by one. A fault in getting ready shows again then."""
        waiting = [each for each in workers if not self._workers.journalled(WorkerTimings, batch.cells, each)]
        with Pool(len(workers)) as pool:
            orders = [self._order(batch, self._workers.still_ok(batch.cells), worker) for worker in waiting]
            list(pool.run(Task(None, timing.get_ready, (each,), START_UP_SECONDS) for each in orders if each.jobs))
            for worker in workers:
                self._work(batch, worker, pool)

    def _gets_extra_workers(self, cell: Cell) -> bool:
        return subject_of(cell).facts.language == R and not self._records[cell].long

    def _turns(self) -> list[tuple[Batch, range]]:
        """The workers that get ready together, with their cells. The extra ones are spread over the run."""
        plan, together = self._context.plan, min(usable_cores(), _MOST_WAITING)
        groups = [(batch, range(plan.workers)) for batch in self._batches]
        if not plan.quick:
            extra = range(plan.workers, plan.workers + _EXTRA_WORKERS)
            groups += [(batch.only(self._gets_extra_workers), extra) for batch in self._batches]
        turns = [
            (start / len(workers), batch, workers[start : start + together])
            for batch, workers in groups
            for start in range(0, len(workers), together)
            if batch.jobs
        ]
        return [(batch, workers) for _, batch, workers in sorted(turns, key=lambda turn: turn[0])]

    def _lacks_quiet_workers(self, cell: Cell) -> bool:
        record, quiet = self._records[cell], QUIET * best_balance(self._traces, self._ceiling)
        quiet_workers = sum((timed.whole.balance or 0.0) <= quiet for timed in self._timed[cell.name])
        return record.ok and not record.long and quiet_workers < _LEAST_QUIET_SHARE * self._context.plan.workers

    def _add_spare_workers(self, first: int) -> None:
        """Time again the cells for which too few workers found a quiet moment."""
        regular_seconds = self._context.plan.workers * sum(batch.seconds for batch in self._batches)
        allowance = max(_SPARE_SECONDS, _SPARE_SHARE * regular_seconds)
        for worker, whole in itertools.product(range(first, first + SPARE_WORKERS), self._batches):
            batch = whole.only(self._lacks_quiet_workers)
            if batch.jobs and allowance > 0:
                allowance -= batch.seconds
                self._work_in_turn(batch, range(worker, worker + 1))

    def _steadiness(self) -> Steadiness:
        header, steadiness = self._context.journal.header, Steadiness.of(self._traces, self._ceiling)
        costs = {
            f"{cell.name} {depends.code}": calibration.cost([timed.whole for timed in self._timed[cell.name]])
            for cell in self._workers.rough_times
            if (depends := self._records[cell].depends) and depends.known and self._timed[cell.name]
        }
        if steadiness.never_quiet and calibration.as_fast_as_when_quiet(header, costs):
            steadiness = Steadiness.of(self._traces, math.inf)  # it is the probe that has slowed, and not the machine
        steadiness = calibration.with_believable_balance(header, steadiness)
        calibration.remember(header, steadiness, costs)
        return steadiness

    def run(self) -> tuple[dict[str, list[Timed]], Steadiness | None]:
        turns = self._turns()
        with Progress(
            "Timing quiet moments", sum(len(workers) * batch.seconds for batch, workers in turns)
        ) as progress:
            for batch, workers in turns:
                self._work_in_turn(batch, workers)
                progress.advance(len(workers) * batch.seconds)
        if turns and not self._context.plan.quick:
            self._add_spare_workers(first=max(workers.stop for _, workers in turns))
        if not self._traces:
            return {}, None
        steadiness, timed = self._steadiness(), {}
        for cell in self._workers.still_ok(list(self._workers.rough_times)):
            quiet_balance = math.inf if self._records[cell].long else QUIET * steadiness.balance
            timed[cell.name] = least_disturbed(self._timed[cell.name], quiet_balance)
        return timed, steadiness
