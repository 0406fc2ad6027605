"""On what the published runs were made, in what way, and how long they took."""

import statistics
from datetime import datetime

from betabench.analyse.benches import Bench
from betabench.analyse.grid import paper_tables
from betabench.plan.files import locate
from betabench.store.runs import Run
from blocks import published
from blocks.markdown import listed, paragraph, span, table

_NOT_LIBRARIES = ("python", "python build", "r", "llvmlite", "pyperf")


def _is_pinned(run: Run) -> bool:
    return run.header.environment is not None and {"Python", "R"} <= set(run.header.environment.pinned)


def _minutes(run: Run) -> float:
    assert run.header.finished
    return (
        datetime.fromisoformat(run.header.finished) - datetime.fromisoformat(run.header.started)
    ).total_seconds() / 60


def _libraries(machine: Bench) -> set[str]:
    versions = (each for run in machine.runs for each in run.header.versions.items())
    return {f"{name} {version}" for name, version in versions if name not in _NOT_LIBRARIES}


def machines_in_brief() -> str:
    pinned = [each.title for each in published.machines() if all(map(_is_pinned, each.runs))]
    others = [each.title for each in published.machines() if each.title not in pinned]
    sentences = [f"The published runs in the pinned environment are from {listed(pinned)}."] if pinned else []
    sentences += [f"Runs on {listed(others)} had another Python or R."] if others else []
    return paragraph(" ".join(sentences))


def machines() -> str:
    shared = set.intersection(*map(_libraries, published.machines()))
    rows = [
        (
            each.title,
            f"`{each.slug}`",
            f"{each.machine.system} on {each.machine.architecture}",
            str(each.machine.cores),
            ", ".join(sorted(_libraries(each) - shared, key=str.lower)),
        )
        for each in published.machines()
    ]
    text = table(("machine", "folder in `results/`", "system", "cores", "further libraries"), rows)
    return text + (f"\nAll had {listed(sorted(shared))}.\n" if shared else "")


def slices() -> str:
    results = (each for machine in published.machines() for study in paper_tables(machine) for each in study.results)
    sliced = [each for each in results if each.ok and each.cell.engine == "r" and each.record.slice]
    sizes = span([each.record.slice or 0 for each in sliced], "{:,}".format)
    usual = statistics.median(each.record.slice or 0 for each in sliced)
    whole = span([each.cell.size for each in sliced], "{:,}".format)
    return paragraph(
        "The times of the methods coded in R are put together from short "
        f"[slices](docs/measuring.md#visits-and-probes) of {sizes} variates ({usual:.0f} at the median), "
        f"and scaled to a sample of {whole}. The paper timed whole samples."
    )


def bench_time() -> str:
    pinned = (run for machine in published.machines() for run in published.native_runs(machine) if _is_pinned(run))
    default = {path.stem for path in locate("default")}
    usual = [run for run in pinned if {each.name for each in run.layouts} <= default]
    if not usual:
        return "No run of `make bench` in the pinned environment is published yet.\n"
    minutes = span([_minutes(run) for run in usual], "{:.0f}".format)
    return paragraph(
        f"The published runs of `make bench` took {minutes} minutes, "
        "not counting [installing](docs/installing.md) or the report."
    )


def running_times() -> str:
    rows = [
        (
            machine.title,
            run.header.started[:16].replace("T", " "),
            run.header.versions["python"],
            run.header.versions.get("r", ""),
            "yes" if _is_pinned(run) else "no",
            str(run.protocol),
            str(len(run.layouts)),
            f"{_minutes(run):.1f}",
        )
        for machine in published.machines()
        for run in published.native_runs(machine)
    ]
    return table(("machine", "started (UTC)", "Python", "R", "pinned", "protocol", "experiments", "minutes"), rows, 5)
