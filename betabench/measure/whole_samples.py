"""The pyperf timer: one worker process, in which `pyperf.Runner` times whole samples, as the paper did.

Each cell gets one warm-up and then one value. So every value of a benchmark comes from another process, which is
what pyperf's own statistics assume. Nothing is probed, sliced, left out or scaled.
"""

import contextlib
import functools
import io
import platform
import sys
from dataclasses import dataclass

import msgspec
import psutil
import pyperf

from betabench.machine.cores import affinity
from betabench.machine.isolation import START_UP_SECONDS, watch
from betabench.measure.timed_output import TimedOutput
from betabench.measure.whole_call import whole_call_timer
from betabench.model.cell import Cell
from betabench.model.names import is_users
from betabench.subjects.base import Timer
from betabench.subjects.catalogue import started

_SHAREABLE = {"name", "unit", "loops", "perf_version", "python_version", "cpu_model_name", "cpu_count"}
"""The part of pyperf's metadata that is stored. The rest holds the host's name and paths, among other things."""


@dataclass(frozen=True)
class Benchmark:
    cell: Cell
    loops: int
    """How many samples make one value."""
    iterations: dict[str, float]
    """The method's trials for one variate, as metadata."""
    limit: float
    """The seconds after which the cell counts as hung."""


class PyperfTimings(msgspec.Struct, frozen=True):
    """All that one worker process measured."""

    json: str
    """As pyperf writes it."""
    faults: dict[str, str] = {}
    """For each cell whose timed output failed a test, how."""


def pyperf_failure() -> str | None:
    """Why pyperf cannot work here. It stops at some kernel options, and at a broken temperature sensor."""
    try:
        pyperf.Run([1.0], collect_metadata=True)
    except (OSError, ValueError) as error:
        return f"pyperf cannot read this machine's settings ({error})"
    return None


def _new_runner() -> pyperf.Runner:
    """Make this process a pyperf worker. Without `--affinity`, pyperf would move it to any isolated cores."""
    platform.architecture = functools.cache(platform.architecture)  # pyperf asks after each cell; it runs a program
    runner, cores = pyperf.Runner(), affinity()
    placement = ["--affinity", ",".join(map(str, cores))] if cores else []
    runner.parse_args(["--worker", "--warmups=1", "--values=1", "--loops=1", *placement])
    return runner


def _time_func(loops: int, timer: Timer, priority: int) -> float:
    if sys.platform == "win32":  # there pyperf asks for real-time priority, which can freeze the desktop
        psutil.Process().nice(priority)
    while (seconds := timer(loops)) <= 0:  # R's clock is coarse there too, and a short call can fall between its ticks
        pass
    return seconds


def _shareable(timed: pyperf.Benchmark, added: dict[str, float]) -> pyperf.Benchmark:
    (run,) = timed.get_runs()
    metadata = {key: value for key, value in run.get_metadata().items() if key in _SHAREABLE} | added
    return pyperf.Benchmark([pyperf.Run(run.values, run.warmups, metadata, collect_metadata=False)])


def time_whole_samples(benchmarks: list[Benchmark], seed: int, worker: int, least_p: float) -> PyperfTimings:
    """Time each benchmark in turn. pyperf allows one Runner to a process, so call it in a fresh one."""
    runner, priority, results, faults = _new_runner(), psutil.Process().nice(), [], {}
    for place, benchmark in enumerate(benchmarks):
        cell, rng = benchmark.cell, benchmark.cell.rng(seed, worker, 3)
        watch(benchmark.limit + START_UP_SECONDS, place)
        started(cell.method, cell.case, benchmark.limit, place)
        output = TimedOutput(cell, rng) if is_users(cell.method) else None
        runner.args.loops = benchmark.loops
        with contextlib.redirect_stdout(io.StringIO()):
            timed = runner.bench_time_func(cell.name, _time_func, output or whole_call_timer(cell, rng), priority)
        results.append(_shareable(timed, benchmark.iterations | {"worker": worker}))
        if output and (fault := output.fault(least_p)):
            faults[cell.name] = fault
    pyperf.BenchmarkSuite(results).dump(text := io.StringIO())
    return PyperfTimings(text.getvalue(), faults)
