"""Readings as pyperf files: a benchmark for each cell, and a pyperf run for each worker."""

import io
import re
import sys
from collections.abc import Iterator, Mapping, Sequence
from typing import Annotated

import msgspec
import pyperf

from betabench.measure.readings import Reading
from betabench.store.header import Header

Readings = Mapping[str, tuple[Reading, ...]]
_CLOCK_UNIT = 1e-8
_CLOCKS = re.compile(r"[1-9][0-9]{0,17}(?: [1-9][0-9]{0,17})*")
_Positive = Annotated[float, msgspec.Meta(gt=0)]


def _rounded(value: float) -> float:
    """Round to four or five digits; more would be noise, and double the files."""
    return float(f"{value:.4g}" if f"{value:e}" >= "4" else f"{value:.5g}")


def _run(name: str, reading: Reading, header: Header) -> pyperf.Run:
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
    return pyperf.Run(list(map(_rounded, reading.values)), metadata=given, collect_metadata=False)


def as_benchmarks(readings: Mapping[str, Sequence[Reading]], header: Header) -> list[pyperf.Benchmark]:
    return [
        pyperf.Benchmark([_run(name, each, header) for each in workers])
        for name, workers in readings.items()
        if workers
    ]


def as_json(benchmarks: Sequence[pyperf.Benchmark]) -> bytes:
    pyperf.BenchmarkSuite(benchmarks).dump(text := io.StringIO())
    return text.getvalue().encode()


class _Metadata(msgspec.Struct, frozen=True, gc=False):
    name: str | None = None
    clocks: str | None = None
    """The clock probe's time at each value, in units of 10 ns."""
    balance: _Positive | None = None
    typical: _Positive | None = None
    """The median of all visits, whereas the values are only those that were kept."""
    visits: int | None = None
    worker: int | None = None
    """The worker's number, from protocol 3 on."""
    cpu_model_name: str | None = None
    python_version: str | None = None

    def over(self, parent: "_Metadata") -> "_Metadata":
        pairs = zip(msgspec.structs.astuple(self), msgspec.structs.astuple(parent), strict=True)
        return _Metadata(*[inherited if own is None else own for own, inherited in pairs])


class _Worker(msgspec.Struct, gc=False):
    values: Annotated[tuple[_Positive, ...], msgspec.Meta(min_length=1)]
    metadata: _Metadata = _Metadata()


class _Benchmark(msgspec.Struct, gc=False):
    runs: Annotated[list[_Worker], msgspec.Meta(min_length=1)]
    metadata: _Metadata = _Metadata()


class _File(msgspec.Struct):
    benchmarks: list[msgspec.Raw]
    metadata: _Metadata = _Metadata()


_decode_benchmark = msgspec.json.Decoder(_Benchmark).decode


def _reading(worker: _Worker, shared: _Metadata) -> Reading:
    own = worker.metadata
    return Reading(
        worker.values,
        tuple([int(clock) * _CLOCK_UNIT for clock in (own.clocks or shared.clocks or "").split()]),
        own.balance or shared.balance,
        own.typical or shared.typical,
        own.visits or shared.visits,
        shared.worker if own.worker is None else own.worker,
    )


class TimingFile(Readings):
    """A pyperf file, checked whole. A cell stays as JSON until it is asked for, which takes a tenth of the memory."""

    def __init__(self, content: bytes) -> None:
        file = msgspec.json.decode(content, type=_File)
        self._metadata = file.metadata
        self.cpu, self.python = file.metadata.cpu_model_name, file.metadata.python_version
        self._cells: dict[str, bytes] = {}
        for raw in file.benchmarks:
            benchmark = _decode_benchmark(raw)
            name = benchmark.metadata.name or file.metadata.name
            if name is None:
                raise ValueError("a cell has no name")
            if name in self._cells:
                raise ValueError(f"it holds {name} twice")
            for worker in benchmark.runs:
                clocks = worker.metadata.clocks or benchmark.metadata.clocks or file.metadata.clocks
                if clocks and not (_CLOCKS.fullmatch(clocks) and clocks.count(" ") + 1 == len(worker.values)):
                    raise ValueError(f"a time of {name} is missing or not positive")
            self._cells[sys.intern(name)] = bytes(raw)

    def __getitem__(self, name: str) -> tuple[Reading, ...]:
        benchmark = _decode_benchmark(self._cells[name])
        shared = benchmark.metadata.over(self._metadata)
        return tuple([_reading(worker, shared) for worker in benchmark.runs])

    def __contains__(self, name: object) -> bool:
        return name in self._cells

    def __iter__(self) -> Iterator[str]:
        return iter(self._cells)

    def __len__(self) -> int:
        return len(self._cells)
