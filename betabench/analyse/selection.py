"""Which stored results a command-line argument means."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from betabench.analyse.benches import Bench, bench_of, benches_of
from betabench.model.errors import InputError, nearest
from betabench.plan.files import locate
from betabench.store.files import slug
from betabench.store.runs import DamagedError, Run, Warn, find_runs, read_headers, read_run


def _by_machine(benches: list[Bench], name: str) -> list[Bench]:
    """By label (`machine@target`), by folder name, or by a machine's name if it has only one target."""
    wanted = name.removesuffix("@native").lower()
    found = [bench for bench in benches if bench.label == name]
    found = found or [bench for bench in benches if wanted in (bench.label.lower(), bench.slug)]
    return found or [bench for bench in benches if wanted == bench.machine.name.lower()]


def pick(runs: list[Run], name: str, warn: Warn) -> Bench:
    """A machine; or a folder of runs, wherever it is; or one run, by the end of its name."""
    benches = benches_of(runs)
    if not (found := _by_machine(benches, name)):
        chosen = benches_of(find_runs(Path(name), warn)) if Path(name).is_dir() else []
        ending = name.rstrip("/\\").lower()
        chosen = chosen or [
            bench_of([run]) for run in runs if f"{run.header.machine.name}/{run.name}".lower().endswith(ending)
        ]
        found = [replace(bench, alias=Path(name).name or name) for bench in chosen]
    if len(found) > 1:
        meant = ", ".join(f"{bench.machine.name}/{bench.runs[0].name}" for bench in found[:6])
        raise InputError(f"{name!r} could mean several machines or runs; name one of {meant}")
    if not found:
        names = [*(bench.label for bench in benches), *(run.name for run in runs)]
        hint = f"the nearest is {nearest(name, names)!r}" if names else "no results were found; see --results"
        raise InputError(f"no machine, run or folder of results is called {name!r}; {hint}")
    return found[0]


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
    return found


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


def newest(runs: list[Run], experiments: Sequence[str], fingerprint: str) -> list[Bench]:
    """The newest run, or for each experiment the newest that holds it. This machine's come first."""
    runs = sorted(runs, key=lambda run: (run.header.machine.fingerprint == fingerprint, run.header.turn))[::-1]
    if not experiments:
        return [bench_of(runs[:1])]
    known, chosen = {layout.name for run in runs for layout in run.layouts}, dict[Run, set[str]]()
    for name in (name for argument in experiments for name in _experiment_names(argument, known)):
        run = next(run for run in runs if any(layout.name == name for layout in run.layouts))
        chosen.setdefault(run, set()).add(name)
    benches = [(bench_of([run]), names) for run, names in chosen.items()]
    return [
        replace(bench, studies={name: study for name, study in bench.studies.items() if name in names})
        for bench, names in benches
    ]
