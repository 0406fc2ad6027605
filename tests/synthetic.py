"""Results with made-up times, written through the real store, for tests of the analysis."""

import functools
from dataclasses import replace

import numpy as np

from betabench.plan.plan import Plan, make_plan
from betabench.store.journal import Journal

_plan = functools.cache(make_plan)


def write_run(
    results, name, nanoseconds, experiments=("table08",), noise=0.01, workers=5, checksum=lambda cell: "same", **header
):
    """`nanoseconds(cell)` is the true time a variate, or None for a cell that fails its check."""
    known = _plan(tuple(map(str, experiments)), header.get("quick", False))
    plan = Plan(known.quick, {cell: dict(record) for cell, record in known.cells.items()}, known.layouts)
    live = [cell for cell, record in plan.cells.items() if record["status"] == "ok"]
    for cell in live[:20]:
        plan.cells[replace(cell, control=True)] = dict(plan.cells[cell])
    rng, timed = np.random.default_rng(list(name.encode())), {}
    for cell, record in plan.cells.items():
        if record["status"] == "ok" and (time := nanoseconds(cell)) is None:
            record |= {"status": "failed", "note": "mean: off"}
        elif record["status"] == "ok":
            record |= {"check": {"draws": 1}, "checksum": checksum(cell)}
            seconds = time * cell.size * 1e-9 * np.exp(rng.normal(0, noise, workers))
            timed[cell.name] = [
                {"timings": {"loops": 1, "warmups": [], "values": [value]}} for value in seconds.tolist()
            ]
    machine = {"name": name, "fingerprint": name, "cpu": "test CPU", "core": "test", "architecture": "test"}
    header = {
        "machine": machine | {"cores": 2, "system": "test"} | header.pop("machine", {}),
        "cpu_target": "native",
        "quick": False,
        "seed": 1,
        "workers": workers,
        "code": {"version": "1", "digest": "a"},
        "versions": {"python": "3.11", "numpy": "2"},
    } | header
    Journal(results, header, plan.as_json(), True, print).finish(plan.as_json(), timed)


def by_method(**times):
    return lambda cell: times.get(cell.method, 100)
