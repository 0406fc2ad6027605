"""The table of runs. docs/results.md describes its columns."""

import math
from dataclasses import replace
from typing import NamedTuple

import pandas as pd

from betabench.analyse.clock_rate import ghz_of
from betabench.analyse.figures import quiet_times, whole_times
from betabench.analyse.times import caveat_of
from betabench.machine.fingerprint import PYTHON_BUILD
from betabench.store.choosing import MachineName
from betabench.store.runs import Run

NOISY_FLOOR = 1.1
MANY_DISTURBED = 0.1


class RunRow(NamedTuple):
    machine: str
    cpu_target: str
    run: str
    machine_title: str
    fingerprint: str
    cpu: str
    core: str
    core_type: str
    architecture: str
    cores: int
    system: str
    emulator: str
    started: str
    finished: str
    order: str
    """It sorts runs in the order in which they were made, even where the system's clock went back."""
    quick: bool
    timer: str
    suite: int | None
    pinned: bool
    release: str
    seed: int
    protocol: int
    python: str
    python_build: str
    r: str
    numpy: str
    numba: str
    versions: str
    busy_percent: float
    quiet_share: float
    disturbed_share: float
    noise_floor: float
    noisy: bool
    reference_clock: float
    slowest_clock_rate: float
    fastest_clock_rate: float
    """The 10th and 90th percentiles of the clock rate, as shares of the rate at which the times are given."""
    rescaled: bool
    ghz: float
    jump_cycles: float
    """Of a call through a pointer whose target alternates."""


def noise_floor(run: Run) -> float:
    """The factor within which nine in ten of the run's cells that were timed twice agree with themselves."""
    gaps = []
    for cell in (cell for cell in run.cells.values() if cell.control):
        names = cell.name, replace(cell, control=False).name
        first, second = (quiet_times(run, name) or whole_times(run, name) for name in names)
        if first and second:
            gaps.append(abs(first.mean.value - second.mean.value))
    return math.exp(sorted(gaps)[math.ceil(0.9 * len(gaps)) - 1]) if gaps else math.nan


def _disturbed_share(run: Run) -> float:
    """The share of the cells that found no quiet moment."""
    if not (steadiness := run.header.steadiness) or not run.timings:
        return math.nan
    caveats = [caveat_of(run.timings[name], run.records[name], steadiness) for name in run.timings]
    return caveats.count("disturbed") / len(caveats)


def _jump_cycles(run: Run) -> float:
    """The jumps' time is the least seen, so it belongs with the run's best clock, which may not be its reference."""
    if not (steadiness := run.header.steadiness) or not steadiness.jumps:
        return math.nan
    return steadiness.jumps.alternating * ghz_of(run) * steadiness.reference_clock / steadiness.best_clock


def _row(name: MachineName, run: Run) -> RunRow:
    header, machine, steadiness, versions = run.header, run.header.machine, run.header.steadiness, run.header.versions
    floor, disturbed = noise_floor(run), _disturbed_share(run)
    # The probes cannot see another program take the core from a long call.
    busy = bool(run.timings or run.whole) and header.conditions.busy
    suites = {record.depends.suite for record in run.records.values() if record.depends and record.depends.suite}
    return RunRow(
        machine=name.machine,
        cpu_target=name.cpu_target,
        run=run.name,
        machine_title=name.title,
        fingerprint=machine.fingerprint,
        cpu=machine.cpu,
        core=machine.core,
        core_type=machine.core_type,
        architecture=machine.architecture,
        cores=machine.cores,
        system=machine.system,
        emulator=machine.emulator,
        started=header.started,
        finished=header.finished or "",
        order=header.turn,
        quick=header.quick,
        timer=header.timer,
        suite=max(suites, default=None),
        pinned=bool(header.environment and not header.environment.reason),
        release=header.release,
        seed=header.seed,
        protocol=run.protocol,
        python=versions.get("python", ""),
        python_build=versions.get(PYTHON_BUILD, ""),
        r=versions.get("r", ""),
        numpy=versions.get("numpy", ""),
        numba=versions.get("numba", ""),
        versions=", ".join(map(" ".join, versions.items())),
        busy_percent=header.conditions.busy_percent,
        quiet_share=steadiness.quiet_share if steadiness else math.nan,
        disturbed_share=disturbed,
        noise_floor=floor,
        noisy=floor > NOISY_FLOOR or disturbed > MANY_DISTURBED or busy,
        reference_clock=steadiness.reference_clock if steadiness else math.nan,
        slowest_clock_rate=steadiness.reference_clock / steadiness.usual_clocks[1] if steadiness else math.nan,
        fastest_clock_rate=steadiness.reference_clock / steadiness.usual_clocks[0] if steadiness else math.nan,
        rescaled=bool(steadiness and steadiness.rescaled),
        ghz=ghz_of(run),
        jump_cycles=_jump_cycles(run),
    )


def run_table(machines: dict[MachineName, list[Run]]) -> pd.DataFrame:
    rows = [_row(name, run) for name, runs in machines.items() for run in runs]
    return pd.DataFrame(rows, columns=RunRow._fields).astype({"suite": "Int64"})
