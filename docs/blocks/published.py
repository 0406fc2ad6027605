"""The published runs, which are read once."""

import functools

from betabench.analyse.benches import Bench, benches_of
from betabench.store.published import LIST
from betabench.store.runs import SHIPPED_RESULTS, Run, read_header, read_run


@functools.cache
def runs() -> list[Run]:
    """Newest first. A run that is not in the list, such as a reader's own, moves no figure."""
    folders = [SHIPPED_RESULTS / name for name in (SHIPPED_RESULTS / LIST).read_text(encoding="utf-8").splitlines()]
    found = [read_run(folder, read_header(folder)) for folder in folders]
    quotable = [run for run in found if not run.header.quick and not run.header.machine.emulator]
    return sorted(quotable, key=lambda run: run.header.turn, reverse=True)


@functools.cache
def benches() -> list[Bench]:
    """Every machine under every CPU target, as in the report, but with the most recently measured first."""
    found = benches_of(runs(), borrowing=False)
    return sorted(found, key=lambda bench: max(run.header.turn for run in bench.runs), reverse=True)


def machines() -> list[Bench]:
    return [bench for bench in benches() if bench.cpu_target == "native"]


def native_runs(machine: Bench) -> list[Run]:
    """Newest first, with those that a later run has displaced."""
    own = machine.runs[0].header.machine
    native = (run for run in runs() if run.header.cpu_target == "native")
    return [
        run
        for run in native
        if (run.header.machine.name, run.header.machine.fingerprint) == (own.name, own.fingerprint)
    ]
