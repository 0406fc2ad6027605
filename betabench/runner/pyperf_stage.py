"""The pyperf timer's stage of a run: which cells it gets, and in how many processes."""

import itertools
import math
import random

import pyperf

from betabench.machine.isolation import START_UP_SECONDS, Pool, Task
from betabench.machine.progress import Progress
from betabench.measure import schedule
from betabench.measure.whole_samples import Benchmark, PyperfTimings, time_whole_samples
from betabench.model.cell import Cell
from betabench.model.status import Status
from betabench.runner.context import MOST_PYPERF_WORKERS, SEED, Context
from betabench.runner.timing_workers import TimingWorkers

LONGEST_SAMPLE = {"both": 0.06, "pyperf": 10.0}
"""By `--timer`, the seconds beyond which a sample is not timed whole."""
_WORKERS = {"both": 3, "pyperf": MOST_PYPERF_WORKERS}
_SLOW_SAMPLE, _SLOW_WORKERS, _QUICK_WORKERS = 0.1, 3, 2
_SHORTEST_VALUE, _LONGEST_VALUE, _LOOPING_SECONDS = 1e-3, 0.1, 1.0
"""Short samples are looped: for pyperf's usual 0.1 s in a small run, and for less where many cells share a second."""
_GROUP_SECONDS = 60.0
"""An interrupted run loses at most so much of one worker's timing."""


class PyperfStage:
    def __init__(self, context: Context, workers: TimingWorkers) -> None:
        self._context, self._records, self._workers = context, context.plan.cells, workers
        self._timer = context.journal.header.timer
        self._seconds = {cell: rough.whole for cell, rough in workers.rough_times.items()}
        self._leave_out_long_samples()
        longest = _SHORTEST_VALUE if context.plan.quick else _LONGEST_VALUE
        self._value_seconds = max(_SHORTEST_VALUE, min(longest, _LOOPING_SECONDS / max(1, len(self._seconds))))

    def _leave_out_long_samples(self) -> None:
        limit = LONGEST_SAMPLE[self._timer]
        for cell in self._workers.still_ok([cell for cell, seconds in self._seconds.items() if seconds > limit]):
            reason = f"one sample takes about {self._seconds.pop(cell):.2g} s, and pyperf times those up to {limit:g} s"
            record = self._records[cell]
            alone = self._timer == "pyperf"
            self._records[cell] = (
                record.without_value(Status.TOO_SLOW, reason) if alone else record.replace(not_whole=reason)
            )

    def _loops(self, cell: Cell) -> int:
        return math.ceil(self._value_seconds / self._seconds[cell])

    def _cost(self, cell: Cell) -> float:
        """The seconds of the cell's warm-up and value."""
        return 2 * self._loops(cell) * self._seconds[cell]

    def _worker_count(self, cell: Cell) -> int:
        if self._context.plan.quick:
            return _QUICK_WORKERS
        return _SLOW_WORKERS if self._seconds[cell] > _SLOW_SAMPLE else _WORKERS[self._timer]

    def _benchmark(self, cell: Cell) -> Benchmark:
        record = self._records[cell]
        counts = {"expected_trials": record.expected_trials, "counted_trials": record.trials}
        iterations = {name: float(f"{count:.4g}") for name, count in counts.items() if count}
        return Benchmark(cell, self._loops(cell), iterations, self._context.patience(cell) + 10 * self._cost(cell))

    def _work(self, cells: list[Cell], worker: int) -> list[PyperfTimings]:
        def task(left: list[Cell]) -> Task:
            arguments = list(map(self._benchmark, left)), SEED, worker, self._context.least_p
            return Task(None, time_whole_samples, arguments, START_UP_SECONDS, last=True)

        # Shuffled, so that a slow spell falls on other cells each time.
        shuffled = random.Random(worker).sample(cells, len(cells))
        with Pool(1) as pool:
            return self._workers.run(PyperfTimings, shuffled, worker, task, pool)

    def run(self) -> list[pyperf.Benchmark]:
        """Return a benchmark for each cell, with a pyperf run from each of its workers."""
        groups = schedule.whole_rows({cell: self._cost(cell) for cell in self._seconds}, _GROUP_SECONDS)
        benchmarks: dict[str, pyperf.Benchmark] = {}
        total = sum(self._cost(cell) * self._worker_count(cell) for cell in self._seconds)
        with Progress("Timing with pyperf", total) as progress:
            for worker, group in itertools.product(range(MOST_PYPERF_WORKERS), groups):
                cells = [cell for cell in group if worker < self._worker_count(cell)]
                for timings in self._work(cells, worker):
                    for benchmark in pyperf.BenchmarkSuite.loads(timings.json):
                        if benchmark is not (first := benchmarks.setdefault(benchmark.get_name(), benchmark)):
                            first.add_runs(benchmark)
                progress.advance(sum(map(self._cost, cells)))
        return [benchmarks[name] for name in sorted(benchmarks)]
