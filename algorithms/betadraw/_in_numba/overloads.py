"""`beta` and `dirichlet` inside a user's own compiled function."""

from typing import Any

import numpy as np
from numba import types
from numba.core.errors import TypingError
from numba.extending import overload, register_jitable

from betadraw._auto.gammas.single_vectors import fill_vectors
from betadraw._auto.gammas.singles import beta_variate, log_beta_variate, valid_shapes
from betadraw._auto.lanes.memory import carve
from betadraw._beta import beta
from betadraw._dirichlet import dirichlet
from betadraw._jit import OPTIONS, jitable

_INLINED = OPTIONS | {"forceinline": True}
_UNCOUNTED = _INLINED | {"_nrt": False}
"""Numba cannot prune reference counts around a raise, and those atomic operations cost as much as a variate."""
_REAL = (types.Integer, types.Float, types.Boolean)


def _absent(given: Any) -> bool:
    return given is None or isinstance(given, types.NoneType | types.Omitted)


def _left_false(log: Any) -> bool:
    """Whether `log` was left out. None then stands for it, so that the code for logarithms is not compiled."""
    return log is False or isinstance(log, types.Omitted)


def _check_options(size: Any, rng: Any, log: Any) -> None:
    if not isinstance(rng, types.NumPyRandomGeneratorType):
        raise TypingError("in compiled code, betadraw needs rng= with a numpy.random.Generator that was passed in")
    lengths = size if isinstance(size, types.BaseTuple) else [size]
    if not (_absent(size) or all(isinstance(length, types.Integer) for length in lengths)):
        raise TypingError(f"in compiled code, size must be an integer or a tuple of integers, not {size}")
    if not isinstance(_present(log), (bool, types.Omitted, *_REAL)):
        raise TypingError(f"in compiled code, log must be True or False, not {log}")


def _present(given: Any) -> Any:
    """Numba checks for itself that an optional value is not None."""
    return given.type if isinstance(given, types.Optional) else given


def _axes(name: str, given: Any, nested: bool = False) -> int:
    """How many axes the argument has as an array. What Numba cannot make into a real array is refused."""
    if isinstance(given, _REAL):
        return 0
    if isinstance(given, types.Array) and isinstance(given.dtype, _REAL) and not nested:
        return int(given.ndim)
    if isinstance(given, types.ListType) and isinstance(given.dtype, _REAL) and not nested:
        return 1
    if isinstance(given, types.List):
        return 1 + _axes(name, given.dtype, nested=True)
    if isinstance(given, types.BaseTuple) and len(depths := {_axes(name, item, nested=True) for item in given}) == 1:
        return 1 + depths.pop()
    raise TypingError(
        f"in compiled code, {name} must be real numbers, alone or in an array, lists or tuples; it has {given}"
    )


@register_jitable(**_UNCOUNTED)
def _checked(rng: Any, a: float, b: float, log: bool | None) -> float:
    if not valid_shapes(a, b):
        raise ValueError("a and b must be positive and finite")
    if log is not None and log:
        return log_beta_variate(rng, a, b)
    return beta_variate(rng, a, b)


@jitable
def _filled(out: Any, rng: Any, a: Any, b: Any, log: bool | None) -> Any:
    first, second = np.broadcast_to(a, out.shape), np.broadcast_to(b, out.shape)
    for index in np.ndindex(out.shape):
        out[index] = _checked(rng, np.float64(first[index]), np.float64(second[index]), log)
    return out


def _one_value(a: Any, b: Any, size: Any) -> bool:
    return _absent(size) and isinstance(_present(a), _REAL) and isinstance(_present(b), _REAL)


@overload(beta, jit_options=_UNCOUNTED, strict=False)
def _one_beta(a: Any, b: Any, size: Any = None, rng: Any = None, log: Any = False) -> Any:
    if not _one_value(a, b, size):
        return None
    _check_options(size, rng, log)
    plain = _left_false(log)

    def one(a: Any, b: Any, size: Any = None, rng: Any = None, log: Any = False) -> Any:
        # Unlike np.float64, a product takes an optional number.
        return _checked(rng, 1.0 * a, 1.0 * b, None if plain else log)

    return one


@overload(beta, jit_options=_INLINED, strict=False)
def _beta(a: Any, b: Any, size: Any = None, rng: Any = None, log: Any = False) -> Any:
    if _one_value(a, b, size):
        return None
    _check_options(size, rng, log)
    axes = max(_axes("a", _present(a)), _axes("b", _present(b)))
    if not _absent(size) and axes > (len(size) if isinstance(size, types.BaseTuple) else 1):
        raise TypingError(f"a and b have {axes} axes, which do not broadcast to a size with fewer")
    plain = _left_false(log)

    def sized(a: Any, b: Any, size: Any = None, rng: Any = None, log: Any = False) -> Any:
        out = np.empty(size)
        flat = out.reshape(-1)
        for i in range(flat.size):
            flat[i] = _checked(rng, 1.0 * a, 1.0 * b, None if plain else log)
        return out

    def unwrapped(a: Any, b: Any, size: Any = None, rng: Any = None, log: Any = False) -> Any:
        return beta(np.asarray(a).item(), np.asarray(b).item(), size, rng=rng, log=log)

    def each(a: Any, b: Any, size: Any = None, rng: Any = None, log: Any = False) -> Any:
        first, second = np.asarray(a), np.asarray(b)
        return _filled(
            np.empty(np.broadcast_shapes(first.shape, second.shape)), rng, first, second, None if plain else log
        )

    def each_sized(a: Any, b: Any, size: Any = None, rng: Any = None, log: Any = False) -> Any:
        return _filled(np.empty(size), rng, np.asarray(a), np.asarray(b), None if plain else log)

    if axes:
        return each if _absent(size) else each_sized
    if isinstance(_present(a), types.Array) or isinstance(_present(b), types.Array):
        return unwrapped
    return sized


@register_jitable(**_UNCOUNTED)
def _fill_checked(out: Any, rng: Any, weights: Any, log: bool | None) -> None:
    width = weights.shape[-1]
    flat_weights, flat_out = carve(weights, 0, weights.size, np.float64), carve(out, 0, out.size, np.float64)
    if width == 0 or not fill_vectors(rng, flat_weights, width, flat_out, log):
        raise ValueError("alpha must be finite and not negative, with a positive weight in every vector")


@overload(dirichlet, jit_options=_INLINED, strict=False)
def _dirichlet(alpha: Any, size: Any = None, rng: Any = None, log: Any = False) -> Any:
    _check_options(size, rng, log)
    if not (axes := _axes("alpha", _present(alpha))):
        raise TypingError("alpha must have a last axis with at least one weight")
    if not (_absent(size) or (isinstance(size, types.Integer) and axes == 1)):
        raise TypingError("in compiled code, dirichlet takes a size only as one number, with one vector of weights")

    plain = _left_false(log)

    def draw(alpha: Any, size: Any = None, rng: Any = None, log: Any = False) -> Any:
        weights = np.ascontiguousarray(np.asarray(alpha, np.float64))
        out = np.empty(weights.shape)
        _fill_checked(out, rng, weights, None if plain else log)
        return out

    def sized(alpha: Any, size: Any = None, rng: Any = None, log: Any = False) -> Any:
        weights = np.ascontiguousarray(np.asarray(alpha, np.float64))
        out = np.empty((size, weights.size))
        _fill_checked(out, rng, weights, None if plain else log)
        return out

    return draw if _absent(size) else sized
