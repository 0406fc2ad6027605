"""Which verified method is fastest for given shapes and size, from a bench's measurements."""

import math
from collections import defaultdict
from dataclasses import dataclass

import numpy as np

import betadraw
from betabench.analyse.benches import Bench, Result
from betabench.analyse.estimates import Estimate
from betabench.analyse.selection import UnreadBench, unread_benches
from betabench.machine.fingerprint import Machine
from betabench.model.engines import ENGINES
from betabench.model.names import is_users
from betabench.model.shapes import Case, Shapes
from betabench.store.damage import Warn
from betabench.store.runs import StoredRun
from betabench.subjects.catalogue import subject_of


@dataclass(frozen=True)
class Candidate:
    method: str
    seconds: Estimate
    basis: Result
    measured: bool
    """Whether this very case was timed; if not, `seconds` is computed from `basis`."""


def _distance(first: Shapes, second: Shapes) -> float:
    """In log shapes, either order. A pair on the other side of 1 is another kind of law, so it counts as far."""
    pairs = list(zip(sorted(first), sorted(second), strict=True))
    return math.hypot(*(math.log(x) - math.log(y) for x, y in pairs)) + sum((x < 1) != (y < 1) for x, y in pairs)


def _verified_cells(bench: Bench) -> dict[str, list[Result]]:
    """Each method's timed cells that passed a check. A method that failed anywhere has none."""
    cells, failed = defaultdict[str, list[Result]](list), set()
    for result in bench.results:
        cell = result.cell
        if result.status.is_fault:
            failed.add(cell.method)
        elif result.timed and cell.workload == "fixed" and result.record.check and not ENGINES[cell.engine].interpreted:
            cells[cell.method].append(result)
    return {method: found for method, found in cells.items() if found and method not in failed}


def _predicted_seconds(basis: Result, cells: list[Result], shapes: Shapes, size: int) -> float:
    """Fixed costs plus a cost for each variate; or, where the algorithm follows the size, along a measured sweep."""
    generator, cell = subject_of(basis.cell), basis.cell
    singles = [result for result in cells if result.cell.size == 1]
    single = min(singles, key=lambda result: _distance(result.cell.shapes, shapes), default=None)
    if generator.size_matters:
        sweeps = defaultdict[Shapes, dict[int, float]](dict)
        for result in cells:
            sweeps[result.cell.shapes][result.cell.size] = result.seconds
        long = [pair for pair, sweep in sweeps.items() if len(sweep) > 4]
        if long:
            nearest = min(long, key=lambda pair: _distance(pair, shapes))
            sizes, times = zip(*sorted(sweeps[nearest].items()), strict=True)
            wanted, known = (np.interp(n, sizes, times) * max(1, n / sizes[-1]) for n in (size, cell.size))
            return float(basis.seconds * wanted / known)
    fixed = min(basis.seconds, basis.setup_seconds + (single.seconds - single.setup_seconds if single else 0.0))
    effort = generator.steps(Case(shapes, cell.engine)) / generator.steps(cell.case)
    return fixed + (basis.seconds - fixed) * effort * size / cell.size


def candidates(bench: Bench, shapes: Shapes, size: int) -> list[Candidate]:
    """The library's methods that take the shapes, and users' own that were timed at them, fastest first."""
    methods, found = betadraw.methods(), []
    for name, cells in _verified_cells(bench).items():
        # A small sample is mostly overhead, and says little of a large one.
        usable = [result for result in cells if result.cell.size >= min(size, 500)]
        if is_users(name):  # nothing is known of it where it was not checked
            usable = [result for result in usable if result.cell.shapes == shapes]
        if not usable or not (is_users(name) or (name in methods and methods[name].supports(*shapes))):
            continue
        basis = min(usable, key=lambda one: (_distance(one.cell.shapes, shapes), abs(math.log(one.cell.size / size))))
        measured = sorted(basis.cell.shapes) == sorted(shapes) and basis.cell.size == size
        factor = 1.0 if measured else _predicted_seconds(basis, cells, shapes, size) / basis.seconds
        found.append(Candidate(name, basis.estimates[0].scaled(factor), basis, measured))
    return sorted(found, key=lambda candidate: candidate.seconds.value)


def advice(
    runs: list[StoredRun], here: Machine, shapes: Shapes, size: int, warn: Warn
) -> tuple[Bench, list[Candidate]] | None:
    """From this machine's results; failing that, the fullest from the same architecture; failing that, any."""
    by_aptness = defaultdict[tuple[bool, bool, bool], list[UnreadBench]](list)
    for each in unread_benches(runs):
        machine = each.outline.machine
        is_here, is_native = machine.fingerprint == here.fingerprint, each.outline.cpu_target == "native"
        if is_here or not machine.emulator:
            by_aptness[is_here, machine.architecture == here.architecture, is_native].append(each)
    for aptness in sorted(by_aptness, reverse=True):
        for each in sorted(by_aptness[aptness], key=UnreadBench.count_studies, reverse=True):
            if (bench := each.read(warn)) and (found := candidates(bench, shapes, size)):
                return bench, found
    return None
