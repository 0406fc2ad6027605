"""`betabench run`: compile, survey every cell, time them in fresh workers, and store each result as it comes."""

import random
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from betabench.isolation import MAX_HANGS, Failure, Pool, Task, usable_cores
from betabench.measure import machine, survey, targets, timing
from betabench.plan.cells import Cell
from betabench.plan.plan import Plan, shuffled
from betabench.progress import Progress
from betabench.store.journal import Journal, exclusive
from betabench.subjects.catalogue import peer_versions, subject
from betabench.subjects.user import user_versions
from betabench.verify import checks, sampling

SEED = 2023
MAX_SURVEY_WORKERS = 8
CONTROLS = 20
BAD = ("failed", "crashed")


class Runner:
    def __init__(self, plan: Plan, journal: Journal) -> None:
        self._plan, self._journal = plan, journal
        self._planned = set(self._live())
        self._limit = checks.threshold(sum(sampling.most_tests(cell.case) for cell in self._planned))
        self._hangs: Counter[str] = Counter()
        self._timed: dict[Cell, list[dict[str, Any]]] = {}

    def _live(self) -> list[Cell]:
        return [cell for cell, record in self._plan.cells.items() if record["status"] == "ok"]

    def _failure(self, cell: Cell, failure: Failure, status: str) -> dict[str, Any]:
        self._hangs[cell.method] += failure.kind == "hung"
        message = failure.message.replace(str(Path.cwd()), ".").replace(str(Path.home()), "~")  # results get shared
        return {"status": status, "note": f"{failure.kind}: {message}"}

    def _compile(self, cells: list[Cell], workers: int) -> None:
        """Fill Numba's cache, each kernel once. Whatever fails here fails again in the survey, which records it."""
        first = {
            (cell.method, cell.engine, cell.workload): cell
            for cell in cells
            if cell.engine == "compiled" and cell.measure != "region"
        }
        tasks = [Task(cell, survey.load, (cell,), subject(cell.method).patience) for cell in first.values()]
        with Pool(workers) as pool, Progress("Compiling", len(tasks)) as progress:
            for _ in pool.run(tasks):
                progress.advance()

    def _survey_tasks(self, cells: list[Cell]) -> Iterator[Task]:
        for cell in cells:
            if self._hangs[cell.method] >= MAX_HANGS:
                self._plan.cells[cell] |= {"status": "failed", "note": "not tried: it hung at other shapes"}
            else:
                timeout = subject(cell.method).patience + cell.size * max(1, cell.repeats / 10) * 1e-4
                twin_checked = replace(cell, engine="compiled") in self._planned
                yield Task(cell, survey.survey, (cell, SEED, self._limit, self._plan.quick, twin_checked), timeout)

    def survey(self) -> None:
        waiting = []
        for cell in self._live():
            if (known := self._journal.get("survey", cell.name)) is None:
                waiting.append(cell)
            else:
                self._plan.cells[cell] |= known
        random.Random(SEED).shuffle(waiting)  # spreads the slow cells, so that the time left is honest
        workers = min(usable_cores(), MAX_SURVEY_WORKERS)
        self._compile(waiting, workers)
        with Pool(workers) as pool, Progress("Checking", len(waiting)) as progress:
            for cell, outcome in pool.run(self._survey_tasks(waiting)):
                found = self._failure(cell, outcome, "failed") if isinstance(outcome, Failure) else outcome
                self._journal.put(found, "survey", cell.name)
                self._plan.cells[cell] |= found
                progress.advance()
        for cell in self._live():  # an interpreted cell rests on the check of its compiled twin
            twin = self._plan.cells.get(replace(cell, engine="compiled"), {})
            if cell.engine == "python" and twin.get("status") == "failed":
                self._plan.cells[cell] |= {"status": "failed", "note": twin["note"]}

    def _keep(self, cell: Cell, outcome: dict[str, Any]) -> None:
        if "status" in outcome:
            self._plan.cells[cell] |= outcome
        else:
            self._timed.setdefault(cell, []).append(outcome)

    def _timing_tasks(self, cells: list[Cell], worker: int) -> Iterator[Task]:
        for cell in cells:
            record = self._plan.cells[cell]
            if record["status"] == "ok":
                timeout = subject(cell.method).patience + 20 * timing.expected_seconds(record)
                yield Task(cell, timing.time_cell, (cell, record["rough"], SEED, worker, self._plan.quick), timeout)

    def _add_controls(self) -> None:
        """Time some cells twice over. The choice must not depend on the clock, or a resumed run would differ."""
        timed = [cell for cell in self._live() if cell.measure == "time"]
        brief = [cell for cell in timed if subject(cell.method).steps(cell.case) * cell.size <= 3e4] or timed[:2]
        for cell in random.Random(SEED).sample(brief, min(CONTROLS, len(brief))):
            self._plan.cells[replace(cell, control=True)] = dict(self._plan.cells[cell])

    def time(self) -> None:
        self._add_controls()
        cells = [cell for cell in self._live() if cell.measure == "time"]
        cost = {cell: timing.expected_seconds(self._plan.cells[cell]) for cell in cells}
        rounds: list[list[Cell]] = [[] for _ in range(self._plan.workers)]
        for worker, waiting in enumerate(rounds):
            for cell in shuffled(cells, f"{SEED} {worker}"):
                if (known := self._journal.get("time", cell.name, worker)) is None:
                    waiting.append(cell)
                else:
                    self._keep(cell, known)
        with Progress("Timing", sum(cost[cell] for waiting in rounds for cell in waiting)) as progress:
            for worker, waiting in enumerate(rounds):
                with Pool(1) as pool:
                    for cell, outcome in pool.run(self._timing_tasks(waiting, worker)):
                        found = self._failure(cell, outcome, "crashed") if isinstance(outcome, Failure) else outcome
                        self._journal.put(found, "time", cell.name, worker)
                        self._keep(cell, found)
                        progress.advance(cost[cell])

    def finish(self) -> None:
        for record in self._plan.cells.values():
            record.pop("rough", None)
        timed = {cell.name: self._timed[cell] for cell in self._live() if cell in self._timed}
        self._journal.finish(self._plan.as_json(), timed)


def _summary(plan: Plan, folder: Path) -> Iterator[str]:
    skipped = {
        cell.method: record["note"] for cell, record in plan.cells.items() if record["status"] == "not installed"
    }
    for method, reason in skipped.items():
        yield f"Skipped {method}: {reason}."
    for cell, record in plan.cells.items():
        if record["status"] in BAD:
            yield f"{record['status'].upper()} {cell.name}: {record['note']}"
    statuses = Counter(record["status"] for cell, record in plan.cells.items() if not cell.control)
    yield f"{statuses.total()} cells: " + ", ".join(f"{count} {status}" for status, count in statuses.most_common())
    yield f"Results are in {folder}"


def run(plan: Plan, results: Path, name: str | None, cpu_target: str, say: Callable[[str], None]) -> bool:
    """Measure the plan; return whether every cell that was tried came out right."""
    versions = machine.library_versions() | peer_versions(plan.methods) | user_versions(plan.methods)
    with exclusive(results), targets.compiling_for(cpu_target):
        header = {
            "machine": machine.describe_machine() | ({"name": name} if name else {}),
            "cpu_target": cpu_target,
            "quick": plan.quick,
            "seed": SEED,
            "workers": plan.workers,
            "code": machine.code_version(),
            "versions": versions,
            "conditions": machine.conditions(),
        }
        journal = Journal(results, header, plan.as_json(), name is not None, say)
        say(f"{'Resuming' if journal.resumed else 'Starting'} {journal.folder}")
        runner = Runner(plan, journal)
        runner.survey()
        runner.time()
        runner.finish()
    for line in _summary(plan, journal.folder):
        say(line)
    return not any(record["status"] in BAD for record in plan.cells.values())
