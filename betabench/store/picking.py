"""Which stored runs an argument of `compare` means."""

import functools
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from betabench.model.errors import InputError, nearest
from betabench.model.text import printable_line
from betabench.store.choosing import MachineName, by_machine, chosen_experiments
from betabench.store.damage import DamagedError, Warn
from betabench.store.files import slug
from betabench.store.runs import Run, StoredRun, read_headers, read_run, stored_runs

_SHORTEST_SHIPPED_NAME = 4
"""A shorter name is a slip, and could match the end of a shipped run's name by chance."""

_Matches = list[tuple[MachineName, list[StoredRun]]]


@dataclass(frozen=True, eq=False)
class Choice:
    """What one argument stands for."""

    argument: str
    name: MachineName
    alias: str
    """What to call a folder or a single run. A machine has none."""
    stored: list[StoredRun]
    read: Callable[[StoredRun], Run | None]
    """It reads a run only once, and gives None for a damaged one."""
    shipped: bool
    """Whether it is among the results that ship, and not among the user's."""

    @property
    def label(self) -> str:
        return self.alias or self.name.label

    @property
    def fingerprint(self) -> str:
        return self.stored[0].header.machine.fingerprint

    @property
    def runs(self) -> list[Run]:
        """All that are intact."""
        return self.runs_back_to(lambda run: False)

    def runs_back_to(self, is_enough: Callable[[Run], bool]) -> list[Run]:
        """The newest intact runs, as far back as one that makes the older ones needless. Reading a run is slow."""
        intact = []
        for stored in sorted(self.stored, key=lambda each: each.header.turn, reverse=True):
            if run := self.read(stored):
                intact.append(run)
                if is_enough(run):
                    break
        if not intact:
            raise InputError(f"every run of {self.argument!r} is damaged")
        return intact[::-1]


def _folder_name(name: MachineName) -> str:
    return slug(name.machine) + ("" if name.cpu_target == "native" else f"_{slug(name.cpu_target)}")


def _machines_called(runs: list[StoredRun], argument: str) -> _Matches:
    """By label (`machine@target`), by folder name, or by a machine's name if it has only one target."""
    wanted, machines = argument.removesuffix("@native").lower(), by_machine(runs)
    names = [name for name in machines if name.label == argument]
    names = names or [name for name in machines if wanted in (name.label.lower(), _folder_name(name))]
    names = names or [name for name in machines if wanted == name.machine.lower()]
    return [(name, machines[name]) for name in names]


def _matches(runs: list[StoredRun], argument: str, warn: Warn) -> tuple[_Matches, str]:
    """All that the argument could mean, and the alias to show unless it is a machine's name."""
    if machines := _machines_called(runs, argument):
        return machines, ""
    path, ending = Path(argument), argument.rstrip("/\\").lower()
    ends = [run for run in runs if f"{run.header.machine.name}/{run.name}".lower().endswith(ending)]
    in_folder = list(by_machine(stored_runs(path, warn)).items()) if path.is_dir() else []
    single = [match for run in ends for match in by_machine([run]).items()]
    return in_folder or single, printable_line(path.name or argument)


def pick(runs: list[StoredRun], argument: str, warn: Warn, shipped: list[StoredRun]) -> Choice:
    """A machine; or a folder of runs, wherever it is; or one run, by the end of its name.

    It looks among `shipped` only if `runs` has nothing of that name.
    """
    matches, alias = _matches(runs, argument, warn)
    if is_shipped := not matches and len(argument) >= _SHORTEST_SHIPPED_NAME:
        matches, alias = _matches(shipped, argument, warn)
    if len(matches) > 1:
        meant = ", ".join(f"{name.machine}/{its_runs[-1].name}" for name, its_runs in matches[:6])
        raise InputError(f"{argument!r} could mean several machines or runs; name one of {meant}")
    if not matches:
        labels = [name.label for each in (runs, shipped) for name in by_machine(each)]
        hints = [] if runs else ["no results of yours were found; see --results"]
        if names := [*labels, *(run.name for run in runs)]:
            hints.append(f"the nearest is {nearest(argument, names)!r}")
        raise InputError(f"no machine, run or folder of results is called {argument!r}; {'; '.join(hints)}")
    name, its_runs = matches[0]
    return Choice(argument, name, alias, its_runs, functools.cache(lambda stored: stored.read(warn)), is_shipped)


def runs_in_use(choice: Choice) -> list[Run]:
    """The runs that supply some column of some experiment."""
    return list(dict.fromkeys(run for each in chosen_experiments(choice.runs) for run, _ in each.columns))


def passed_over(choice: Choice, results: Path) -> list[str]:
    """Where the choice is a folder or a machine: its later runs that are not in use, and why."""
    if choice.alias and not Path(choice.argument).is_dir():
        return []
    folder = Path(choice.argument) if choice.alias else results / slug(choice.name.machine)
    latest, reasons = max(run.header.turn for run in runs_in_use(choice)), list[str]()
    for place, header in list(read_headers(folder, reasons.append)):
        if header.turn <= latest or (header.cpu_target != choice.name.cpu_target and not choice.alias):
            continue
        if not header.finished:
            reasons.append(f"the later run {place} did not finish")
            continue
        try:
            read_run(place, header)
        except DamagedError:
            reasons.append(f"the later run {place} is damaged")
        else:
            reasons.append(
                f"the later run {place} is quick or partial, so an earlier one was read; name that run itself"
            )
    return list(map(printable_line, reasons))
