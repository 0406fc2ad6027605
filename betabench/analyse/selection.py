"""Which stored results a command-line argument means."""

import functools
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from betabench.analyse.benches import Bench, bench_of, benches_of
from betabench.model.errors import InputError, nearest
from betabench.model.text import printable_line
from betabench.plan.files import locate
from betabench.store.damage import DamagedError, Warn
from betabench.store.files import slug
from betabench.store.runs import Run, StoredRun, read_headers, read_run, stored_runs

_SHORTEST_SHIPPED_NAME = 4
"""A shorter name is a slip, and could match the end of a shipped run's name by chance."""


@dataclass(frozen=True, eq=False)
class UnreadBench:
    """A bench as its runs' headers describe it, so that it can be chosen before they are read."""

    outline: Bench
    """It has its names, and no studies."""
    runs: list[StoredRun]

    def count_studies(self) -> int:
        return len({each for run in self.runs for each in run.experiments().items()})

    def read(self, warn: Warn) -> Bench | None:
        runs = [run for stored in self.runs if (run := stored.read(warn))]
        return replace(self.outline, studies=bench_of(runs).studies) if runs else None


def unread_benches(runs: list[StoredRun]) -> list[UnreadBench]:
    alike = defaultdict[tuple[str, str], list[StoredRun]](list)
    for run in runs:
        alike[run.header.machine.fingerprint, run.header.cpu_target].append(run)
    found = []
    for outline in benches_of([Run(run.name, run.header, [], {}, {}, {}, {}) for run in runs]):
        machine = outline.machine
        # Where two machines share a name, each bench has a part of its fingerprint added.
        names = machine.name, machine.name.removesuffix(f"-{machine.fingerprint[:4]}")
        candidates = alike[machine.fingerprint, outline.cpu_target]
        name = next(name for name in names if any(run.header.machine.name == name for run in candidates))
        found.append(UnreadBench(outline, [run for run in candidates if run.header.machine.name == name]))
    return found


def _by_machine(benches: list[UnreadBench], name: str) -> list[UnreadBench]:
    """By label (`machine@target`), by folder name, or by a machine's name if it has only one target."""
    wanted = name.removesuffix("@native").lower()
    found = [bench for bench in benches if bench.outline.label == name]
    found = found or [bench for bench in benches if wanted in (bench.outline.label.lower(), bench.outline.slug)]
    return found or [bench for bench in benches if wanted == bench.outline.machine.name.lower()]


@dataclass(frozen=True, eq=False)
class Choice:
    """What one argument of `compare` stands for."""

    name: str
    bench: Bench
    runs: list[Run]
    """All its runs, with the earlier ones that `bench` does not use."""
    shipped: bool
    """Whether it was found among the results that ship, and not among the user's."""


def _matches(runs: list[StoredRun], name: str, warn: Warn) -> tuple[list[UnreadBench], str]:
    """All that `name` could mean, and the alias to show unless it is a machine's name."""
    if machines := _by_machine(unread_benches(runs), name):
        return machines, ""
    ending, alias = name.rstrip("/\\").lower(), printable_line(Path(name).name or name)
    ends = [run for run in runs if f"{run.header.machine.name}/{run.name}".lower().endswith(ending)]
    in_folder = unread_benches(stored_runs(Path(name), warn)) if Path(name).is_dir() else []
    return in_folder or [bench for run in ends for bench in unread_benches([run])], alias


def pick(runs: list[StoredRun], name: str, warn: Warn, shipped: list[StoredRun]) -> Choice:
    """A machine; or a folder of runs, wherever it is; or one run, by the end of its name.

    It looks among `shipped` only if `runs` has nothing of that name.
    """
    matches, alias = _matches(runs, name, warn)
    if is_shipped := not matches and len(name) >= _SHORTEST_SHIPPED_NAME:
        matches, alias = _matches(shipped, name, warn)
    if len(matches) > 1:
        meant = ", ".join(f"{bench.outline.machine.name}/{bench.runs[-1].name}" for bench in matches[:6])
        raise InputError(f"{name!r} could mean several machines or runs; name one of {meant}")
    if not matches:
        labels = [bench.outline.label for each in (runs, shipped) for bench in unread_benches(each)]
        hints = [] if runs else ["no results of yours were found; see --results"]
        if names := [*labels, *(run.name for run in runs)]:
            hints.append(f"the nearest is {nearest(name, names)!r}")
        raise InputError(f"no machine, run or folder of results is called {name!r}; {'; '.join(hints)}")
    if not (intact := [run for stored in matches[0].runs if (run := stored.read(warn))]):
        raise InputError(f"every run of {name!r} is damaged")
    bench = replace(matches[0].outline, studies=bench_of(intact).studies, alias=alias)
    return Choice(printable_line(name), bench, intact, is_shipped)


def passed_over(bench: Bench, name: str, results: Path) -> list[str]:
    """Where `name` stands for a folder or a machine: its later runs that are not in `bench`, and why."""
    if bench.alias and not Path(name).is_dir():
        return []
    folder = Path(name) if bench.alias else results / slug(bench.machine.name)
    latest, found = max(run.header.turn for run in bench.runs), list[str]()
    for place, header in list(read_headers(folder, found.append)):
        if header.turn <= latest or (header.cpu_target != bench.cpu_target and not bench.alias):
            continue
        if not header.finished:
            found.append(f"the later run {place} did not finish")
            continue
        try:
            read_run(place, header)
        except DamagedError:
            found.append(f"the later run {place} is damaged")
        else:
            found.append(f"the later run {place} is quick or partial, so an earlier one was read; name that run itself")
    return list(map(printable_line, found))


def _experiment_names(argument: str, known: set[str]) -> list[str]:
    """The file itself need not exist any more."""
    stem = Path(argument).name.removesuffix(".toml")
    if found := [name for name in known if name == stem] or [name for name in known if name.lower() == stem.lower()]:
        return found
    try:
        found = [path.stem for path in locate(argument) if path.stem in known]
    except InputError:
        found = []
    if not found:
        raise InputError(f"no stored run holds {argument!r}; the nearest experiment is {nearest(stem, known)!r}")
    return found


def _holders(
    runs: list[StoredRun], experiments: Sequence[str], read: Callable[[StoredRun], Run | None]
) -> dict[StoredRun, set[str]]:
    """For each experiment, the first run that holds it."""
    first: dict[str, StoredRun] = {}
    stems = {Path(argument).name.removesuffix(".toml") for argument in experiments}
    for run in runs:
        if not (names := run.experiments()):
            read(run)  # it is damaged, and this says so
        first = dict.fromkeys(names, run) | first
        if stems <= first.keys():  # an exact name beats any other reading, so later runs cannot matter
            break
    chosen: dict[StoredRun, set[str]] = {}
    if not first:
        return chosen
    for name in (name for argument in experiments for name in _experiment_names(argument, set(first))):
        chosen.setdefault(first[name], set()).add(name)
    return chosen


def _with_only(bench: Bench, names: set[str]) -> Bench:
    return replace(bench, studies={name: study for name, study in bench.studies.items() if name in names})


def newest(runs: list[StoredRun], experiments: Sequence[str], fingerprint: str, warn: Warn) -> list[Bench]:
    """The newest run, or for each experiment the newest that holds it. This machine's come first.

    It is empty if no run can be read.
    """
    runs = sorted(runs, key=lambda run: (run.header.machine.fingerprint == fingerprint, run.header.turn))[::-1]
    read = functools.cache(lambda run: run.read(warn))
    if not experiments:
        return next(([bench_of([run])] for run in map(read, runs) if run), [])
    while runs:
        chosen = _holders(runs, experiments, read)
        if all(map(read, chosen)):
            return [_with_only(bench_of([run]), names) for stored, names in chosen.items() if (run := read(stored))]
        runs = [run for run in runs if run not in chosen or read(run)]
    return []
