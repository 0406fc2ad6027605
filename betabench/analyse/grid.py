"""A bench's cells by method and shapes, whichever table they stand in."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from betabench.analyse.benches import Bench, Result, Study
from betabench.subjects.base import Shapes

PAPER_SIZE = 10_000


@dataclass(frozen=True)
class Placed:
    """A result, and where the report shows it."""

    result: Result
    study: Study
    row: int
    label: str

    @property
    def shapes(self) -> Shapes:
        """The row's shapes: 1, where a starred column took 1.001."""
        return self.study.layout.rows[self.row][0]


Grid = dict[Shapes, dict[str, Placed]]


def paper_tables(bench: Bench) -> list[Study]:
    return [
        study
        for study in bench.studies.values()
        if study.layout.published.startswith("almaraz") and study.layout.measure == "time"
    ]


def cell_grid(studies: Iterable[Study], engine: str) -> Grid:
    """The studies' cells in one view. An interpreted view is empty unless something was interpreted."""
    studies, grid = list(studies), defaultdict[Shapes, dict[str, Placed]](dict)
    if engine == "python" and not any(series.column.engine == "python" for study in studies for series in study.series):
        return {}
    for study in studies:
        for series in study.view(engine):
            for row, result in enumerate(series.results):
                if not (engine == "python" and series.column.engine == "compiled"):
                    placed, known = Placed(result, study, row, series.column.label), grid[study.layout.rows[row][0]]
                    if series.column.method not in known or (result.ok and not known[series.column.method].result.ok):
                        known[series.column.method] = placed
    return dict(grid)


def timed(row: dict[str, Placed], methods: Iterable[str]) -> Iterator[Placed]:
    return (row[method] for method in methods if method in row and row[method].result.ok)


def quickest(row: dict[str, Placed], methods: Iterable[str]) -> Placed | None:
    return min(timed(row, methods), key=lambda placed: placed.result.per_variate, default=None)
