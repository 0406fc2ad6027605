"""Checks on what callers pass, with NumPy's rules for sizes and broadcasting."""

import math
import operator
import os
import reprlib
import sys
from collections.abc import Mapping
from numbers import Real
from typing import Any

import numpy as np
from numpy.random import Generator, default_rng
from numpy.typing import ArrayLike, DTypeLike, NDArray

from betadraw._types import Rng, Size

_USUAL_SEQUENCES, _WHOLE_NUMBERS = (tuple, list), (int, np.integer)
_unseeded: "list[np.random.Generator]" = []
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_unseeded.clear)  # or parent and child would draw the same values


def generator_from(rng: Any) -> Rng:
    """`numpy.random.default_rng`, but without asking the system for entropy at every unseeded call."""
    if rng is not None:
        return rng if isinstance(rng, Generator) else default_rng(rng)
    if not _unseeded:
        _unseeded.append(default_rng())
    return _unseeded[0]


def _is_real(item: object) -> bool:
    """Importing decimal takes a millisecond, and a program that holds a Decimal has done it."""
    return isinstance(item, Real) or ("decimal" in sys.modules and isinstance(item, sys.modules["decimal"].Decimal))


def real_array(name: str, value: ArrayLike) -> NDArray[Any]:
    """An array of any real dtype. It is not converted here, since a copy of a large one would double the memory."""
    array = np.asarray(value)
    if array.dtype.kind in "biuf":
        return array
    if array.dtype.kind == "O" and all(_is_real(item) for item in array.flat):
        try:
            return array.astype(np.float64)
        except OverflowError:
            raise ValueError(f"{name} is too large for a float") from None
    raise TypeError(f"{name} must be a real number or an array of them, not {reprlib.repr(value)}")


def extremes(array: NDArray[Any]) -> tuple[float, float]:
    """The least and greatest element; NaN if any is."""
    if array.size == 1:
        return (float(array.item()),) * 2
    return (float(array.min()), float(array.max())) if array.size else (1.0, 1.0)


def shapes(name: str, value: ArrayLike) -> NDArray[Any]:
    array = real_array(name, value)
    least, greatest = extremes(array)
    if not (least > 0 and greatest < math.inf):
        raise ValueError(f"{name} must be positive and finite, not {greatest if least > 0 else least}")
    return array


def separate(array: NDArray[Any], out: NDArray[Any]) -> NDArray[Any]:
    """The array, copied if writing to `out` could change it."""
    return array.copy() if np.may_share_memory(array, out) else array


def one_shape(name: str, value: Any) -> float:
    if type(value) is float and 0.0 < value < math.inf:
        return value
    array = shapes(name, value)
    if array.ndim:
        raise TypeError(f"{name} must be one number here; betadraw.beta takes arrays of shapes")
    return float(array)


def whole_number(name: str, value: Any, least: int) -> int:
    try:
        number = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be a whole number, not {value!r}") from None
    if number < least:
        raise ValueError(f"{name} must be at least {least}, not {number}")
    return number


def worker_count(workers: Any) -> int:
    """Whatever equals 1 is one worker, as it is to a quick call."""
    return 1 if workers == 1 else whole_number("workers", workers, 1)


def _is_sequence(value: Any) -> bool:
    """By NumPy's rule, which asks for no base class: a pandas Index is one, and a set or a 0-d array is not."""
    return hasattr(value, "__getitem__") and np.iterable(value) and not isinstance(value, (str, Mapping))


def dimensions(size: Any) -> tuple[int, ...]:
    if type(size) is tuple and all(type(length) is int and length >= 0 for length in size):
        return size
    if isinstance(size, _USUAL_SEQUENCES) or (not isinstance(size, _WHOLE_NUMBERS) and _is_sequence(size)):
        return tuple(whole_number("size", length, 0) for length in size)
    return (whole_number("size", size, 0),)


def result_shape(parameters: tuple[int, ...], size: Size, out: Any) -> tuple[int, ...]:
    """The shape of the sample, given the broadcast shape of the parameters."""
    if type(size) is int and size >= 0 and not parameters:
        return (size,)
    if size is None and not isinstance(out, np.ndarray):
        return parameters
    shape = out.shape if size is None else dimensions(size)
    trailing = shape[len(shape) - len(parameters) :]
    if trailing == parameters:
        return shape
    if len(parameters) > len(shape) or any(p not in (1, n) for p, n in zip(parameters, trailing, strict=True)):
        given = "out's shape" if size is None else "size"
        raise ValueError(f"the parameters' shape {parameters} does not broadcast to {given} {shape}")
    return shape


def result_array(shape: tuple[int, ...], dtype: DTypeLike, out: Any) -> NDArray[Any]:
    if dtype is not np.float64 and np.dtype(dtype) not in (np.float64, np.float32):
        raise TypeError(f"dtype must be float64 or float32, not {np.dtype(dtype)}")
    if out is None:
        return np.empty(shape, dtype)
    if not isinstance(out, np.ndarray):
        raise TypeError(f"out must be a NumPy array, not {type(out).__name__}")
    if out.dtype != dtype:
        raise TypeError(f"out has dtype {out.dtype}, but the result has dtype {np.dtype(dtype)}")
    if out.shape != shape:
        raise ValueError(f"out has shape {out.shape}, but the result has shape {shape}")
    if not out.flags.writeable:
        raise ValueError("out is read-only")
    return out
