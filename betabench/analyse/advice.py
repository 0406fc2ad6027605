"""Which verified method is fastest for given shapes and size, from one machine's measurements."""

import math
from collections import defaultdict
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

import betadraw
from betabench.analyse.cell_table import cell_table
from betabench.analyse.ratios import marks
from betabench.analyse.run_table import noise_floor
from betabench.machine.fingerprint import Machine
from betabench.model.engines import ENGINES, PYTHON, R
from betabench.model.facts import Facts, Role
from betabench.model.layouts import Column
from betabench.model.names import is_users
from betabench.model.shapes import Case, Shapes
from betabench.store.choosing import ChosenExperiment, MachineName, by_machine, chosen_experiments
from betabench.store.runs import Run, StoredRun
from betabench.subjects.catalogue import names, subject

_SMALL_SAMPLE = 500
"""A smaller one is mostly overhead, and says little of a large one."""
_SHORTEST_SWEEP = 5


def machines_by_likeness(runs: list[StoredRun], here: Machine) -> list[tuple[MachineName, list[StoredRun]]]:
    """This machine first; then those of its architecture, the fullest first; then any other that is no emulator."""

    def likeness(own: list[StoredRun]) -> tuple[bool, bool, bool, int]:
        header, experiments = own[0].header, {each for run in own for each in run.experiments().items()}
        same_architecture = header.machine.architecture == here.architecture
        return is_here(own), same_architecture, header.cpu_target == "native", len(experiments)

    def is_here(own: list[StoredRun]) -> bool:
        return own[0].header.machine.fingerprint == here.fingerprint

    real = [(name, own) for name, own in by_machine(runs).items() if is_here(own) or not own[0].header.machine.emulator]
    return sorted(real, key=lambda machine: likeness(machine[1]), reverse=True)


def _nearest_rows(experiment: ChosenExperiment, run: Run, column: Column, shapes: Shapes) -> ChosenExperiment:
    """One column with only its checked rows nearest to the shapes, or every size of a sweep. Reading more is slow."""
    layout, checked = experiment.layout, [key for key in column.cells if run.records[key].ok and run.records[key].check]
    distances = {key: _distance(run.cells[key].shapes, shapes) for key in checked}
    least = min(distances.values(), default=0.0)
    keys = tuple(key for key in checked if len(layout.full_size) > 1 or distances[key] == least)
    rows = tuple(layout.rows[column.cells.index(key)] for key in keys)
    return replace(experiment, layout=replace(layout, rows=rows), columns=[(run, replace(column, cells=keys))])


def _method(run: Run, column: Column) -> str:
    return run.facts(column.method, column.engine).interface_to or column.method


def _language(facts: Facts) -> str:
    """The language from which a method is called. A user's R function may say so only by how its times vary."""
    return ENGINES[facts.varies_as].language if facts.varies_as and facts.language == PYTHON else facts.language


def _is_offered(run: Run, column: Column, shapes: Shapes, language: str) -> bool:
    """Whether someone who works in this language could draw at these shapes by the column's method."""
    method, facts = _method(run, column), run.facts(column.method, column.engine)
    if _language(facts) != language:
        return False
    if is_users(method):
        return True
    if language == PYTHON:
        in_library = betadraw.methods().get(method)
        return in_library is not None and in_library.supports(*shapes) and not ENGINES[column.engine].interpreted
    if facts.restyles or facts.role is Role.PRIMITIVE or method not in names():
        return False
    return not subject(method, column.engine).refusal(Case(shapes, column.engine))


def verified_cells(name: MachineName, runs: list[Run], shapes: Shapes, language: str = PYTHON) -> pd.DataFrame:
    """The checked times of the methods that a language offers at the shapes, unless they failed anywhere."""
    experiments = chosen_experiments(runs)
    columns = [each for experiment in experiments for each in experiment.columns]
    failed = {
        _method(run, each) for run, each in columns if any(run.records[key].status.is_fault for key in each.cells)
    }
    narrowed = [
        _nearest_rows(experiment, run, column, shapes)
        for experiment in experiments
        if (experiment.layout.measure, experiment.layout.workload) == ("time", "fixed")
        for run, column in experiment.columns
        if _method(run, column) not in failed and _is_offered(run, column, shapes, language)
    ]
    cells = cell_table(name, narrowed, {run.name: noise_floor(run) for run in runs})
    cells["method"] = [facts.interface_to or name for facts, name in zip(cells["facts"], cells["method"], strict=True)]
    return cells.assign(pair=list(zip(cells["alpha"], cells["beta"], strict=True)))


def _distance(first: Shapes, second: Shapes) -> float:
    """In log shapes, either order. A pair on the other side of 1 is another kind of law, so it counts as far."""
    pairs = list(zip(sorted(first), sorted(second), strict=True))
    return math.hypot(*(math.log(x) - math.log(y) for x, y in pairs)) + sum((x < 1) != (y < 1) for x, y in pairs)


def _setup_seconds(cell: Any) -> float:
    """Set-up's part of a time. It is timed apart, so noise could make it more than the whole."""
    return 0.0 if math.isnan(cell.setup) else float(min(cell.setup, cell.value))


def _predicted_seconds(basis: Any, cells: list[Any], shapes: Shapes, size: int) -> float:
    """Fixed costs plus a cost for each variate; or, where the algorithm follows the size, along a measured sweep."""
    generator, sweeps = subject(basis.method, basis.engine), defaultdict[Shapes, dict[int, float]](dict)
    for cell in cells:
        sweeps[cell.pair][cell.size] = cell.value
    if generator.size_matters and (long := [pair for pair in sweeps if len(sweeps[pair]) >= _SHORTEST_SWEEP]):
        sizes, times = zip(*sorted(sweeps[min(long, key=lambda pair: _distance(pair, shapes))].items()), strict=True)
        wanted, known = (np.interp(n, sizes, times) * max(1, n / sizes[-1]) for n in (size, basis.size))
        return float(basis.value * wanted / known)
    single = min(
        (cell for cell in cells if cell.size == 1), key=lambda cell: _distance(cell.pair, shapes), default=None
    )
    fixed = min(basis.value, _setup_seconds(basis) + (single.value - _setup_seconds(single) if single else 0.0))
    effort = generator.steps(Case(shapes, basis.engine)) / generator.steps(Case(basis.pair, basis.engine))
    return float(fixed + (basis.value - fixed) * effort * size / basis.size)


def _bases_in_r(cells: list[Any], shapes: Shapes, size: int) -> list[Any]:
    """Those of a method's cells in R from which this case can be computed. There, a call's fixed cost is large."""
    knows_fixed_cost = any(cell.size == 1 or not math.isnan(cell.setup) for cell in cells)
    if not knows_fixed_cost and cells[0].facts.role is not Role.BUILT_IN:
        return [cell for cell in cells if cell.size <= size]
    # A single draw says nothing of the trials at other shapes.
    return [cell for cell in cells if cell.size > 1 or sorted(cell.pair) == sorted(shapes)] or cells


def candidates(verified: pd.DataFrame, shapes: Shapes, size: int) -> pd.DataFrame:
    """Each method's nearest cell, fastest first, with `value`, `low` and `high` scaled to these shapes and this size.

    `measured` says whether this very case was timed, and `tie` whether the method is not clearly slower than the first.
    """
    factors, measured = {}, {}
    for method, group in verified.groupby("method", sort=False):
        cells = list(group.itertuples())
        bases = _bases_in_r(cells, shapes, size) if _language(cells[0].facts) == R else cells
        usable = [cell for cell in bases if cell.size >= min(size, _SMALL_SAMPLE)]
        if is_users(str(method)):  # nothing is known of it where it was not checked
            usable = [cell for cell in usable if cell.pair == shapes]
        if usable:
            basis = min(usable, key=lambda cell: (_distance(cell.pair, shapes), abs(math.log(cell.size / size))))
            exact = measured[basis.Index] = sorted(basis.pair) == sorted(shapes) and basis.size == size
            factors[basis.Index] = 1.0 if exact else _predicted_seconds(basis, cells, shapes, size) / basis.value
    table = verified.loc[list(factors)].assign(measured=list(measured.values()))
    if table.empty:
        return table
    table[["value", "low", "high"]] = table[["value", "low", "high"]].mul(pd.Series(factors), axis=0)
    table = table.sort_values("value", kind="stable", ignore_index=True)
    table = table.assign(per_variate=table["value"] / size, contest=0)
    return table.assign(ratio=table["value"] / table["value"][0], tie=marks(table, ["contest"]) == "tie")
