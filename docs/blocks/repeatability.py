"""How well two runs on one machine agree."""

import functools
import itertools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from betabench.analyse.benches import Result
from betabench.analyse.estimates import Estimate
from betabench.measure.timing import PROTOCOL
from betabench.model.engines import ENGINES
from betabench.store.runs import Run
from blocks import published
from blocks.markdown import span, table


class Agreement(NamedTuple):
    cells: int
    median_gap: float
    nine_in_ten: float
    half_width: float
    consistent: float
    """The share of the gaps that the two intervals allow for."""


def agreement(pairs: Sequence[tuple[Estimate, Estimate]]) -> Agreement:
    values, lows, highs = np.log(np.array(pairs)).transpose(2, 1, 0)
    gaps, margins = np.abs(values[0] - values[1]), (highs - lows) / 2
    median, ninth = np.expm1(np.quantile(gaps, [0.5, 0.9]))
    return Agreement(len(pairs), median, ninth, np.expm1(np.median(margins)), np.mean(gaps <= np.hypot(*margins)))


@functools.cache
def _times(run: Run) -> dict[str, Estimate]:
    results = (Result(run, name) for name in run.cells)
    return {each.name: each.times.estimate for each in results if each.timed and not each.cell.control}


def _shared(first: Run, second: Run) -> list[tuple[Estimate, Estimate]]:
    """A cell whose code or libraries changed between the runs is no repeat."""
    ours, theirs = _times(first), _times(second)
    depends = {name: (first.records[name].depends, second.records[name].depends) for name in ours if name in theirs}
    names = (name for name, (one, other) in depends.items() if one and other and one.matches(other))
    return [(ours[name], theirs[name]) for name in names]


def pairs_of_runs() -> str:
    rows = []
    for machine in published.machines():
        runs = [run for run in published.native_runs(machine) if run.protocol == PROTOCOL]
        if found := [agreement(pairs) for two in itertools.combinations(runs, 2) if (pairs := _shared(*two))]:
            cells, *gaps, consistent = zip(*found, strict=True)
            shown = [span(cells, "{:,}".format), *(span(each, "{:.1%}".format) for each in gaps)]
            rows.append((machine.title, str(len(found)), *shown, span(consistent, "{:.0%}".format)))
    if not rows:
        return (
            f"No machine has yet published two runs of protocol {PROTOCOL} that share a cell, so there is no figure.\n"
        )
    headings = ("pairs of runs", "cells", "median gap", "nine in ten within", "median half-width", "consistent gaps")
    return table(("machine", *headings), rows, 1)


def two_timers() -> str:
    rows = []
    for machine in published.machines():
        for run in (run for run in published.native_runs(machine) if run.whole and run.timings):
            results = [
                Result(run, name) for name in run.whole if (depends := run.records[name].depends) and depends.suite
            ]
            for engine in ENGINES:
                own = [each for each in results if each.cell.engine == engine]
                values = [[reading.values[0] / each.seconds for reading in run.whole[each.name]] for each in own]
                figures = (f"{np.median(pick(values, axis=1)):.2f}" for pick in (np.mean, np.min))
                rows.append((machine.title, engine, str(len(own)), *figures))
    return table(("machine", "engine", "cells", "pyperf's mean ÷ quiet", "pyperf's least ÷ quiet"), rows, 2)
