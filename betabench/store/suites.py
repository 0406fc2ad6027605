"""Readings as pyperf files: a benchmark for each cell, and a pyperf run for each worker."""

import io
import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import msgspec
import pyperf

from betabench.measure.readings import Reading
from betabench.store.files import read_json
from betabench.store.header import Header

Readings = dict[str, tuple[Reading, ...]]
_CLOCK_UNIT = 1e-8


def _rounded(value: float) -> float:
    """Further digits are noise, and would double the files."""
    return float(f"{value:.4g}" if f"{value:e}" >= "4" else f"{value:.5g}")


def _pyperf_run(name: str, reading: Reading, header: Header) -> pyperf.Run:
    metadata = {
        "name": name,
        "unit": "second",
        "cpu_model_name": header.machine.cpu,
        "python_version": header.versions["python"],
        "clocks": " ".join(str(round(clock / _CLOCK_UNIT)) for clock in reading.clocks),
        "balance": reading.balance and round(reading.balance, 3),
        "typical": reading.typical and float(f"{reading.typical:.3g}"),
        "visits": reading.visits,
    }
    given = {key: value for key, value in metadata.items() if value}
    if reading.worker is not None:
        given["worker"] = reading.worker
    return pyperf.Run(list(map(_rounded, reading.values)), metadata=given, collect_metadata=False)


def as_suite(readings: Mapping[str, Sequence[Reading]], header: Header) -> Any:
    benchmarks = [
        pyperf.Benchmark([_pyperf_run(name, reading, header) for reading in workers])
        for name, workers in readings.items()
    ]
    text = io.StringIO()
    pyperf.BenchmarkSuite(benchmarks).dump(text)
    return json.loads(text.getvalue())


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
