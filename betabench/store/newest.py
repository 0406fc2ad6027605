"""Finding the newest run, or the newest that holds an experiment, without reading the others."""

import functools
from collections.abc import Callable, Sequence
from pathlib import Path

from betabench.model.errors import InputError, nearest
from betabench.plan.files import locate
from betabench.store.damage import Warn
from betabench.store.runs import Run, StoredRun


def _stem(argument: str) -> str:
    return Path(argument).name.removesuffix(".toml")


def _experiment_names(argument: str, known: set[str]) -> list[str]:
    """The stored experiments that a name, a group or a file stands for. The file need not exist any more."""
    stem = _stem(argument)
    if names := [name for name in known if name == stem] or [name for name in known if name.lower() == stem.lower()]:
        return names
    try:
        names = [path.stem for path in locate(argument) if path.stem in known]
    except InputError:
        names = []
    if not names:
        raise InputError(f"no stored run holds {argument!r}; the nearest experiment is {nearest(stem, known)!r}")
    return names


def _holders(
    runs: list[StoredRun], experiments: Sequence[str], read: Callable[[StoredRun], Run | None]
) -> dict[StoredRun, set[str]]:
    """The first run that holds each experiment, with the experiments for which it is the first."""
    first: dict[str, StoredRun] = {}
    stems = set(map(_stem, experiments))
    for run in runs:
        if not (names := run.experiments()):
            read(run)  # it is damaged, and this says so
        first = dict.fromkeys(names, run) | first
        if stems <= first.keys():  # an exact name beats any other reading, so later runs cannot matter
            break
    holders: dict[StoredRun, set[str]] = {}
    if not first:
        return holders
    for name in (name for argument in experiments for name in _experiment_names(argument, set(first))):
        holders.setdefault(first[name], set()).add(name)
    return holders


def newest(runs: list[StoredRun], experiments: Sequence[str], fingerprint: str, warn: Warn) -> dict[Run, set[str]]:
    """The newest run, or for each experiment the newest that holds it, with the experiments to show of each.

    Runs of the machine with this fingerprint come first. It is empty if no run can be read.
    """
    runs = sorted(runs, key=lambda run: (run.header.machine.fingerprint == fingerprint, run.header.turn))[::-1]
    read = functools.cache(lambda run: run.read(warn))
    if not experiments:
        return next(({run: {layout.name for layout in run.layouts}} for run in map(read, runs) if run), {})
    while runs:
        holders = _holders(runs, experiments, read)
        if all(map(read, holders)):
            return {run: names for stored, names in holders.items() if (run := read(stored))}
        runs = [run for run in runs if run not in holders or read(run)]
    return {}


def current_runs(runs: list[StoredRun], warn: Warn) -> list[Run]:
    """One machine's runs, less those that hold only shipped experiments which later runs have measured in full."""
    current, measured = list[Run](), set[tuple[str, bool]]()
    for stored in sorted(runs, key=lambda run: run.header.turn, reverse=True):
        experiments = set(stored.experiments().items())
        if (not experiments or experiments - measured) and (run := stored.read(warn)):
            current.append(run)
            if not run.header.quick:
                measured |= {(each.name, False) for each in run.layouts if not (each.own or each.restricted)}
    return current
