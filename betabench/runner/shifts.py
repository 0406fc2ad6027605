"""The second stage of a run: fresh workers time the cells, one worker at a time.

The journal is written only between workers, so that nothing runs beside one.
"""

import random
from collections import Counter, defaultdict
from dataclasses import replace

from betabench.isolation import MAX_HANGS, START_UP_SECONDS, Failure, Pool, Task
from betabench.measure import rota, timing
from betabench.measure.probes import QUIET, Steadiness, Trace, best_balance
from betabench.measure.readings import Shift, Timed
from betabench.measure.rota import Batch
from betabench.measure.visits import Pace, Technique
from betabench.plan.cells import Cell
from betabench.plan.records import Record
from betabench.progress import Progress
from betabench.runner.context import SEED, SPARE_WORKERS, Context
from betabench.store import calibration
from betabench.subjects.catalogue import subject
from betabench.subjects.status import Status

_CONTROLS = 20
_SPARE_SHARE = 0.3
"""The spare workers get this share of the work of the regular ones, or in a small run a few seconds."""
_SPARE_SECONDS = 10.0


def _balance(timed: Timed) -> float:
    return timed.whole.balance or 0.0


class Shifts:
    def __init__(self, context: Context, paces: dict[Cell, Pace]) -> None:
        self._context, self._cells, self._paces = context, context.plan.cells, dict(paces)
        self._ceiling = calibration.balance_ceiling(context.journal.header)
        self._timed: dict[str, list[Timed]] = defaultdict(list)
        self._traces: list[Trace] = []
        self._crashes: Counter[str] = Counter()
        for cell, pace in paces.items():
            technique = Technique.of(cell, pace)
            sliced = technique.variates if technique.variates != cell.size else None
            self._cells[cell] = self._cells[cell].replace(slice=sliced, long=technique.long)
        self._add_controls()
        self._batches = rota.batches(self._paces, context.patience, context.plan.quick)
        for cell in self._paces:
            self._cells[cell] = context.journal.get(Record, cell.name) or self._cells[cell]

    def _add_controls(self) -> None:
        """Time some cells twice over."""
        brief = [cell for cell in self._paces if not self._cells[cell].long] or list(self._paces)[:2]
        for cell in random.Random(SEED).sample(brief, min(_CONTROLS, len(brief))):
            control = replace(cell, control=True)
            self._cells[control], self._paces[control] = self._cells[cell], self._paces[cell]

    def _blame(self, batch: Batch, failure: Failure) -> None:
        """A failure between visits has no known culprit, and costs the whole batch."""
        cells = [job.cell for job in batch.jobs]
        blamed = cells if failure.place is None else [cells[failure.place]]
        method = blamed[0].method
        self._crashes[method] += 1
        if self._crashes[method] >= MAX_HANGS:
            blamed += [cell for cell in self._paces if cell.method == method and self._cells[cell].ok]
        for cell in (*blamed, *(replace(each, control=False) for each in blamed)):
            self._cells[cell] = self._context.failed(cell, failure, Status.CRASHED)
            self._context.journal.put(self._cells[cell], cell.name)

    def _work(self, batch: Batch, worker: int) -> dict[str, Timed]:
        """After a crash, a new process takes the cells that are left."""
        key = (worker, [(job.cell.name, job.pace) for job in batch.jobs])
        shift = self._context.journal.get(Shift, key)
        while shift is None and (batch := batch.only(lambda cell: self._cells[cell].ok)).jobs:
            known = best_balance(self._traces, self._ceiling)
            orders = batch.orders((SEED, worker), known, self._context.plan.quick, self._context.least_p)
            with Pool(1) as pool:
                ((_, outcome),) = pool.run([Task(None, timing.work_shift, (orders,), START_UP_SECONDS)])
            if isinstance(outcome, Failure):
                self._blame(batch, outcome)
            else:
                self._context.journal.put(shift := outcome, key)
        if shift is None:
            return {}
        self._traces.append(shift.trace)
        for cell in (cell for cell in self._paces if cell.name in shift.faults):
            self._fail(cell, shift.faults[cell.name])
        return shift.cells

    def _fail(self, cell: Cell, note: str) -> None:
        for each in (cell, replace(cell, control=False)):
            self._cells[each] = self._cells[each].without_value(Status.FAILED, note)

    def _fail_edited(self) -> None:
        edited = {method: subject(method).edited() for method in self._context.plan.methods}
        for cell in self._paces:
            if file := edited[cell.method]:
                self._fail(cell, f"{file} was edited during the run, so what was timed may not be what was checked")

    def _disturbed(self, cell: Cell) -> bool:
        record, quiet = self._cells[cell], QUIET * best_balance(self._traces, self._ceiling)
        return record.ok and not record.long and any(_balance(timed) > quiet for timed in self._timed[cell.name])

    def _replace_disturbed(self) -> None:
        """Spare workers time again the cells for which a worker found no quiet moment."""
        workers = self._context.plan.workers
        allowance = max(_SPARE_SECONDS, _SPARE_SHARE * workers * sum(batch.seconds for batch in self._batches))
        for worker in range(workers, workers + SPARE_WORKERS):
            for whole in self._batches:
                batch = whole.only(self._disturbed)
                if batch.jobs and allowance > 0:
                    allowance -= batch.seconds
                    for name, timed in self._work(batch, worker).items():
                        readings = self._timed[name]
                        worst = readings.index(max(readings, key=_balance))
                        readings[worst] = min(readings[worst], timed, key=_balance)

    def run(self) -> tuple[dict[str, list[Timed]], Steadiness | None]:
        plan = self._context.plan
        with Progress("Timing", plan.workers * sum(batch.seconds for batch in self._batches)) as progress:
            for worker in range(plan.workers):
                for batch in self._batches:
                    for name, timed in self._work(batch, worker).items():
                        self._timed[name].append(timed)
                    progress.advance(batch.seconds)
        if not plan.quick:
            self._replace_disturbed()
        self._fail_edited()
        timed_cells = {cell.name: self._timed[cell.name] for cell in self._paces if self._cells[cell].ok}
        if not self._traces:
            return timed_cells, None
        steadiness, visits = Steadiness.of(self._traces, self._ceiling), sum(trace.visits for trace in self._traces)
        return timed_cells, calibration.calibrated(self._context.journal.header, steadiness, visits)
