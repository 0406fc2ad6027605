"""cells.json.gz: the layouts, the cells, and what is known of each."""

import dataclasses
import json
from sys import intern
from typing import Any, NamedTuple

import msgspec

from betabench.model.cell import Cell
from betabench.model.layouts import Layout
from betabench.model.records import Dependencies, Record
from betabench.model.shapes import Shapes


class Contents(NamedTuple):
    layouts: list[Layout]
    cells: dict[str, Cell]
    records: dict[str, Record]


class _Cells(msgspec.Struct):
    experiments: list[Layout]
    cells: dict[str, Cell]


class _Records(msgspec.Struct):
    cells: dict[str, Record]


def _decoded(content: bytes) -> tuple[_Cells, _Records]:
    try:
        return msgspec.json.decode(content, type=_Cells), msgspec.json.decode(content, type=_Records)
    except msgspec.DecodeError:  # Python also writes Infinity and lone surrogates, which only its own reader takes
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
            depends = known.setdefault((depends.protocol, depends.code, *depends.libraries.items()), depends)
        shared[intern(name)] = msgspec.structs.replace(record, depends=depends, note=intern(record.note))
    return shared


def _shared_layout(layout: Layout) -> Layout:
    columns = (dataclasses.replace(column, cells=tuple(map(intern, column.cells))) for column in layout.columns)
    return dataclasses.replace(layout, columns=tuple(columns))


def read_cells(content: bytes) -> Contents:
    stored, known = _decoded(content)
    for layout in stored.experiments:
        for column in layout.columns:
            if len(column.cells) != len(layout.rows) or not all(name in stored.cells for name in column.cells):
                raise ValueError(f"the cells of {layout.name} are incomplete")
    layouts = [_shared_layout(layout) for layout in stored.experiments]
    return Contents(layouts, _shared_cells(stored.cells), _shared_records(known.cells))
