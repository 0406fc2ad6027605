"""Which published algorithm is the fastest at each pair of shapes, and which tie with it."""

from collections import Counter

from betabench.analyse import ranking
from betabench.analyse.benches import Bench, Series
from betabench.analyse.grid import Grid, cell_grid, grid_studies, paper_tables
from betabench.analyse.replication.paper import MainStudy
from betabench.analyse.replication.printed import printed_grid
from betabench.model.facts import Role
from betabench.model.shapes import Shapes

Winners = dict[Shapes, list[str]]
"""The label of the fastest, and then of those that tie with it."""


def _winners(grid: Grid, engine: str, left_out: tuple[str, ...] = ()) -> Winners:
    found = {}
    for shapes, row in grid.items():
        field = [
            each
            for method, each in row.items()
            if each.result.ok and each.result.cell.engine == engine and method not in left_out
            if not (each.result.facts.chooses or each.result.facts.role is Role.WRAPPER)
        ]
        field.sort(key=lambda each: each.per_variate)
        marks = ranking.marks([each.result for each in field])
        if labels := [each.label for each, mark in zip(field, marks, strict=True) if mark]:
            found[shapes] = labels
    return found


def coded_winners(paper: MainStudy, bench: Bench, engine: str) -> Winners:
    """Among the methods that the paper wrote out as loops."""
    return _winners(cell_grid(paper_tables(bench), engine), engine, paper.library_methods)


def printed_winners(paper: MainStudy, bench: Bench) -> Winners:
    """Under the labels that the bench uses."""
    found = _winners(printed_grid(paper), paper.own_view, paper.library_methods)
    return {shapes: [bench.labels.get(name, name.upper()) for name in names] for shapes, names in found.items()}


def all_winners(bench: Bench) -> Winners:
    """Among every published algorithm that was timed, compiled."""
    return _winners(cell_grid(grid_studies(bench), "compiled"), "compiled")


def row_wins(columns: list[Series]) -> Counter[str]:
    """In how many rows each column has the least time, among the rows that have a choice."""
    found = Counter[str]()
    for row in zip(*(series.results for series in columns), strict=True):
        field = [(result.per_variate, place) for place, result in enumerate(row) if result.ok]
        if len(field) > 1:
            found[columns[min(field)[1]].column.label] += 1
    return found


def wins(winners: Winners) -> Counter[str]:
    """At how many pairs each is the fastest, alone or tied."""
    return Counter(label for labels in winners.values() for label in labels)
