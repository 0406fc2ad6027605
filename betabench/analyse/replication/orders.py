"""One measure of how alike two rankings of the close methods are, whatever made them."""

import functools
import itertools
from dataclasses import dataclass

from betabench.analyse.benches import Bench
from betabench.analyse.grid import Grid, cell_grid, paper_tables, timed
from betabench.analyse.replication.paper import MainStudy
from betabench.model.shapes import Shapes

Costs = dict[Shapes, dict[str, float]]
"""For each pair of shapes, each method's time or count. The least wins."""


@dataclass(frozen=True)
class Likeness:
    rows: int
    winners: int
    """The rows in which both have the same winner."""
    orderings: int
    """Each two methods in a row make one."""
    same_orderings: int

    @property
    def changed(self) -> int:
        return self.rows - self.winners

    @property
    def flipped(self) -> int:
        return self.orderings - self.same_orderings


def close_cells(paper: MainStudy, grid: Grid) -> Grid:
    return {
        shapes: {cell.result.cell.method: cell for cell in timed(row, paper.close_methods)}
        for shapes, row in grid.items()
    }


@functools.lru_cache(maxsize=128)
def measured_cells(paper: MainStudy, bench: Bench, view: str) -> Grid:
    return close_cells(paper, cell_grid(paper_tables(bench), view))


def times(grid: Grid) -> Costs:
    return {shapes: {method: cell.per_variate for method, cell in row.items()} for shapes, row in grid.items()}


def shared(costs: Costs, other: Costs) -> Costs:
    """What is left of `costs` by keeping the methods that both have, in the rows that then have a choice."""
    rows = {
        shapes: {method: cost for method, cost in row.items() if method in other.get(shapes, {})}
        for shapes, row in costs.items()
    }
    return {shapes: row for shapes, row in rows.items() if len(row) > 1}


def winner(row: dict[str, float]) -> str:
    return min(sorted(row), key=row.__getitem__)


def _rows(first: Costs, second: Costs) -> list[tuple[dict[str, float], dict[str, float]]]:
    ours, theirs = shared(first, second), shared(second, first)
    return [(ours[shapes], theirs[shapes]) for shapes in ours]


def likeness(first: Costs, second: Costs) -> Likeness:
    rows = _rows(first, second)
    same = [
        (ours[x] <= ours[y]) == (theirs[x] <= theirs[y])
        for ours, theirs in rows
        for x, y in itertools.combinations(sorted(ours), 2)
    ]
    return Likeness(len(rows), sum(winner(ours) == winner(theirs) for ours, theirs in rows), len(same), sum(same))


def costly_changes(first: Costs, second: Costs, margin: float) -> int:
    """The rows in which one side's winner, used on the other side, takes over `margin` times the best time there."""
    return sum(
        max(ours[winner(theirs)] / min(ours.values()), theirs[winner(ours)] / min(theirs.values())) > margin
        for ours, theirs in _rows(first, second)
    )
