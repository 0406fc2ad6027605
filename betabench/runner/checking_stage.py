"""The first stage of a run: compile, then check and survey every cell, on all cores."""

import random
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from betabench.machine.cores import usable_cores
from betabench.machine.isolation import MAX_HANGS, Failure, Pool, Task
from betabench.machine.progress import Progress
from betabench.measure import survey
from betabench.measure.survey import CheckSettings, Surveyed
from betabench.measure.visits import RoughTime
from betabench.model.cell import Cell
from betabench.model.facts import Role
from betabench.model.records import Measure
from betabench.model.status import Status
from betabench.model.workloads import width
from betabench.runner.context import SEED, Context
from betabench.subjects.catalogue import subject_of

_MOST_WORKERS = 8
_LARGE_SAMPLE = 2_000_000


def _pool() -> Pool:
    return Pool(min(usable_cores(), _MOST_WORKERS))


def _is_large(cell: Cell) -> bool:
    return cell.size * width(cell.shapes, cell.workload) > _LARGE_SAMPLE


def _company(cell: Cell) -> tuple[bool, str]:
    """Cells that agree in this may share a process. Large samples get ones that have not loaded every kernel."""
    return _is_large(cell), cell.method if subject_of(cell).may_corrupt_memory else ""


def _as_compiled(cell: Cell) -> Cell:
    return replace(cell, engine="compiled")


class CheckingStage:
    def __init__(self, context: Context) -> None:
        self._context, self._cells = context, context.plan.cells
        self._planned = set(context.plan.live())
        self._settings = CheckSettings(SEED, context.least_p, context.plan.quick)
        self._hangs: Counter[str] = Counter()
        self._rough_times: dict[Cell, RoughTime] = {}

    def _compile(self, cells: list[Cell], pool: Pool) -> None:
        """Fill Numba's cache, each kernel once. Whatever fails here fails again in the survey, which records it."""
        compiled = (cell for cell in cells if cell.engine == "compiled" and cell.measure != Measure.REGION)
        first = {(cell.method, cell.workload): cell for cell in compiled}
        longest_first = sorted(first.values(), key=lambda cell: subject_of(cell).facts.role is not Role.DEFAULT)
        tasks = [Task(cell, survey.load, (cell,), self._context.patience(cell)) for cell in longest_first]
        with Progress("Compiling", len(tasks)) as progress:
            for _ in pool.run(tasks):
                progress.advance()

    def _tasks(self, cells: list[Cell]) -> Iterator[Task]:
        for cell in cells:
            if self._hangs[cell.method] >= MAX_HANGS:
                self._cells[cell] = self._cells[cell].without_value(Status.FAILED, "not tried: it hung at other shapes")
            else:
                limit = self._context.patience(cell) + cell.size * max(1, cell.repeats / 10) * 1e-4
                arguments = (cell, self._cells[cell], self._settings, _as_compiled(cell) in self._planned, limit)
                yield Task(cell, survey.survey, arguments, limit)

    def _keep(self, cell: Cell, surveyed: Surveyed) -> None:
        self._cells[cell] = surveyed.record
        if surveyed.rough:
            self._rough_times[cell] = surveyed.rough

    def _survey(self, cells: list[Cell], pool: Pool, progress: Progress) -> None:
        for cell, surveyed in pool.run(self._tasks(cells)):
            if isinstance(surveyed, Failure):
                if surveyed.kind == "hung":
                    self._hangs[cell.method] += 1
                surveyed = Surveyed(self._context.failed(cell, surveyed, Status.FAILED))
            self._context.journal.put(surveyed, cell.name)
            self._keep(cell, surveyed)
            progress.advance()

    def run(self) -> dict[Cell, RoughTime]:
        """Return the rough time of each cell that is to be timed."""
        waiting = []
        for cell in self._context.plan.live():
            if known := self._context.journal.get(Surveyed, cell.name):
                self._keep(cell, known)
            else:
                waiting.append(cell)
        random.Random(SEED).shuffle(waiting)  # spreads the slow cells, so that the time left is honest
        with _pool() as pool:  # the compiler's memory goes with its processes
            self._compile(waiting, pool)
        with Progress("Checking", len(waiting)) as progress:
            for company in sorted(set(map(_company, waiting))):
                with _pool() as pool:
                    self._survey([cell for cell in waiting if _company(cell) == company], pool, progress)
        for cell in self._context.plan.live():  # an interpreted cell rests on the check of the compiled one
            compiled = self._cells.get(_as_compiled(cell))
            if cell.engine == "python" and compiled and compiled.status is Status.FAILED:
                self._cells[cell] = self._cells[cell].without_value(Status.FAILED, compiled.note)
        return {cell: self._rough_times[cell] for cell in self._context.plan.live() if cell in self._rough_times}
