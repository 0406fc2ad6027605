"""NumPy's .npy files."""

import math
from collections.abc import Iterator
from typing import IO, Any

import numpy as np
from numpy.lib import format as npy_format

from betabench.model.errors import InputError
from betabench.verify.files.reading import (
    EVERY_COLUMN,
    MAX_VALUES,
    Reading,
    chosen_columns,
    column_names,
    named_column,
    several_columns,
)
from betabench.verify.precision import Floats
from betabench.verify.sampling import CHUNK


def _items(file: IO[bytes], dtype: Any, count: int) -> Iterator[Any]:
    step = max(1, min(CHUNK, 16 * CHUNK // dtype.itemsize))
    for start in range(0, count, step):
        wanted = min(step, count - start) * dtype.itemsize
        if len(raw := file.read(wanted)) < wanted:
            raise InputError(f"it is cut short, after {start + len(raw) // dtype.itemsize:,} of its {count:,} items")
        yield np.frombuffer(raw, dtype)


def _header(file: IO[bytes]) -> tuple[tuple[int, ...], bool, Any]:
    try:
        is_first_version = npy_format.read_magic(file) == (1, 0)
        return (npy_format.read_array_header_1_0 if is_first_version else npy_format.read_array_header_2_0)(file)
    except Exception as error:  # it is parsed as Python, which fails in many ways
        raise InputError(f"its .npy header is damaged ({error})") from None


def _one_column(items: Iterator[Any], rows: int, width: int, place: int, by_column: bool) -> Iterator[Any]:
    start = 0
    for chunk in items:
        if by_column:
            yield chunk[max(0, place * rows - start) : max(0, (place + 1) * rows - start)]
        else:
            yield chunk[(place - start) % width :: width]
        start += chunk.size


def _doubles(items: Iterator[Any]) -> Iterator[Floats]:
    return (np.array(chunk, np.float64) for chunk in items)


def read(file: IO[bytes], column: str | None) -> Reading:
    shape, by_column, dtype = _header(file)
    if (count := math.prod(shape)) > MAX_VALUES:
        raise InputError(f"its {count:,} values are past the limit of {MAX_VALUES:,}")
    items, how = _items(file, dtype, count), "an array"
    if dtype.names and not dtype.hasobject:
        floats = [place for place, name in enumerate(dtype.names) if dtype[name].kind == "f"]
        places = chosen_columns(column, dtype.names, floats)
        fields, how = [dtype.names[place] for place in places], f"the field {column_names(dtype.names, places)}"
        items = (np.column_stack([chunk[name] for name in fields]).ravel() for chunk in items)
        dtype = min((dtype[name] for name in fields), key=lambda each: each.itemsize)
    elif sum(length > 1 for length in shape) > 1 and column != EVERY_COLUMN:
        names = [""] * min(shape[-1], CHUNK)
        if column is None:
            raise several_columns(names, range(len(names)))
        place = named_column(column, names)
        items, how = _one_column(items, count // shape[-1], shape[-1], place, by_column), f"column {place + 1}"
    if dtype.kind != "f" or dtype.itemsize < 4:
        raise InputError(f"its values are of type {dtype}; save them as float64 or float32")
    return Reading(_doubles(items), f"{how} of {dtype.name}")
