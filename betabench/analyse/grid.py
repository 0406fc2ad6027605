"""A bench's cells by method and shapes, whichever table they stand in."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from betabench.analyse.benches import Bench, Result, Study
from betabench.model.shapes import Shapes


@dataclass(frozen=True)
class TableCell:
    """A result, and where the report shows it."""

    result: Result
    study: Study
    row: int
    label: str

    @property
    def per_variate(self) -> float:
        return self.result.per_variate

    @property
    def shapes(self) -> Shapes:
        """The row's shapes: 1, where a starred column took 1.001."""
        return self.study.layout.rows[self.row][0]


Grid = dict[Shapes, dict[str, TableCell]]


def shipped_studies(bench: Bench) -> list[Study]:
    return [study for study in bench.studies.values() if not study.layout.own]


def paper_tables(bench: Bench) -> list[Study]:
    return [each for each in shipped_studies(bench) if each.declared.page == "tables" and each.layout.measure == "time"]


def grid_studies(bench: Bench) -> list[Study]:
    """Those at the paper's shapes and size: its tables, and the one with every method."""
    studies = paper_tables(bench) + [study for study in shipped_studies(bench) if study.declared.all_winners]
    return [study for study in studies if study.quick == studies[0].quick]


def completeness(bench: Bench) -> tuple[object, ...]:
    """Most of the paper's tables, in full, and then the newest. Without any, the number of cells."""
    tables = [study for study in paper_tables(bench) if not study.layout.restricted]
    if not tables:
        return not bench.machine.emulator, 0, len(bench.results)
    newest = max((not run.header.quick, run.header.format, run.header.turn) for study in tables for run in study.runs)
    return not bench.machine.emulator, len(tables), bench.cpu_target == "native", newest


def has_view(studies: Iterable[Study], engine: str) -> bool:
    """Whether any coded method got a time on the engine. The compiled view also stands for the libraries."""
    results = (each for study in studies for each in study.results)
    return engine == "compiled" or any(each.ok and each.cell.engine == engine for each in results)


def cell_grid(studies: Iterable[Study], engine: str) -> Grid:
    """The studies' cells in one view, which is empty if it was not measured."""
    studies, grid = list(studies), defaultdict[Shapes, dict[str, TableCell]](dict)
    for study in studies if has_view(studies, engine) else ():
        for series in study.view(engine):
            column = series.column
            if engine != "compiled" and column.engine == "compiled" and not column.every_view:
                continue
            for row, result in enumerate(series.results):
                known = grid[study.layout.rows[row][0]]
                if column.method not in known or (result.ok and not known[column.method].result.ok):
                    known[column.method] = TableCell(result, study, row, column.label)
    return dict(grid)


def timed(row: dict[str, TableCell], methods: Iterable[str]) -> Iterator[TableCell]:
    return (row[method] for method in methods if method in row and row[method].result.ok)


def quickest(row: dict[str, TableCell], methods: Iterable[str]) -> TableCell | None:
    return min(timed(row, methods), key=lambda placed: placed.per_variate, default=None)
