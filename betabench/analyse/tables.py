"""Stored runs as tidy tables, from which every page, every command and `betabench.load` start."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import NamedTuple

import pandas as pd

from betabench.analyse.cell_table import cell_table
from betabench.analyse.run_table import run_table
from betabench.model.declaration import Declaration
from betabench.model.layouts import Layout
from betabench.model.records import ProcessCost
from betabench.store.choosing import ChosenExperiment, MachineName, by_machine, chosen_experiments
from betabench.store.runs import Run

Wanted = Callable[[ChosenExperiment], bool]
"""Picks the experiments to read. Working out a time takes far longer than opening its file."""


class ExperimentRow(NamedTuple):
    machine_title: str
    experiment: str
    run: str
    own: bool
    layout: Layout
    """Its title, note, measure, workload and rows."""
    declared: Declaration
    processes: tuple[ProcessCost, ...]
    """The costs of a whole process in its run."""


@dataclass(frozen=True, eq=False)
class Tables:
    """In each table, `machine_title` names one machine with one CPU target."""

    runs: pd.DataFrame
    """A `RunRow` for each run."""
    experiments: pd.DataFrame
    """An `ExperimentRow` for each machine and experiment."""
    cells: pd.DataFrame
    """A `CellRow` for each machine, experiment and cell, from the best run that holds it."""

    def of_machine(self, title: str) -> "Tables":
        return Tables(*(each[each["machine_title"] == title] for each in (self.runs, self.experiments, self.cells)))


def stacked(tables: Iterable[pd.DataFrame], columns: Iterable[str] = ()) -> pd.DataFrame:
    """One table under another, or only these columns if there is none.

    Empty tables are left out, since some releases of pandas warn that they will change the dtypes.
    """
    every = list(tables)
    filled = [table for table in every if len(table)] or every[:1]
    return pd.concat(filled, ignore_index=True) if filled else pd.DataFrame(columns=list(columns))


def joined(parts: Iterable[Tables]) -> Tables:
    tables = zip(*((each.runs, each.experiments, each.cells) for each in parts), strict=True)
    return Tables(*map(stacked, tables))


def tables_from(name: MachineName, runs: list[Run], chosen: list[ChosenExperiment]) -> Tables:
    """The tables of these experiments, whose columns come from these runs of one machine."""
    experiments = [
        ExperimentRow(
            name.title, each.name, each.run.name, each.own, each.layout, each.declared, each.run.header.processes
        )
        for each in chosen
    ]
    run_rows = run_table({name: runs})
    cells = cell_table(name, chosen, dict(zip(run_rows["run"], run_rows["noise_floor"], strict=True)))
    return Tables(run_rows, pd.DataFrame(experiments, columns=ExperimentRow._fields), cells)


def machine_tables(name: MachineName, runs: list[Run], wanted: Wanted | None = None) -> Tables:
    """One machine's tables."""
    return tables_from(name, runs, list(filter(wanted, chosen_experiments(runs))))


def tables_of(runs: list[Run], wanted: Wanted | None = None) -> Tables:
    """The tables of every machine that has one of these runs."""
    return joined(machine_tables(name, own, wanted) for name, own in by_machine(runs).items())


def every_run(name: MachineName, runs: list[Run], wanted: Wanted | None = None) -> Tables:
    """Like `machine_tables`, but with the cells of every run, and not only of the best. Repeats show the noise."""
    return joined(machine_tables(name, [run], wanted) for run in runs)


def is_study_table(experiment: ChosenExperiment) -> bool:
    """Whether it is one of the main paper's tables, as shipped."""
    return experiment.declared.page == "tables" and not experiment.own
