"""Why a time is what it is: the prices of operations, and the speed of the interpreters."""

import statistics

from betabench.analyse import parts
from betabench.analyse.benches import Bench, bench_of
from betabench.analyse.grid import paper_tables
from betabench.store.runs import Run
from blocks import published
from blocks.markdown import number, table

_VIEWS = {"r": "R", "python": "Python, interpreted", "compiled": "Compiled"}
_PRICED = {"uniform": "A uniform", "log": "A logarithm"}


def _prediction(machine: Bench, engine: str) -> str:
    found = parts.accuracy(machine, engine)
    return f"{found.errors[0]:.0%}; {found.winners} of {found.rows}" if found else ""


def predictions() -> str:
    machines = published.machines()
    rows = [(view, *(_prediction(each, engine) for each in machines)) for engine, view in _VIEWS.items()]
    return table(("view", *(each.title for each in machines)), rows, 1)


def _price(machine: Bench, engine: str, primitive: str) -> str:
    price = parts.prices(machine, engine).get(primitive)
    if price is None:
        return ""
    return number(price.value * 1e9, 2) if price.low > 0 else "too small to tell"


def prices() -> str:
    machines = published.machines()
    rows = [
        (f"{title}, {where}", *(_price(each, engine, primitive) for each in machines))
        for engine, where in (("r", "in R"), ("compiled", "compiled"))
        for primitive, title in _PRICED.items()
    ]
    return table(("nanoseconds", *(each.title for each in machines)), rows, 1)


def _over_compiled(run: Run, engine: str) -> str:
    results = (each for study in paper_tables(bench_of([run])) for each in study.results if each.ok)
    cells = {(each.cell.engine, each.cell.method, each.cell.shapes): each for each in results}
    ratios = [
        result.per_variate / cells["compiled", method, shapes].per_variate
        for (own, method, shapes), result in cells.items()
        if own == engine and ("compiled", method, shapes) in cells
    ]
    return number(statistics.median(ratios), 2) if ratios else ""


def _jumps(run: Run) -> str:
    jumps = run.header.steadiness.jumps if run.header.steadiness else None
    return f"{jumps.one_target:.1f} and {jumps.alternating:.1f}" if jumps else ""


def interpreters() -> str:
    """The newest run of the paper's tables, for each machine and each version of Python."""
    rows = []
    for machine in published.machines():
        newest: dict[str, Run] = {}
        for run in published.native_runs(machine):
            if paper_tables(bench_of([run])):
                newest.setdefault(run.header.versions["python"], run)
        for python, run in newest.items():
            versions = (python, run.header.versions.get("r", ""))
            rows.append(
                (machine.title, *versions, _over_compiled(run, "python"), _over_compiled(run, "r"), _jumps(run))
            )
    return table(("machine", "Python", "R", "Python ÷ compiled", "R ÷ compiled", "jumps (ns)"), rows, 3)
