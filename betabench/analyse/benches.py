"""Runs gathered by machine and CPU target, each cell taken from the best run that holds it."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from pathlib import Path

from betabench.analyse.estimates import Estimate, mean_of, mean_trials, rate
from betabench.analyse.times import Times, times_of, typical_time, usual_variance, whole_times_of
from betabench.machine.fingerprint import Machine
from betabench.machine.names import INSTRUCTION_SETS, default_name, readable_name
from betabench.model.cell import Cell
from betabench.model.declaration import Declaration
from betabench.model.engines import ENGINES, PYTHON
from betabench.model.facts import Facts
from betabench.model.layouts import Column, Layout
from betabench.model.names import is_users
from betabench.model.records import Record
from betabench.model.status import Status
from betabench.plan import published
from betabench.plan.files import declared, shipped
from betabench.store.files import slug
from betabench.store.runs import Run, Warn, read_runs
from betabench.subjects.catalogue import facts_of
from betabench.verify.tally import LAGS

UNITS = {
    "time": "s",
    "iterations": "trials",
    "uniforms": "uniforms",
    "operations": "operations",
    "ks": "D",
    "ks-rate": "rate",
    "ljung-box-rate": "rate",
    "region": "share",
}


@lru_cache(maxsize=256)
def _usual_variance(run: Run, engine: str) -> float:
    return usual_variance(run.whole[name] for name in run.whole if run.cells[name].engine == engine)


@dataclass(frozen=True, eq=False)
class Result:
    run: Run
    name: str

    @property
    def cell(self) -> Cell:
        return self.run.cells[self.name]

    @property
    def record(self) -> Record:
        return self.run.records[self.name]

    @property
    def facts(self) -> Facts:
        return facts_of(self.cell.method, self.cell.engine)

    @property
    def status(self) -> Status:
        return self.record.status

    @property
    def ok(self) -> bool:
        return self.record.ok

    @cached_property
    def times(self) -> Times:
        """Seconds for set-up and one sample, by `timer`."""
        if self.timer == "pyperf" and self.whole_times:
            return self.whole_times
        return times_of(self.run.timings[self.name], self.record, self.run.header.steadiness)

    @property
    def timer(self) -> str:
        """Which timer its figure is from. The quiet one's counts where a run has both."""
        return "pyperf" if self.run.header.timer == "pyperf" else "quiet"

    @cached_property
    def whole_times(self) -> Times | None:
        if self.name not in self.run.whole:
            return None
        return whole_times_of(self.run.whole[self.name], _usual_variance(self.run, self.cell.engine))

    @property
    def whole(self) -> Estimate | None:
        """pyperf's figure, if it timed the cell."""
        return self.whole_times.estimate if self.whole_times else None

    @property
    def timed(self) -> bool:
        return self.ok and self.cell.measure == "time"

    @property
    def typical(self) -> float | None:
        return typical_time(self.run.timings.get(self.name) or self.run.whole[self.name]) if self.timed else None

    @cached_property
    def estimates(self) -> list[Estimate]:
        """One figure, or one for each lag. None if the cell has no value, or its run lacks the statistic."""
        cell, record = self.cell, self.record
        if not self.ok:
            return []
        if cell.measure == "time":
            return [self.times.estimate]
        if record.trials is not None:
            return [mean_trials(record.trials, cell.size)]
        if record.operations:
            total = sum(record.operations.values())
            return [Estimate(total, total, total)]
        if record.batches:
            return [mean_of(record.batches)]
        if record.rejections:
            return [rate(hits, cell.repeats) for hits in record.rejections]
        value = record.taken.count("1") / len(record.taken) if record.taken else record.distance
        return [] if value is None else [Estimate(value, value, value)]

    @property
    def estimate(self) -> Estimate | None:
        return self.estimates[0] if self.estimates else None

    @property
    def seconds(self) -> float:
        """For set-up and one sample, in a timed cell that is ok."""
        return self.estimates[0].value

    @cached_property
    def per_variate(self) -> float:
        return self.seconds / self.cell.size

    @cached_property
    def setup(self) -> Estimate | None:
        if not self.ok or self.name not in self.run.setup:
            return None
        return times_of(self.run.setup[self.name], self.record, self.run.header.steadiness).estimate

    @property
    def setup_seconds(self) -> float:
        """Set-up's part of `seconds`. It is timed apart, so noise could make it more than the whole."""
        return min(self.setup.value, self.seconds) if self.setup else 0.0


Pair = tuple[Result, Result]


def ok_pairs(pairs: Iterable[Pair]) -> list[Pair]:
    return [(first, second) for first, second in pairs if first.ok and second.ok]


@dataclass(frozen=True, eq=False)
class Series:
    """One method on one engine, down the rows of an experiment."""

    column: Column
    results: tuple[Result, ...]

    @property
    def facts(self) -> Facts:
        return self.results[0].facts

    @property
    def installed(self) -> bool:
        return self.results[0].status is not Status.NOT_INSTALLED


@dataclass(frozen=True, eq=False)
class Study:
    """An experiment's results on one bench."""

    layout: Layout
    series: tuple[Series, ...]
    declared: Declaration = field(default_factory=Declaration)

    @property
    def runs(self) -> list[Run]:
        return list(dict.fromkeys(series.results[0].run for series in self.series))

    @property
    def results(self) -> list[Result]:
        return [result for series in self.series for result in series.results]

    @property
    def quick(self) -> bool:
        return self.runs[0].header.quick

    @property
    def lags(self) -> tuple[int, ...]:
        """A Ljung–Box cell has a figure for each of three lags; 0 stands for the one figure of any other."""
        return LAGS if self.layout.measure == "ljung-box-rate" else (0,)

    @property
    def printed_unit(self) -> str:
        return published.unit(self.layout.published)

    def has_own_view(self, language: str) -> bool:
        """Whether it has methods written in this language, and that is not Python."""
        return language != PYTHON and any(ENGINES[each.column.engine].language == language for each in self.series)

    def view(self, engine: str) -> list[Series]:
        """Coded methods on `engine`, beside the library methods of the same language."""
        if (language := ENGINES[engine].language) != PYTHON:
            own = [each for each in self.series if each.column.language == language or each.column.every_view]
            return own if self.has_own_view(language) else []
        shown = [each for each in self.series if not self.has_own_view(each.column.language)]
        if engine == "compiled":
            return [each for each in shown if each.column.engine != "python"]
        interpreted = {each.column.method for each in shown if each.column.engine == "python"}
        return [each for each in shown if each.column.engine == "python" or each.column.method not in interpreted]

    def printed(self, row: int, column: Column, lag: int = 0) -> tuple[float | None, str] | None:
        """The published figure for a cell, or None if the paper has no such cell."""
        figures, shapes = published.figures(self.layout.published), self.layout.rows[row][0]
        method = f"{column.method}/{lag}" if lag else column.method
        if self.has_own_view(column.language):
            method = facts_of(method).stand_in or method
        return figures.get((shapes, method)) or figures.get((shapes, column.heading.lower()))

    def printed_value(self, row: int, column: Column, lag: int = 0) -> float | None:
        printed = self.printed(row, column, lag)
        return printed[0] if printed else None


def _machine_title(machine: Machine) -> str:
    """A name that the user chose stays as it is."""
    facts = machine.cpu, machine.core, machine.core_type
    return readable_name(*facts) if machine.name == default_name(*facts) else machine.name


@dataclass(frozen=True, eq=False)
class Bench:
    """One machine, compiled for one CPU target."""

    machine: Machine
    cpu_target: str
    studies: dict[str, Study]
    alias: str = ""
    """What the user called it, if it stands for chosen runs and not for a whole machine."""
    for_reference: bool = False
    """Whether it is a published one in a reader's report, where it has no pages."""
    machine_title: str = ""
    """What tells its machine from the others that were read with it."""

    @property
    def title(self) -> str:
        """Its name in the report."""
        name = self.machine_title or _machine_title(self.machine)
        if self.for_reference:
            return f"{name}, as published"
        if self.cpu_target != "native":
            name += f", compiled for {INSTRUCTION_SETS.get(self.cpu_target, self.cpu_target)}"
        return self.alias or name

    @property
    def label(self) -> str:
        """Its name on the command line."""
        if self.for_reference:
            return f"{self.machine.name} (published)"
        return self.alias or self.machine.name + ("" if self.cpu_target == "native" else f"@{self.cpu_target}")

    @property
    def slug(self) -> str:
        if self.for_reference:
            return slug(self.label)
        return slug(self.machine.name) + ("" if self.cpu_target == "native" else f"_{slug(self.cpu_target)}")

    @property
    def runs(self) -> list[Run]:
        return list(dict.fromkeys(run for study in self.studies.values() for run in study.runs))

    @property
    def results(self) -> list[Result]:
        return [result for study in self.studies.values() for result in study.results]

    @cached_property
    def labels(self) -> dict[str, str]:
        """Each method's name in the literature."""
        return {each.column.method: each.column.label for study in self.studies.values() for each in study.series}


def _how_measured(run: Run, layout: Layout) -> tuple[object, ...]:
    """Columns stand side by side only if they were measured in the same way."""
    return run.protocol, run.header.timer == "pyperf", run.header.quick, layout.measure, layout.workload, layout.rows


def is_own(layout: Layout) -> bool:
    """Format 1 did not record it, so there it is told from the layout."""
    printed = {shapes for shapes, _ in published.figures(layout.published)}
    cut = declared(layout.name).page == "tables" and not (printed and printed == {shapes for shapes, _ in layout.rows})
    return layout.own or cut or layout.name not in shipped() or any(is_users(each.method) for each in layout.columns)


def _study(name: str, versions: list[tuple[Run, Layout]], borrowing: bool) -> Study:
    """The first version sets the grid. Later ones supply the columns that it lacks, or had nothing installed for.

    Without `borrowing`, a whole table rests on its own run alone.
    """
    first_run, first = versions[0]
    if not (borrowing or first.restricted):
        versions = versions[:1]
    same = [(run, old) for run, old in versions if _how_measured(run, old) == _how_measured(first_run, first)]
    series: dict[tuple[str, str], Series] = {}
    for run, layout in same:
        for column in layout.columns:
            found = Series(column, tuple(Result(run, name) for name in column.cells))
            known = series.setdefault((column.method, column.engine), found)
            if found.installed and not known.installed:
                series[column.method, column.engine] = found
    widest = max((layout for _, layout in same), key=lambda layout: len(layout.columns))
    order = dict.fromkeys([*((column.method, column.engine) for column in widest.columns), *series])
    layout = replace(first, name=name, own=is_own(first))
    return Study(layout, tuple(series[key] for key in order), declared(first.name))


def _precedence(version: tuple[Run, Layout]) -> tuple[bool, bool, str]:
    """A part of a shipped table never displaces the whole, nor a quick run a full one. Otherwise the newest counts."""
    run, layout = version
    return is_own(layout) or not layout.restricted, not run.header.quick, run.header.turn


def bench_of(runs: list[Run], name: str | None = None, borrowing: bool = True) -> Bench:
    versions: dict[tuple[str, bool], list[tuple[Run, Layout]]] = defaultdict(list)
    every = [(run, layout) for run in runs for layout in run.layouts]
    for run, layout in sorted(every, key=_precedence, reverse=True):
        versions[layout.name, is_own(layout)].append((run, layout))
    # A user's experiment that has a shipped one's name stands beside it.
    named = {f"{key}-own" if own and (key, False) in versions else key: found for (key, own), found in versions.items()}
    order = sorted(named, key=lambda key: (declared(named[key][0][1].name).page != "tables", key))
    header = max((run.header for run in runs), key=lambda header: header.turn)
    machine = replace(header.machine, name=name or header.machine.name)
    return Bench(machine, header.cpu_target, {key: _study(key, named[key], borrowing) for key in order})


def _titles(machines: Iterable[Machine]) -> dict[tuple[str, str], str]:
    """By name and fingerprint. Machines that would share a title are numbered."""
    plain = {(machine.name, machine.fingerprint): _machine_title(machine) for machine in machines}
    titles, sharing, seen = {}, Counter(plain.values()), Counter[str]()
    for key, title in sorted(plain.items()):
        seen[title] += 1
        titles[key] = title if sharing[title] == 1 else f"{title} no. {seen[title]}"
    return titles


def benches_of(runs: list[Run], borrowing: bool = True) -> list[Bench]:
    grouped = defaultdict(list)
    for run in runs:
        grouped[run.header.machine.name, run.header.machine.fingerprint, run.header.cpu_target].append(run)
    # Folders copied from elsewhere can give two machines one name.
    namesakes = Counter(name for name, _ in {key[:2] for key in grouped})
    benches, titles = [], _titles(run.header.machine for run in runs)
    for (name, fingerprint, _), found in grouped.items():
        bench = bench_of(found, name if namesakes[name] == 1 else f"{name}-{fingerprint[:4]}", borrowing)
        benches.append(replace(bench, machine_title=titles[name, fingerprint]))
    return sorted(benches, key=lambda bench: (bench.machine.name, bench.cpu_target != "native", bench.cpu_target))


def read_benches(results: Path, warn: Warn) -> list[Bench]:
    return benches_of(read_runs(results, warn))
