"""The tables of two choices of runs, with only the columns of experiments that comparing them needs."""

from dataclasses import dataclass, replace

import pandas as pd

from betabench.analyse.comparing.cells import renamed_functions, timing_cells
from betabench.analyse.ranking import same_method
from betabench.analyse.tables import is_study_table, tables_from
from betabench.model.errors import InputError, nearest
from betabench.model.layouts import Column
from betabench.model.names import is_users
from betabench.plan.suite import TABLES
from betabench.store.choosing import ChosenExperiment, chosen_experiments
from betabench.store.picking import Choice
from betabench.store.runs import Run

_Experiments = list[ChosenExperiment]


@dataclass(frozen=True, eq=False)
class Sides:
    """A user's function has its name on the first side as its `method`, and its own as its `name`.

    A cell's `run_key` is the same in every copy of its run.
    """

    titles: tuple[str, str]
    first: pd.DataFrame
    second: pd.DataFrame
    runs: pd.DataFrame


def _in_suite(experiment: ChosenExperiment) -> bool:
    records = (run.records[name] for run, column in experiment.columns for name in column.cells)
    return any(record.depends and record.depends.suite for record in records)


def _timed_experiments(runs: list[Run]) -> _Experiments:
    return [each for each in chosen_experiments(runs) if each.layout.measure == "time"]


def _holds_the_suite(run: Run) -> bool:
    whole_tables = [each for each in chosen_experiments([run]) if is_study_table(each) and not each.layout.restricted]
    return len(whole_tables) == len(TABLES) and all(map(_in_suite, whole_tables))


def _shared_study(first: Choice, second: Choice) -> list[_Experiments] | None:
    """Each side's timing tables of the study, if both have one that either ran within the suite."""
    sides = (_timed_experiments(side.runs_back_to(_holds_the_suite)) for side in (first, second))
    tables = [[each.without_added() for each in side if is_study_table(each)] for side in sides]
    names = {each.name for each in tables[0]} & {each.name for each in tables[1]}
    return tables if any(each.name in names and _in_suite(each) for each in tables[0] + tables[1]) else None


def _methods(experiment: ChosenExperiment) -> set[tuple[str, str, str]]:
    """A user's functions all count as one, since they may have been renamed."""
    columns = [column for _, column in experiment.columns]
    return {(experiment.layout.workload, "" if is_users(each.method) else each.method, each.engine) for each in columns}


def _sharing_a_method(own: _Experiments, others: _Experiments) -> _Experiments:
    methods = {method for experiment in others for method in _methods(experiment)}
    return [experiment for experiment in own if not methods.isdisjoint(_methods(experiment))]


def _methods_called(wanted: str, columns: list[tuple[Run, Column]]) -> set[str]:
    """The method of this name, with its other interfaces and its Dirichlet form; or else one with it in its label."""
    names = (wanted, wanted.strip().lower())
    called = {
        column.method
        for run, column in columns
        for own in (column.method, run.facts(column.method, column.engine).interface_to)
        if own and any(same_method(own, name) for name in names)
    }
    called = called or {column.method for _, column in columns if names[1] in column.label.lower().split()}
    if not called:
        timed = sorted({column.method for _, column in columns})
        hint = f"; the nearest is {nearest(wanted, timed)!r}" if timed else ""
        raise InputError(f"these runs timed no method called {wanted!r}{hint}")
    return called


def _of_one_method(wanted: str, sides: list[_Experiments]) -> list[_Experiments]:
    methods = _methods_called(wanted, [column for side in sides for each in side for column in each.columns])

    def narrowed(experiment: ChosenExperiment) -> ChosenExperiment:
        return replace(experiment, columns=[each for each in experiment.columns if each[1].method in methods])

    return [[each for each in map(narrowed, side) if each.columns] for side in sides]


def read_sides(first: Choice, second: Choice, titles: tuple[str, str], as_cpus: bool, method: str | None) -> Sides:
    """Different CPUs are compared on the study if they can be, and anything else on all that is shared."""
    on_the_study = as_cpus and method is None and first.fingerprint != second.fingerprint
    chosen = _shared_study(first, second) if on_the_study else None
    if chosen is None:
        one, other = _timed_experiments(first.runs), _timed_experiments(second.runs)
        if method is None:
            chosen = [_sharing_a_method(one, other), _sharing_a_method(other, one)]
        else:
            chosen = _of_one_method(method, [one, other])
    cells, runs = [], []
    for choice, experiments, title in zip((first, second), chosen, titles, strict=True):
        used = list(dict.fromkeys(run for each in experiments for run, _ in each.columns)) or choice.runs[-1:]
        tables = tables_from(replace(choice.name, title=title), used, experiments)
        keys = {run.name: " ".join(run.header.key) for run in used}
        cells.append(timing_cells(tables.cells.assign(run_key=tables.cells["run"].map(keys)), tables.runs))
        runs.append(tables.runs)
    later = cells[1].assign(method=cells[1]["method"].replace(renamed_functions(*cells)))
    return Sides(titles, cells[0], later, pd.concat(runs, ignore_index=True))
