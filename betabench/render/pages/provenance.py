"""Where figures come from. It stands once on each page, and in each download."""

from collections import defaultdict
from collections.abc import Iterable

from betabench.analyse.benches import Bench, Study
from betabench.render.words import Words
from betabench.store.runs import Run

say = Words("provenance")


def _run_name(run: Run) -> str:
    return say("quick_run" if run.header.quick else "run", name=run.name)


def _settings(run: Run) -> str:
    return say("settings", run=run)


def _hardware(bench: Bench) -> str:
    machine = bench.machine
    cores = " ".join(filter(None, (str(machine.cores), machine.core_type, "cores")))
    return f"{machine.cpu}, {machine.core}, {machine.architecture}, {cores}, {machine.system}"


def _runs_text(runs: Iterable[Run]) -> str:
    """Runs that agree in their settings, and in the libraries that both used, share one description."""
    groups: list[tuple[list[Run], dict[str, str]]] = []
    for run in runs:
        own = {name: version for name, version in run.header.versions.items() if name != "llvmlite"}
        for members, versions in groups:
            if _settings(members[0]) == _settings(run) and versions | own == own | versions:
                members.append(run)
                versions |= own
                break
        else:
            groups.append(([run], own))
    return "; ".join(
        f"{', '.join(map(_run_name, members))}, {_settings(members[0])}; {', '.join(map(' '.join, versions.items()))}"
        for members, versions in groups
    )


def clock_note(runs: Iterable[Run]) -> str:
    rescaled = any(run.header.steadiness and run.header.steadiness.rescaled for run in runs)
    return say("clock_note") if rescaled else ""


def provenance(bench: Bench, studies: Iterable[Study] = ()) -> str:
    runs = list(dict.fromkeys(run for study in studies for run in study.runs)) or bench.runs
    return say("measured_on", bench=bench, hardware=_hardware(bench), runs=_runs_text(runs)) + clock_note(runs)


def joint_provenance(benches: list[Bench]) -> str:
    """Each machine once, with the runs of all its targets."""
    runs: dict[str, list[Run]] = defaultdict(list)
    for bench in benches:
        runs[f"{bench.machine_title or bench.machine.name} ({_hardware(bench)})"] += bench.runs
    machines = " ".join(f"{machine}; {_runs_text(found)}." for machine, found in runs.items())
    return machines + clock_note(run for bench in benches for run in bench.runs)
