"""Whose report it is: the reader's, if the results hold a run that is not published, and otherwise the project's."""

from dataclasses import dataclass, replace
from pathlib import Path

from betabench.analyse.benches import Bench, benches_of
from betabench.analyse.grid import completeness, paper_tables
from betabench.analyse.replication.paper import MainStudy
from betabench.analyse.replication.reproduction import Reproduction, reproduction
from betabench.store.published import shipped_published, split_published
from betabench.store.runs import Run, Warn, read_runs


@dataclass(frozen=True)
class Edition:
    benches: list[Bench]
    """The one that the front page is about comes first."""
    reproduction: Reproduction | None = None
    is_published: bool = False
    """Whether it holds the project's runs alone, and of several machines."""


def _leading_first(runs: list[Run]) -> list[Bench]:
    benches = benches_of(runs, borrowing=False)
    leading = max(benches, key=completeness)
    return [leading, *(bench for bench in benches if bench is not leading)]


def _for_reference(runs: list[Run]) -> list[Bench]:
    native = [run for run in runs if run.header.cpu_target == "native"]
    return [replace(bench, for_reference=True) for bench in benches_of(native, borrowing=False)]


def _likeness(here: Bench, published: Bench) -> tuple[object, ...]:
    """Being timed in the same way counts most, and then the CPU."""
    ours, theirs = (paper_tables(bench)[0].runs[0].protocol for bench in (here, published))
    return ours == theirs, here.machine.core == published.machine.core, completeness(published)


def read_edition(paper: MainStudy, results: Path, warn: Warn) -> Edition:
    own, published = split_published(read_runs(results, warn), results)
    if not own:
        return Edition(_leading_first(published), is_published=len({run.header.machine.name for run in published}) > 1)
    benches, others = _leading_first(own), _for_reference(published)
    here, found = benches[0], None
    if paper_tables(here):
        candidates = filter(paper_tables, others or _for_reference(shipped_published(warn)))
        if nearest := max(candidates, key=lambda each: _likeness(here, each), default=None):
            found = reproduction(paper, here, nearest)
    return Edition(benches + [each for each in others if each.machine.fingerprint != here.machine.fingerprint], found)
