"""The tables of two choices of runs, with only the experiments that comparing them needs."""

from dataclasses import dataclass, replace

import pandas as pd

from betabench.analyse.comparing.pairs import renamed_functions, shares_a_method_with, timing_cells
from betabench.analyse.tables import Wanted, is_study_table, machine_tables
from betabench.store.choosing import ChosenExperiment, chosen_experiments
from betabench.store.picking import Choice


@dataclass(frozen=True, eq=False)
class Sides:
    """A user's function has its name on the first side as its `method`, and its own as its `name`.

    A cell's `run_key` is the same in every copy of its run.
    """

    titles: tuple[str, str]
    first: pd.DataFrame
    second: pd.DataFrame
    runs: pd.DataFrame
    repeats: pd.DataFrame
    """The cells of both, and those of their other runs if they were asked for."""


def _in_suite(experiment: ChosenExperiment) -> bool:
    records = (run.records[name] for run, column in experiment.columns for name in column.cells)
    return any(record.depends and record.depends.suite for record in records)


def _shared_study(first: Choice, second: Choice) -> Wanted | None:
    """The study's timing tables, if both have one that either ran within the suite."""

    def wanted(experiment: ChosenExperiment) -> bool:
        return is_study_table(experiment) and experiment.layout.measure == "time"

    tables = [list(filter(wanted, chosen_experiments(choice.runs))) for choice in (first, second)]
    names = {each.name for each in tables[0]} & {each.name for each in tables[1]}
    return wanted if any(each.name in names and _in_suite(each) for each in tables[0] + tables[1]) else None


def read_sides(first: Choice, second: Choice, titles: tuple[str, str], with_repeats: bool) -> Sides:
    """Different CPUs are compared on the study if they can be, and anything else on all that is shared."""
    study = _shared_study(first, second) if with_repeats and first.fingerprint != second.fingerprint else None
    cells, runs, others = [], [], list[list[pd.DataFrame]]()
    for choice, other, title in zip((first, second), (second, first), titles, strict=True):
        name, wanted = replace(choice.name, title=title), study or shares_a_method_with(other.runs)
        tables = machine_tables(name, choice.runs, wanted)
        keys = {run.name: " ".join(run.header.key) for run in choice.runs}
        cells.append(timing_cells(tables.cells.assign(run_key=tables.cells["run"].map(keys)), tables.runs))
        runs.append(tables.runs)
        unused = [run for run in choice.runs if with_repeats and run.name not in set(tables.cells["run"])]
        others.append([timing_cells(machine_tables(name, [run], wanted).cells, tables.runs) for run in unused])
    renamed = renamed_functions(*cells)
    later = [each.assign(method=each["method"].replace(renamed)) for each in (cells[1], *others[1])]
    repeats = pd.concat([cells[0], *(each for each in (*others[0], *later) if len(each))], ignore_index=True)
    return Sides(titles, cells[0], later[0], pd.concat(runs, ignore_index=True), repeats)
