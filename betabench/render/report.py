"""What a report is about: the reader's runs if the results hold any that is not published, and else the project's."""

from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd

from betabench.analyse.tables import Tables, Wanted, every_run, is_study_table, joined, machine_tables
from betabench.store.choosing import ChosenExperiment, MachineName, by_machine, chosen_experiments
from betabench.store.damage import Warn
from betabench.store.published import shipped_published, split_published
from betabench.store.runs import Run, read_runs

_Machines = dict[MachineName, list[Run]]


@dataclass(frozen=True, eq=False)
class Report:
    title: str
    """That of the machine that the pages are about."""
    machines: Tables
    """That machine first, with every experiment. The others have those that compare CPUs, and the user's own."""
    repeats: Tables
    """The study's tables in every run of that machine, and not only in the best."""
    published_title: str | None
    """In a reader's report, the published machine that is most like theirs."""

    @property
    def here(self) -> Tables:
        return self.machines.of_machine(self.title)

    def runs_of(self, cells: pd.DataFrame) -> pd.DataFrame:
        """The runs that these cells come from."""
        return self.machines.runs.merge(cells[["machine_title", "run"]].drop_duplicates())


def _completeness(runs: list[Run]) -> tuple[object, ...]:
    """A key that prefers most of the study's tables, in full, and then the newest; failing any, the most cells."""
    header = runs[0].header
    tables = [each.run for each in chosen_experiments(runs) if is_study_table(each) and not each.layout.restricted]
    if not tables:
        return not header.machine.emulator, 0, sum(len(run.cells) for run in runs)
    newest = max((not run.header.quick, run.header.turn) for run in tables)
    return not header.machine.emulator, len(tables), header.cpu_target == "native", newest


def _as_references(runs: list[Run]) -> _Machines:
    native = by_machine([run for run in runs if run.header.cpu_target == "native"])
    return {replace(name, title=f"{name.title}, published"): own for name, own in native.items()}


def nearest_published(runs: list[Run], references: _Machines) -> MachineName:
    """The published machine of the same design of CPU, if there is one, and otherwise the most complete."""
    core = runs[0].header.machine.core
    return max(
        references, key=lambda name: (references[name][0].header.machine.core == core, _completeness(references[name]))
    )


def _samples(experiment: ChosenExperiment) -> set[tuple[str, int]]:
    return {(experiment.layout.workload, size) for size in experiment.layout.full_size}


def _for_other_machines(leading: list[Run]) -> Wanted:
    """What the page of CPUs needs. An older run may hold the calls of that page in a comparison of libraries."""
    on_the_page = [each for each in chosen_experiments(leading) if each.declared.page == "cpus"]
    samples = {sample for each in on_the_page for sample in _samples(each)}

    def wanted(experiment: ChosenExperiment) -> bool:
        holds_a_call = experiment.declared.call is not None and _samples(experiment) <= samples
        return experiment.own or experiment.declared.page in ("tables", "parts", "cpus") or holds_a_call

    return wanted


def read_report(results: Path, warn: Warn) -> Report:
    return report_of(*split_published(read_runs(results, warn), results), warn)


def report_of(own: list[Run], published: list[Run], warn: Warn) -> Report:
    machines = by_machine(own or published)
    leading = max(machines, key=lambda name: _completeness(machines[name]))
    references: _Machines = {}
    if own and any(map(is_study_table, chosen_experiments(machines[leading]))):
        references = _as_references(published or shipped_published(warn))
    nearest = nearest_published(machines[leading], references).title if references else None
    machines = {leading: machines[leading]} | machines | references
    for_others = _for_other_machines(machines[leading])
    return Report(
        leading.title,
        joined(machine_tables(name, runs, None if name == leading else for_others) for name, runs in machines.items()),
        every_run(leading, machines[leading], is_study_table),
        nearest,
    )
