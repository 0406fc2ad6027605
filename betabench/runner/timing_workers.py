"""What the two timers' stages share: running one worker, and dealing with its faults."""

import random
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeVar

from betabench.machine.isolation import MAX_HANGS, Failure, Pool, Task
from betabench.measure.readings import WorkerTimings
from betabench.measure.visits import RoughTime, Technique
from betabench.measure.whole_samples import PyperfTimings
from betabench.model.cell import Cell
from betabench.model.records import Record
from betabench.model.status import Status
from betabench.runner.context import SEED, Context
from betabench.subjects.catalogue import subject

_CONTROLS = 20
_Timings = TypeVar("_Timings", WorkerTimings, PyperfTimings)


def _suspects_apart(cells: list[Cell], failure: Failure) -> list[list[Cell]]:
    """Split the cells so that each suspect is alone, if one of them may have brought another down."""
    suspects = [cell for cell in cells if subject(cell.method).may_corrupt_memory]
    caught = failure.place is not None and cells[failure.place] in suspects
    if caught or not suspects or len(cells) == 1:
        return []
    return [[cell for cell in cells if cell not in suspects], *([cell] for cell in suspects)]


class TimingWorkers:
    """The journal is written only between workers, so that nothing runs beside one that is timing."""

    def __init__(self, context: Context, rough_times: dict[Cell, RoughTime]) -> None:
        self._context, self._records, self.rough_times = context, context.plan.cells, dict(rough_times)
        self._hangs: Counter[str] = Counter()
        self._add_controls()
        for cell in self.rough_times:  # crashes from before an interruption
            self._records[cell] = context.journal.get(Record, cell.name) or self._records[cell]

    def _add_controls(self) -> None:
        """Have some cells timed twice over, which shows the noise."""
        cells = list(self.rough_times)
        brief = [cell for cell in cells if not Technique.of(cell, self.rough_times[cell]).long] or cells[:2]
        for cell in random.Random(SEED).sample(brief, min(_CONTROLS, len(brief))):
            control = replace(cell, control=True)
            self._records[control], self.rough_times[control] = self._records[cell], self.rough_times[cell]

    def still_ok(self, cells: Sequence[Cell]) -> list[Cell]:
        return [cell for cell in cells if self._records[cell].ok]

    def _record_crash(self, cells: list[Cell], failure: Failure) -> None:
        """Mark the cell that crashed, or all of them if the worker failed between two."""
        blamed = list(cells) if failure.place is None else [cells[failure.place]]
        method = blamed[0].method
        if failure.kind == "hung":
            self._hangs[method] += 1
        if self._hangs[method] >= MAX_HANGS:
            blamed += [cell for cell in self.rough_times if cell.method == method and self._records[cell].ok]
        with_controls = {replace(each, control=control) for each in blamed for control in (False, True)}
        for cell in (cell for cell in self.rough_times if cell in with_controls):
            self._records[cell] = self._context.failed(cell, failure, Status.CRASHED)
            self._context.journal.put(self._records[cell], cell.name)

    def _fail(self, cell: Cell, note: str) -> None:
        for each in (cell, replace(cell, control=False)):
            self._records[each] = self._records[each].without_value(Status.FAILED, note)

    def _journal_key(self, cells: Sequence[Cell], worker: int) -> object:
        return worker, [(cell.name, self.rough_times[cell]) for cell in cells]

    def journalled(self, kind: type[_Timings], cells: Sequence[Cell], worker: int) -> _Timings | None:
        return self._context.journal.get(kind, self._journal_key(cells, worker))

    def run(
        self, kind: type[_Timings], cells: list[Cell], worker: int, task: Callable[[list[Cell]], Task], pool: Pool
    ) -> list[_Timings]:
        """Run one worker, unless the journal has its timings. After a crash, a new process takes the other cells."""
        timings = self.journalled(kind, cells, worker)
        while timings is None and (left := self.still_ok(cells)):
            ((_, outcome),) = pool.run([task(left)])
            if not isinstance(outcome, Failure):
                self._context.journal.put(timings := outcome, self._journal_key(cells, worker))
            elif parts := _suspects_apart(left, outcome):
                return [each for part in parts for each in self.run(kind, part, worker, task, pool)]
            else:
                self._record_crash(left, outcome)
        if timings is None:
            return []
        for cell in (cell for cell in cells if cell.name in timings.faults):
            self._fail(cell, timings.faults[cell.name])
        return [timings]

    def fail_edited(self) -> None:
        """Fail the cells of any generator whose code has changed since it was checked."""
        edited = {method: subject(method).edited() for method in self._context.plan.methods}
        for cell in self.rough_times:
            if file := edited[cell.method]:
                self._fail(cell, f"{file} was edited during the run, so what was timed may not be what was checked")
