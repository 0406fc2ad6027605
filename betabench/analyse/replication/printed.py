"""The study's printed tables as a grid of results, so that they can go through the same tests as ours."""

import functools

from betabench.analyse.benches import Result, Series, Study
from betabench.analyse.grid import Grid, cell_grid
from betabench.analyse.replication.paper import MainStudy
from betabench.machine.fingerprint import Machine
from betabench.measure.readings import Reading
from betabench.model.cell import Cell
from betabench.model.layouts import Column, Layout
from betabench.model.records import Record
from betabench.model.status import Status
from betabench.plan import published
from betabench.store.header import Header
from betabench.store.runs import Run
from betabench.subjects.catalogue import facts_of
from betabench.subjects.catalogue import names as known_names

_ABSENT = {published.TOO_SLOW: Status.TOO_SLOW, published.NO_VALUE: Status.SETUP_FAILED}
_LAPTOP = Machine("the paper", "", "", "", "", 2, "")
_HEADER = Header(machine=_LAPTOP, cpu_target="native", quick=False, seed=0, workers=2, release="", versions={})


def _study(paper: MainStudy, table: str, run: Run, timings: dict[str, tuple[Reading, ...]]) -> Study:
    figures = published.figures(table)
    rows = list(dict.fromkeys(shapes for shapes, _ in figures))
    series = []
    for method in dict.fromkeys(method for _, method in figures):
        names = []
        for shapes in rows:
            cell = Cell("time", method, paper.own_view, shapes, paper.size)
            value, note = figures.get((shapes, method), (None, ""))
            names.append(name := f"{table}/{cell.name}")
            run.cells[name] = cell
            run.records[name] = Record(Status.OK if value else _ABSENT.get(note, Status.OUTSIDE_DOMAIN))
            if value:  # a printed figure has no interval, so it stands as two workers that agree
                timings[name] = (Reading((value / 1e3,)),) * 2
        column = Column(method, paper.own_view, method, method, False, tuple(names), every_view=True)
        series.append(Series(column, tuple(Result(run, name) for name in names)))
    sized = tuple((shapes, paper.size) for shapes in rows)
    columns = tuple(each.column for each in series)
    return Study(Layout(table, table, "", "time", "fixed", table, (paper.size,), sized, columns), tuple(series))


@functools.cache
def printed_grid(paper: MainStudy) -> Grid:
    """A printed figure stands under the name of the generator that the paper ran, and under that of its stand-in."""
    timings: dict[str, tuple[Reading, ...]] = {}
    run = Run("printed", _HEADER, [], {}, {}, timings, {})
    tables = [name for name in published.table_names() if published.unit(name) in paper.units]
    grid = cell_grid([_study(paper, name, run, timings) for name in tables], paper.own_view)
    originals = {name: facts_of(name).stand_in for name in known_names()}
    return {
        shapes: row | {name: row[stand_in] for name, stand_in in originals.items() if stand_in in row}
        for shapes, row in grid.items()
    }
