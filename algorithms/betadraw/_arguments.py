"""Checks on what callers pass, with NumPy's rules for sizes and broadcasting."""

import math
import operator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from betadraw._types import Floats, Size


def real_array(name: str, value: ArrayLike) -> Floats:
    """Convert to float64 before any arithmetic: int8 shapes would overflow."""
    array = np.asarray(value)
    if array.dtype.kind in "biufO" and value is not None:
        try:
            return array.astype(np.float64, copy=False)
        except OverflowError:
            raise ValueError(f"{name} is too large for a float") from None
        except (TypeError, ValueError):
            pass
    raise TypeError(f"{name} must be a real number or an array of them, not {value!r}")


def shapes(name: str, value: ArrayLike) -> Floats:
    array = real_array(name, value)
    if array.size and not (array.min() > 0 and array.max() < math.inf):
        bad = array[~((array > 0) & (array < math.inf))].flat[0]
        raise ValueError(f"{name} must be positive and finite, not {bad}")
    return array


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


def dimensions(size: Any) -> tuple[int, ...]:
    if isinstance(size, tuple | list) or (isinstance(size, np.ndarray) and size.ndim):
        return tuple(whole_number("size", length, 0) for length in size)
    return (whole_number("size", size, 0),)


def result_shape(parameters: tuple[int, ...], size: Size, out: Any) -> tuple[int, ...]:
    """The shape of the sample, given the broadcast shape of the parameters."""
    if size is None and not isinstance(out, np.ndarray):
        return parameters
    shape = out.shape if size is None else dimensions(size)
    trailing = shape[len(shape) - len(parameters) :]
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
