"""Which cells share a worker, and how many visits each gets."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from betabench.measure.timing import Job, WorkOrder
from betabench.measure.visits import RoughTime, Technique
from betabench.model.cell import Cell
from betabench.model.workloads import width

_FEWEST_VISITS, _MOST_VISITS = 3, 18
_SMALL_RUN_SECONDS = 0.6
"""A worker with few cells spends about this long, on more visits."""
_LONG_CELL_SECONDS = 0.03
"""What a worker with many cells spends on one whose calls are long."""
_BATCH_SECONDS = 15.0
"""An interrupted run loses at most one batch's work."""
_BULKY_VALUES = 2_500_000
_BULKY_PLAIN_SAMPLE = 5_000_000
"""A sample at one pair of shapes may be larger, since it needs little memory besides its own."""
_MOST_HELD_SHAPES = 6_000_000
"""A worker holds the varying shapes of all its rows at once."""


@dataclass(frozen=True)
class Batch:
    jobs: tuple[Job, ...]

    @property
    def cells(self) -> list[Cell]:
        return [job.cell for job in self.jobs]

    @property
    def seconds(self) -> float:
        """How long one worker takes, if the machine is quiet."""
        return sum(map(_seconds, self.jobs))

    def only(self, wanted: Callable[[Cell], bool]) -> "Batch":
        return Batch(tuple(job for job in self.jobs if wanted(job.cell)))

    def order(self, seed: tuple[int, ...], known_balance: float, quick: bool, least_p: float) -> WorkOrder:
        least, waiting = (0.1, 0.3) if quick else (0.2, 1.5)
        return WorkOrder(self.jobs, seed, least, 1.2 * self.seconds + waiting, known_balance, least_p)


def _seconds(job: Job) -> float:
    return job.wanted * Technique.of(job.cell, job.rough).seconds


def _is_bulky(cell: Cell) -> bool:
    """Such cells stay apart from the rest, whose many kernels would take a worker past its memory limit."""
    if cell.workload == "fixed":
        return cell.size > _BULKY_PLAIN_SAMPLE
    values = cell.size * width(cell.shapes, cell.workload)
    return values > _BULKY_VALUES or (cell.workload == "varying" and cell.size > 100_000)


def _jobs(rough_times: dict[Cell, RoughTime], patience: Callable[[Cell], float], quick: bool) -> Iterator[Job]:
    for cell, rough in rough_times.items():
        allowance = _SMALL_RUN_SECONDS / len(rough_times)
        technique = Technique.of(cell, rough)
        if technique.long:
            wanted = max(1, min(_MOST_VISITS, round(max(allowance, _LONG_CELL_SECONDS) / technique.seconds)))
            wanted = min(wanted, max(_FEWEST_VISITS, round(allowance / technique.seconds)))
        else:
            wanted = max(_FEWEST_VISITS, min(_MOST_VISITS, int(allowance / technique.seconds)))
        yield Job(cell, rough, -(-wanted * 2 // 3) if quick else wanted, patience(cell) + 50 * technique.seconds)


def whole_rows(seconds: dict[Cell, float], most_seconds: float) -> list[list[Cell]]:
    """Group the cells for workers. Those of a row stay together, so that they are compared within one process."""
    rows: dict[tuple[bool, str, int, tuple[float, ...]], list[Cell]] = {}
    for cell in seconds:
        rows.setdefault((_is_bulky(cell), cell.workload, cell.size, cell.shapes), []).append(cell)
    groups: list[list[Cell]] = []
    spent, held, was_bulky = 0.0, 0, None
    for (bulky, workload, size, _), cells in sorted(rows.items(), key=lambda row: row[0]):
        more_seconds = sum(seconds[cell] for cell in cells)
        more_held = 2 * size if workload == "varying" else 0
        spent, held = spent + more_seconds, held + more_held
        if bulky != was_bulky or spent > most_seconds or held > _MOST_HELD_SHAPES:
            groups.append([])
            spent, held, was_bulky = more_seconds, more_held, bulky
        groups[-1] += cells
    return groups


def batches(rough_times: dict[Cell, RoughTime], patience: Callable[[Cell], float], quick: bool) -> list[Batch]:
    jobs = {job.cell: job for job in _jobs(rough_times, patience, quick)}
    groups = whole_rows({cell: _seconds(job) for cell, job in jobs.items()}, _BATCH_SECONDS)
    return [Batch(tuple(jobs[cell] for cell in group)) for group in groups]
