"""Timed cells as a tidy table."""

import math
from collections.abc import Mapping, Sequence

import pandas as pd

from betabench.analyse.benches import Bench, Pair, Result, bench_of
from betabench.analyse.comparison import timing_cells
from betabench.model.cell import Cell
from betabench.model.shapes import show_number
from betabench.store.runs import Run

_COLUMNS = [
    *("machine", "cpu_target", "run", "method", "engine", "workload", "shapes", "size", "full_size"),
    *("value", "low", "high", "timer", "whole", "whole_low", "whole_high", "suite", "software", "label", "chooses"),
    *("probe", "clock", "rescaled"),
]
_FIGURES = ["size", "value", "low", "high", "whole", "whole_low", "whole_high", "clock"]


def _software(result: Result) -> str:
    """A text that is the same in two runs only if they timed the same code, at the same size."""
    depends = result.record.depends
    if depends is None or not depends.known:
        return result.run.name
    return f"{result.cell.size} {_suite(result) or depends}"


def _suite(result: Result) -> int | None:
    return depends.suite if (depends := result.record.depends) else None


def _clock(run: Run) -> tuple[str, float, bool]:
    machine, steadiness = run.header.machine, run.header.steadiness
    probe = f"{machine.name} {machine.fingerprint} {run.protocol}"
    return (probe, steadiness.reference_clock, steadiness.rescaled) if steadiness else (probe, math.nan, False)


def cells_to_read(shared: list[Pair]) -> set[Cell]:
    """The shared cells that a comparison of CPUs can use. The others' times would take seconds to work out."""
    in_study = [pair for pair in shared if any(map(_suite, pair))]
    return {result.cell for pair in in_study or shared for result in pair}


def cell_table(bench: Bench, machine: str, renamed: Mapping[str, str], only: set[Cell] | None = None) -> pd.DataFrame:
    """A row for each cell that has a time. Where several experiments hold a cell, the best run's counts.

    `renamed` gives a user's functions the names that they have on another machine. Most columns are `export`'s.
    `full_size` is the size that a full run would take, `software` tells whether two runs timed the same code, `label`
    is the method's name in the literature, and `chooses` is as in `Facts`. `clock` is the time of the run's clock
    probe, to which its times are scaled if `rescaled`. Two such times compare only if `probe` is the same.
    """
    timed = [(size, result) for (_, _, size), _, result in timing_cells(bench) if result.ok]
    timed = [(size, result) for size, result in timed if only is None or result.cell in only]
    timed.sort(key=lambda each: (not each[1].run.header.quick, each[1].run.header.turn))
    best = {(size, result.cell.method, result.cell.case): result for size, result in timed}
    rows = [
        (
            *(machine, bench.cpu_target, result.run.name, renamed.get(method, method), case.engine, case.workload),
            *(" ".join(map(show_number, case.shapes)), result.cell.size, full_size, *result.estimates[0]),
            *(result.timer, *(result.whole or [math.nan] * 3)),
            *(_suite(result), _software(result), bench.labels[method], result.facts.chooses),
            *_clock(result.run),
        )
        for (full_size, method, case), result in best.items()
    ]
    return pd.DataFrame(rows, columns=_COLUMNS).astype(
        {"suite": "Int64", **dict.fromkeys(_FIGURES, float), "chooses": bool, "rescaled": bool}
    )


def run_table(
    runs: Sequence[Run], machine: str, renamed: Mapping[str, str], only: set[Cell] | None = None
) -> pd.DataFrame:
    """The same, with a row for each run and cell."""
    return pd.concat([cell_table(bench_of([run]), machine, renamed, only) for run in runs], ignore_index=True)
