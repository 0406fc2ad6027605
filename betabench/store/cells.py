"""cells.json.gz: the layouts, the cells, and what is known of each."""

import dataclasses
import gzip
import json
import math
from pathlib import Path
from sys import intern
from typing import Any, NamedTuple

import msgspec

from betabench.model.cell import Cell
from betabench.model.engines import ENGINES
from betabench.model.layouts import Layout
from betabench.model.records import Dependencies, Record
from betabench.model.shapes import Shapes
from betabench.store.declarations import Declarations, before_they_were_stored
from betabench.store.files import printable_json
from betabench.store.upgrades.r_functions import with_r_functions_marked

_END_OF_LAYOUTS = b'],"cells":{'


class Contents(NamedTuple):
    layouts: list[Layout]
    cells: dict[str, Cell]
    records: dict[str, Record]
    declarations: Declarations


class _Cells(msgspec.Struct):
    experiments: list[Layout]
    cells: dict[str, Cell]
    declarations: Declarations | None = None


class _Records(msgspec.Struct):
    cells: dict[str, Record]


class _Outline(msgspec.Struct):
    name: str
    own: bool = False


class _Outlines(msgspec.Struct):
    experiments: list[_Outline]


def read_experiments(path: Path) -> dict[str, bool]:
    """What `Header.experiments` holds, for a run that lacks it. Only the start of the file is unzipped."""
    content = b""
    with gzip.open(path) as file:
        while _END_OF_LAYOUTS not in content and (more := file.read(max(1 << 18, len(content)))):
            content += more
    start, found, _ = content.partition(_END_OF_LAYOUTS)
    stored = msgspec.json.decode(printable_json(start + b"]}" if found else content), type=_Outlines)
    return {each.name: each.own for each in stored.experiments}


def _decoded(content: bytes) -> tuple[_Cells, _Records]:
    try:
        return msgspec.json.decode(content, type=_Cells), msgspec.json.decode(content, type=_Records)
    except msgspec.DecodeError:  # Python also writes Infinity and NaN, which only its own reader takes
        stored: Any = json.loads(content)
        return msgspec.convert(stored, _Cells), msgspec.convert(stored, _Records)


def _shared_cells(cells: dict[str, Cell]) -> dict[str, Cell]:
    """Thousands of cells repeat a few words and shapes, so each is kept once."""
    shapes: dict[Shapes, Shapes] = {}
    return {
        intern(name): Cell(
            intern(cell.measure),
            intern(cell.method),
            intern(cell.engine),
            shapes.setdefault(cell.shapes, cell.shapes),
            cell.size,
            intern(cell.workload),
            cell.repeats,
            cell.control,
        )
        for name, cell in cells.items()
    }


def _shared_records(records: dict[str, Record]) -> dict[str, Record]:
    known: dict[tuple[object, ...], Dependencies] = {}
    shared = {}
    for name, record in records.items():
        if depends := record.depends:
            key = depends.protocol, depends.code, depends.suite, *depends.libraries.items()
            depends = known.setdefault(key, depends)
        shared[intern(name)] = msgspec.structs.replace(record, depends=depends, note=intern(record.note))
    return shared


def _shared_layout(layout: Layout) -> Layout:
    columns = (dataclasses.replace(column, cells=tuple(map(intern, column.cells))) for column in layout.columns)
    return dataclasses.replace(layout, columns=tuple(columns))


def _check_cell(name: str, cell: Cell, record: Record) -> None:
    if name != cell.name or cell.engine not in ENGINES or cell.size < 1:
        raise ValueError(f"the cell {name} is not what its name says")
    if not record.ok:
        return
    figures = [record.trials, record.uniforms, record.distance, *record.batches, *record.operations.values()]
    possible = all(figure is None or 0 <= figure < math.inf for figure in figures) and len(record.batches) != 1
    if not (possible and all(cell.repeats and 0 <= hits <= cell.repeats for hits in record.rejections)):
        raise ValueError(f"a figure of {name} is impossible")


def read_cells(content: bytes) -> Contents:
    stored, known = _decoded(content)
    for name, cell in stored.cells.items():
        _check_cell(name, cell, known.cells[name])
    for layout in stored.experiments:
        for column in layout.columns:
            if len(column.cells) != len(layout.rows) or not all(name in stored.cells for name in column.cells):
                raise ValueError(f"the cells of {layout.name} are incomplete")
    layouts = [_shared_layout(with_r_functions_marked(layout)) for layout in stored.experiments]
    declarations = stored.declarations or before_they_were_stored()
    return Contents(layouts, _shared_cells(stored.cells), _shared_records(known.cells), declarations)
