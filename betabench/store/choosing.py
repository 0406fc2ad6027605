"""Which run supplies each column of each experiment, where a machine has several runs."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import TypeVar

from betabench.machine.fingerprint import Machine
from betabench.machine.names import INSTRUCTION_SETS, default_name, readable_name
from betabench.model.declaration import Declaration
from betabench.model.layouts import Column, Layout
from betabench.model.names import is_users
from betabench.model.status import Status
from betabench.plan import published
from betabench.store.header import Header
from betabench.store.runs import Run, StoredRun

_AnyRun = TypeVar("_AnyRun", Run, StoredRun)
_Version = tuple[Run, Layout]
"""An experiment as one run measured it."""


@dataclass(frozen=True)
class MachineName:
    """What one machine, compiled for one CPU target, is called."""

    machine: str
    cpu_target: str
    title: str
    """For readers, such as AMD EPYC (Zen 3)."""

    @property
    def label(self) -> str:
        """For the command line."""
        return self.machine + ("" if self.cpu_target == "native" else f"@{self.cpu_target}")


def _title(machine: Machine) -> str:
    """The machine's readable name, unless the user chose one."""
    facts = machine.cpu, machine.core, machine.core_type
    return readable_name(*facts) if machine.name == default_name(*facts) else machine.name


def _machine_names(headers: Iterable[Header]) -> list[MachineName]:
    """A name for each run's machine. Two machines that came with one name are told apart."""
    headers = list(headers)
    titles = dict(sorted(((each.machine.name, each.machine.fingerprint), _title(each.machine)) for each in headers))
    namesakes, sharing, seen = Counter(name for name, _ in titles), Counter(titles.values()), Counter[str]()
    for key, title in titles.items():
        seen[title] += 1
        titles[key] = title if sharing[title] == 1 else f"{title} no. {seen[title]}"
    names = []
    for header in headers:
        name, fingerprint, target = header.machine.name, header.machine.fingerprint, header.cpu_target
        compiled_for = "" if target == "native" else f", compiled for {INSTRUCTION_SETS.get(target, target)}"
        unique = name if namesakes[name] == 1 else f"{name}-{fingerprint[:4]}"
        names.append(MachineName(unique, target, titles[name, fingerprint] + compiled_for))
    return names


def by_machine(runs: list[_AnyRun]) -> dict[MachineName, list[_AnyRun]]:
    """The runs of each machine and CPU target, the native target first."""
    grouped = defaultdict[MachineName, list[_AnyRun]](list)
    for name, run in zip(_machine_names(run.header for run in runs), runs, strict=True):
        grouped[name].append(run)
    order = sorted(grouped, key=lambda name: (name.machine, name.cpu_target != "native", name.cpu_target))
    return {name: grouped[name] for name in order}


@dataclass(frozen=True)
class ChosenExperiment:
    name: str
    run: Run
    """The one that sets the grid."""
    layout: Layout
    own: bool
    """Whether it is a user's experiment, or a shipped one that stands apart for a method that the user added."""
    columns: list[tuple[Run, Column]]

    @property
    def declared(self) -> Declaration:
        return self.run.declaration(self.layout.name)

    @property
    def has_added(self) -> bool:
        return any(column.added for _, column in self.columns)

    def without_added(self) -> "ChosenExperiment":
        return replace(self, columns=[(run, column) for run, column in self.columns if not column.added])


def _is_own(run: Run, layout: Layout) -> bool:
    """Whether the experiment is a user's. Format 1 did not record that, so it is also told from the layout."""
    printed = {shapes for shapes, _ in published.figures(layout.published)}
    cut = run.declaration(layout.name).page == "tables" and not (printed and printed == {row for row, _ in layout.rows})
    shipped = layout.name in run.declarations.experiments
    lists_a_function = any(is_users(column.method) and not column.added for column in layout.columns)
    return layout.own or cut or not shipped or lists_a_function


def _how_measured(run: Run, layout: Layout) -> tuple[object, ...]:
    """What two runs must share for their columns to stand side by side."""
    return run.protocol, run.header.timer == "pyperf", run.header.quick, layout.measure, layout.workload, layout.rows


def _installed(run: Run, column: Column) -> bool:
    return run.records[column.cells[0]].status is not Status.NOT_INSTALLED


def _chosen(name: str, versions: list[_Version], own: bool) -> ChosenExperiment:
    """The first version sets the grid. Later ones supply the columns that it lacks, or had nothing installed for."""
    first_run, first = versions[0]
    alike = [(run, old) for run, old in versions if _how_measured(run, old) == _how_measured(first_run, first)]
    columns: dict[tuple[str, str], tuple[Run, Column]] = {}
    for run, column in ((run, column) for run, layout in alike for column in layout.columns):
        known = columns.setdefault((column.method, column.engine), (run, column))
        if _installed(run, column) and not _installed(*known):
            columns[column.method, column.engine] = run, column
    widest = max((layout for _, layout in alike), key=lambda layout: len(layout.columns))
    order = dict.fromkeys([*((column.method, column.engine) for column in widest.columns), *columns])
    return ChosenExperiment(name, first_run, first, own, [columns[key] for key in order])


def _with_added(experiment: ChosenExperiment, every: list[_Version]) -> ChosenExperiment:
    """A shipped experiment with the user's columns last, each from the newest run that measured it in the same way.

    A paper's table also takes them from the user's own experiments, where those repeat that table.
    """
    table, how = experiment.layout, _how_measured(experiment.run, experiment.layout)
    columns = {(column.method, column.engine): (run, column) for run, column in experiment.columns if not column.added}
    for run, layout in sorted(every, key=lambda version: version[0].header.turn, reverse=True):
        repeats_the_table = experiment.declared.page == "tables" and layout.published == table.published
        is_a_version = layout.name == table.name and not _is_own(run, layout)
        if (repeats_the_table or is_a_version) and _how_measured(run, layout) == how:
            for column in layout.columns:
                if column.added or is_users(column.method):
                    columns.setdefault((column.method, column.engine), (run, replace(column, added=True)))
    return replace(experiment, columns=list(columns.values()))


def _left_out(experiment: ChosenExperiment, versions: list[_Version]) -> list[_Version]:
    """The versions with an added method that the experiment lacks, since they were measured in another way."""
    shown = {column.method for _, column in experiment.columns}
    return [
        (run, layout)
        for run, layout in versions
        if any(column.added and column.method not in shown for column in layout.columns)
    ]


def _precedence(version: _Version) -> tuple[bool, bool, str]:
    """The newest counts; but a part of a shipped table never displaces the whole, nor a quick run a full one."""
    run, layout = version
    return _is_own(run, layout) or not layout.restricted, not run.header.quick, run.header.turn


def chosen_experiments(runs: list[Run]) -> list[ChosenExperiment]:
    """Each experiment of one machine's runs, the paper's tables first."""
    shipped, own = defaultdict[str, list[_Version]](list), defaultdict[str, list[_Version]](list)
    every = [(run, layout) for run in runs for layout in run.layouts]
    for run, layout in sorted(every, key=_precedence, reverse=True):
        (own if _is_own(run, layout) else shipped)[layout.name].append((run, layout))
    chosen = [_with_added(_chosen(name, versions, own=False), every) for name, versions in shipped.items()]
    for experiment in chosen:
        if apart := _left_out(experiment, shipped[experiment.name]):
            own[experiment.name] = sorted(own[experiment.name] + apart, key=_precedence, reverse=True)
    # A user's experiment that has a shipped one's name stands beside it.
    chosen += [_chosen(f"{name}-own" if name in shipped else name, each, own=True) for name, each in own.items()]
    return sorted(chosen, key=lambda each: (each.declared.page != "tables", each.name))
