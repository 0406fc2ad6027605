"""Broadcast shapes as the flat doubles that the kernels take, without ever copying much."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from betadraw._auto.sizes import CHUNK
from betadraw._types import Floats

FLOAT64 = np.dtype(np.float64)


def doubles(array: NDArray[Any]) -> Floats:
    if array.dtype is FLOAT64:
        return array.ravel()
    if array.itemsize <= FLOAT64.itemsize:
        return array.astype(FLOAT64, "C").ravel()
    with np.errstate(all="ignore"):  # what a double cannot hold is then refused as 0 or infinite
        return array.astype(FLOAT64, "C").ravel()


def repeating(array: NDArray[Any], out: NDArray[Any]) -> Floats | None:
    """Flat doubles that give the broadcast array when repeated end to end; None if that needs a big copy."""
    shape = array.shape
    while shape[:1] == (1,):
        shape = shape[1:]
    if shape == out.shape[out.ndim - len(shape) :]:
        small_or_ready = array.size <= CHUNK or (array.dtype is FLOAT64 and array.flags.c_contiguous)
        return doubles(array) if small_or_ready else None
    if out.size > CHUNK:
        return None
    whole = np.empty(out.shape, array.dtype)
    whole[...] = array
    return doubles(whole)


def stretch(array: NDArray[Any], shape: tuple[int, ...], start: int, count: int) -> Floats:
    """So many elements of the broadcast array, as doubles, without broadcasting it all."""
    if array.shape == shape and array.flags.c_contiguous:
        return doubles(array.reshape(-1)[start : start + count])
    flags: Any = ["external_loop", "buffered", "ranged", "refs_ok"]
    pieces: Any = np.nditer(np.broadcast_to(array, shape), flags, op_dtypes=[np.float64], casting="unsafe", order="C")
    pieces.iterrange = (start, start + count)
    values, done = np.empty(count), 0
    for piece in pieces:
        values[done : done + len(piece)] = piece
        done += len(piece)
    return values
