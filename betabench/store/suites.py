"""Readings as pyperf files: a benchmark for each cell, and a pyperf run for each worker."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import msgspec

from betabench.measure.readings import Reading
from betabench.store.files import read_json
from betabench.store.header import Header

Readings = dict[str, tuple[Reading, ...]]
_CLOCK_UNIT = 1e-8


def _rounded(value: float) -> float:
    """Further digits are noise, and would double the files."""
    return float(f"{value:.4g}" if f"{value:e}" >= "4" else f"{value:.5g}")


def _run(name: str, reading: Reading, header: Header) -> dict[str, Any]:
    metadata = {
        "name": name,
        "unit": "second",
        "cpu_model_name": header.machine.cpu.strip(),
        "python_version": header.versions["python"],
        "clocks": " ".join(str(round(clock / _CLOCK_UNIT)) for clock in reading.clocks),
        "balance": reading.balance and round(reading.balance, 3),
        "typical": reading.typical and float(f"{reading.typical:.3g}"),
        "visits": reading.visits,
    }
    given = {key: value for key, value in metadata.items() if value}
    if reading.worker is not None:
        given["worker"] = reading.worker
    return {"metadata": dict(sorted(given.items())), "values": list(map(_rounded, reading.values))}


def _hoist_metadata(children: list[dict[str, Any]]) -> dict[str, Any]:
    """Take from the children the metadata that they all share, which pyperf stores once, in their parent."""
    first = children[0]["metadata"]
    shared = {key: first[key] for key in first if all(each["metadata"].get(key) == first[key] for each in children)}
    for child in children:
        child["metadata"] = {key: value for key, value in child["metadata"].items() if key not in shared}
        if not child["metadata"]:
            del child["metadata"]
    return shared


def as_suite(readings: Mapping[str, Sequence[Reading]], header: Header) -> Any:
    benchmarks = []
    for name, workers in readings.items():
        runs = [_run(name, reading, header) for reading in workers]
        benchmarks.append({"metadata": _hoist_metadata(runs), "runs": runs})
    return {"benchmarks": benchmarks, "metadata": _hoist_metadata(benchmarks), "version": "1.0"}


def _reading(values: Any, metadata: Any) -> Reading:
    clocks = [int(clock) * _CLOCK_UNIT for clock in metadata.get("clocks", "").split()]
    reading = msgspec.convert(metadata | {"values": values, "clocks": clocks}, Reading)
    if min(reading.values + reading.clocks) <= 0 or len(clocks) not in (0, len(values)):
        raise ValueError("a time is missing or not positive")
    return reading


def read_suite(path: Path) -> Readings:
    """As plain JSON, which is many times faster than pyperf's reader."""
    suite, found = read_json(path), {}
    for benchmark in suite["benchmarks"]:
        shared = suite.get("metadata", {}) | benchmark.get("metadata", {})
        readings = tuple(_reading(run["values"], shared | run.get("metadata", {})) for run in benchmark["runs"])
        if not readings:
            raise ValueError("a cell has no time")
        found[shared["name"]] = readings
    return found
