"""Timing cells with pyperf, in a worker that goes through many of them."""

import contextlib
import functools
import io
import itertools
import math
from dataclasses import replace
from typing import Any

import pyperf
from pyperf._worker import WorkerProcessTask

from betabench.plan.cells import Cell
from betabench.subjects.base import Timer
from betabench.subjects.catalogue import subject

VALUE_SECONDS = {"timings": 1e-3, "setup": 2e-4}
"""A value loops until it lasts this long."""
LONG_SECONDS = 0.01
"""A sample longer than this needs no warm-up, and one value a worker is enough."""

LARGE_SIZE = 5_000_000
"""A fast sample this large is mostly fresh memory, whose first use is erratic, so it is warmed up all the same."""

_numbers = itertools.count()
_loaded: set[tuple[str, str, str]] = set()


def schedule(kind: str, seconds: float, size: int = 0, quick: bool = False) -> tuple[int, int, int]:
    """Loops, warm-ups and values, for something that takes about `seconds`."""
    if seconds > LONG_SECONDS * (10 if size >= LARGE_SIZE else 1):
        return 1, 0, 1
    loops = math.ceil(VALUE_SECONDS[kind] / max(seconds, 1e-7))
    return (loops, int(loops > 1), 1) if quick else (loops, 1, 3)


def expected_seconds(record: dict[str, Any]) -> float:
    """How long one worker should spend on a cell."""
    total = 0.002
    for kind, seconds in record["rough"].items():
        loops, warmups, values = schedule(kind, seconds)
        total += seconds * loops * (warmups + values)
    return total


def _timers(cell: Cell, *seed: int) -> dict[str, Timer]:
    generator = subject(cell.method)
    if (key := (cell.method, cell.engine, cell.workload)) not in _loaded:
        generator.load(cell.case)
        _loaded.add(key)
    timers = {"timings": generator.timer(cell.case, cell.size, cell.rng(*seed))}
    if setup := generator.setup_timer(cell.case, cell.size):
        timers["setup"] = setup
    return timers


def rough_times(cell: Cell, seed: int) -> dict[str, float]:
    """A first look at the cell's time, which sets every worker's loops."""
    rough = {}
    # The interpreter's time is linear in the size, so a small sample tells it.
    sample = replace(cell, size=min(cell.size, 500)) if cell.engine == "python" else cell
    for kind, timer in _timers(sample, seed).items():
        seconds = timer(1)
        if seconds < LONG_SECONDS:
            loops = min(1000, schedule(kind, min(seconds, timer(1)))[0] // 4 + 1)
            seconds = timer(loops) / loops
        rough[kind] = seconds * (cell.size / sample.size if kind == "timings" else 1)
    return rough


@functools.cache
def _runner() -> Any:
    # pyperf would spend longer describing the host before each cell than timing it, and results must not name hosts.
    WorkerProcessTask.collect_metadata = lambda task: {}
    runner = pyperf.Runner()
    runner.parse_args(["--worker", "--quiet", "--loops=1", "--warmups=0"])
    return runner


def time_cell(cell: Cell, rough: dict[str, float], seed: int, worker: int, quick: bool) -> dict[str, Any]:
    """One pyperf run of the cell, and one of its set-up."""
    runner, runs = _runner(), {}
    for kind, timer in _timers(cell, seed, worker).items():
        runner.args.loops, runner.args.warmups, runner.args.values = schedule(kind, rough[kind], cell.size, quick)
        with contextlib.redirect_stdout(io.StringIO()):
            (run,) = runner.bench_time_func(f"cell {next(_numbers)}", timer).get_runs()
        runs[kind] = {"loops": runner.args.loops, "warmups": run.warmups, "values": run.values}
    return runs
