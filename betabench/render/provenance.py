"""The line under every table and plot."""

from collections.abc import Iterable

from betabench.analyse.benches import Bench
from betabench.store.runs import Run


def _run_text(run: Run) -> str:
    header = run.header
    versions = ", ".join(f"{name} {version}" for name, version in header.versions.items() if name != "llvmlite")
    kind = "QUICK run" if header.quick else "run"
    return f"{kind} {run.name}, {header.workers} workers, seed {header.seed}, betabench {header.code}; {versions}"


def provenance(bench: Bench, runs: Iterable[Run] | None = None) -> str:
    machine = bench.machine
    hardware = f"{machine.cpu}, {machine.core}, {machine.architecture}, {machine.cores} cores, {machine.system}"
    return f"{bench.label} ({hardware}); " + "; ".join(map(_run_text, runs or bench.runs)) + "."
