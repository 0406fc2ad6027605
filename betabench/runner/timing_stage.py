"""The second stage of a run: fresh workers time the cells, one worker at a time.

The journal is written only between workers, so that nothing runs beside one.
"""

import itertools
import math
import random
from collections import Counter, defaultdict
from dataclasses import replace

from betabench.machine.cores import usable_cores
from betabench.machine.isolation import MAX_HANGS, START_UP_SECONDS, Failure, Pool, Task
from betabench.machine.progress import Progress
from betabench.measure import schedule, timing
from betabench.measure.probes import QUIET, Steadiness, Trace, best_balance
from betabench.measure.readings import Timed, WorkerTimings, least_disturbed
from betabench.measure.schedule import Batch
from betabench.measure.visits import RoughTime, Technique
from betabench.model.cell import Cell
from betabench.model.records import Record
from betabench.model.status import Status
from betabench.runner.context import SEED, SPARE_WORKERS, Context
from betabench.store import calibration
from betabench.subjects.catalogue import subject

_CONTROLS = 20
_MOST_WAITING = 4
"""Workers get ready together, and each holds its memory until it has had its turn."""
_LEAST_QUIET_SHARE = 0.55
"""A cell should have had a quiet moment in this share of the workers."""
_SPARE_SHARE = 0.3
"""The spare workers get this share of the work of the regular ones, or in a small run a few seconds."""
_SPARE_SECONDS = 10.0


def _journal_key(batch: Batch, worker: int) -> object:
    return worker, [(job.cell.name, job.rough) for job in batch.jobs]


def _suspects_apart(batch: Batch, failure: Failure) -> list[Batch]:
    """If one cell may have brought another down, the batch in parts, with each suspect alone."""
    suspects = [job.cell for job in batch.jobs if subject(job.cell.method).may_corrupt_memory]
    caught = failure.place is not None and batch.jobs[failure.place].cell in suspects
    if caught or not suspects or len(batch.jobs) == 1:
        return []
    return [batch.only(lambda cell: cell not in suspects), *(batch.only(each.__eq__) for each in suspects)]


class TimingStage:
    def __init__(self, context: Context, rough_times: dict[Cell, RoughTime]) -> None:
        self._context, self._cells, self._rough_times = context, context.plan.cells, dict(rough_times)
        self._ceiling = calibration.balance_ceiling(context.journal.header)
        self._timed: dict[str, list[Timed]] = defaultdict(list)
        self._traces: list[Trace] = []
        self._hangs: Counter[str] = Counter()
        for cell, rough in rough_times.items():
            technique = Technique.of(cell, rough)
            sliced = technique.variates if technique.variates != cell.size else None
            self._cells[cell] = self._cells[cell].replace(slice=sliced, long=technique.long)
        self._add_controls()
        self._batches = schedule.batches(self._rough_times, context.patience, context.plan.quick)
        for cell in self._rough_times:
            self._cells[cell] = context.journal.get(Record, cell.name) or self._cells[cell]

    def _add_controls(self) -> None:
        """Time some cells twice over."""
        brief = [cell for cell in self._rough_times if not self._cells[cell].long] or list(self._rough_times)[:2]
        for cell in random.Random(SEED).sample(brief, min(_CONTROLS, len(brief))):
            control = replace(cell, control=True)
            self._cells[control], self._rough_times[control] = self._cells[cell], self._rough_times[cell]

    def _record_crash(self, batch: Batch, failure: Failure) -> None:
        """A failure between visits has no known culprit, and costs the whole batch."""
        cells = [job.cell for job in batch.jobs]
        blamed = cells if failure.place is None else [cells[failure.place]]
        method = blamed[0].method
        if failure.kind == "hung":
            self._hangs[method] += 1
        if self._hangs[method] >= MAX_HANGS:
            blamed += [cell for cell in self._rough_times if cell.method == method and self._cells[cell].ok]
        twins = {replace(each, control=control) for each in blamed for control in (False, True)}
        for cell in (cell for cell in self._rough_times if cell in twins):
            self._cells[cell] = self._context.failed(cell, failure, Status.CRASHED)
            self._context.journal.put(self._cells[cell], cell.name)

    def _orders(self, batch: Batch, worker: int) -> timing.WorkOrder:
        known = best_balance(self._traces, self._ceiling)
        return batch.orders((SEED, worker), known, self._context.plan.quick, self._context.least_p)

    def _still_ok(self, batch: Batch) -> Batch:
        return batch.only(lambda cell: self._cells[cell].ok)

    def _work_in_turn(self, batch: Batch, workers: range) -> None:
        """A worker that fails to get ready is replaced, and the fault comes to light when that one times."""
        waiting = [each for each in workers if not self._context.journal.get(WorkerTimings, _journal_key(batch, each))]
        with Pool(len(workers)) as pool:
            orders = [self._orders(self._still_ok(batch), worker) for worker in waiting]
            list(pool.run(Task(None, timing.get_ready, (each,), START_UP_SECONDS) for each in orders if each.jobs))
            for worker in workers:
                for name, timed in self._work(batch, worker, pool).items():
                    self._timed[name].append(timed.by(worker))

    def _work(self, batch: Batch, worker: int, pool: Pool) -> dict[str, Timed]:
        """After a crash, a new process takes the cells that are left."""
        key = _journal_key(batch, worker)
        timings = self._context.journal.get(WorkerTimings, key)
        while timings is None and (batch := self._still_ok(batch)).jobs:
            task = Task(None, timing.time_cells, (self._orders(batch, worker),), START_UP_SECONDS, last=True)
            ((_, outcome),) = pool.run([task])
            if isinstance(outcome, Failure):
                if parts := _suspects_apart(batch, outcome):
                    return {name: timed for part in parts for name, timed in self._work(part, worker, pool).items()}
                self._record_crash(batch, outcome)
            else:
                self._context.journal.put(timings := outcome, key)
        if timings is None:
            return {}
        self._traces.append(timings.trace)
        for cell in (cell for cell in self._rough_times if cell.name in timings.faults):
            self._fail(cell, timings.faults[cell.name])
        return timings.cells

    def _fail(self, cell: Cell, note: str) -> None:
        for each in (cell, replace(cell, control=False)):
            self._cells[each] = self._cells[each].without_value(Status.FAILED, note)

    def _fail_edited(self) -> None:
        edited = {method: subject(method).edited() for method in self._context.plan.methods}
        for cell in self._rough_times:
            if file := edited[cell.method]:
                self._fail(cell, f"{file} was edited during the run, so what was timed may not be what was checked")

    def _lacks_quiet_workers(self, cell: Cell) -> bool:
        record, quiet = self._cells[cell], QUIET * best_balance(self._traces, self._ceiling)
        found = sum((timed.whole.balance or 0.0) <= quiet for timed in self._timed[cell.name])
        return record.ok and not record.long and found < _LEAST_QUIET_SHARE * self._context.plan.workers

    def _add_spare_workers(self) -> None:
        """They time again the cells for which too few workers found a quiet moment."""
        workers = self._context.plan.workers
        allowance = max(_SPARE_SECONDS, _SPARE_SHARE * workers * sum(batch.seconds for batch in self._batches))
        for worker, whole in itertools.product(range(workers, workers + SPARE_WORKERS), self._batches):
            batch = whole.only(self._lacks_quiet_workers)
            if batch.jobs and allowance > 0:
                allowance -= batch.seconds
                self._work_in_turn(batch, range(worker, worker + 1))

    def _steadiness(self) -> Steadiness:
        header, steadiness = self._context.journal.header, Steadiness.of(self._traces, self._ceiling)
        costs = {
            f"{cell.name} {depends.code}": calibration.cost([timed.whole for timed in self._timed[cell.name]])
            for cell in self._rough_times
            if (depends := self._cells[cell].depends) and depends.known and self._timed[cell.name]
        }
        if steadiness.never_quiet and calibration.as_fast_as_when_quiet(header, costs):
            steadiness = Steadiness.of(self._traces, math.inf)  # it is the probe that has slowed, and not the machine
        return calibration.calibrated(header, steadiness, sum(trace.visits for trace in self._traces), costs)

    def run(self) -> tuple[dict[str, list[Timed]], Steadiness | None]:
        plan, together = self._context.plan, min(usable_cores(), _MOST_WAITING)
        with Progress("Timing", plan.workers * sum(batch.seconds for batch in self._batches)) as progress:
            for first, batch in itertools.product(range(0, plan.workers, together), self._batches):
                self._work_in_turn(batch, workers := range(plan.workers)[first : first + together])
                progress.advance(len(workers) * batch.seconds)
        if not plan.quick:
            self._add_spare_workers()
        self._fail_edited()
        if not self._traces:
            return {}, None
        steadiness, timed = self._steadiness(), {}
        for cell in (cell for cell in self._rough_times if self._cells[cell].ok):
            quiet_balance = math.inf if self._cells[cell].long else QUIET * steadiness.balance
            timed[cell.name] = least_disturbed(self._timed[cell.name], quiet_balance)
        return timed, steadiness
