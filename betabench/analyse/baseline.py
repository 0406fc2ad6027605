"""The study's printed tables as a grid of results, so that they can go through the same tests as ours."""

import functools

from betabench.analyse.benches import Result, Series, Study
from betabench.analyse.grid import PAPER_SIZE, Grid, cell_grid
from betabench.measure.machine import Machine
from betabench.measure.readings import Reading
from betabench.plan import published
from betabench.plan.cells import Cell
from betabench.plan.layouts import Column, Layout
from betabench.plan.records import Record
from betabench.store.header import Header
from betabench.store.runs import Run
from betabench.subjects.status import Status

_TIMING_TABLES = (1, 2, 5, 6, 7, 8, 9, 10)
_ABSENT = {"excessive time": Status.TOO_SLOW, "no value": Status.SETUP_FAILED}
_LAPTOP = Machine("the paper", "", "Core i5-7200U", "", "x86-64", 2, "")
_HEADER = Header(machine=_LAPTOP, cpu_target="native", quick=False, seed=0, workers=2, release="", versions={})


def _study(table: str, run: Run) -> Study:
    figures = published.figures(table)
    rows = list(dict.fromkeys(shapes for shapes, _ in figures))
    series = []
    for method in dict.fromkeys(method for _, method in figures):
        names = []
        for shapes in rows:
            cell = Cell("time", "r" if method == "numpy" else method, "r", shapes, PAPER_SIZE)
            value, note = figures.get((shapes, method), (None, ""))
            names.append(name := f"{table}/{cell.name}")
            run.cells[name] = cell
            run.records[name] = Record(Status.OK if value else _ABSENT.get(note, Status.OUTSIDE_DOMAIN))
            if value:  # a printed figure has no interval, so it stands as two workers that agree
                run.timings[name] = (Reading((value / 1e3,)),) * 2
        column = Column(cell.method, "r", method, method, False, tuple(names), in_r=True)
        series.append(Series(column, tuple(Result(run, name) for name in names)))
    sized = tuple((shapes, PAPER_SIZE) for shapes in rows)
    columns = tuple(each.column for each in series)
    return Study(Layout(table, table, "", "time", "fixed", table, (PAPER_SIZE,), sized, columns), tuple(series))


@functools.cache
def printed_grid() -> Grid:
    run = Run("printed", _HEADER, [], {}, {}, {}, {})
    grid = cell_grid([_study(f"almaraz-gragera-2023:{number}", run) for number in _TIMING_TABLES], "r")
    return {shapes: row | {"runuran": row["pinv"]} for shapes, row in grid.items()}  # its NINIGL was Runuran
