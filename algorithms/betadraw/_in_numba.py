"""`beta` and `dirichlet` inside a user's own compiled function. Numba imports this through an entry point."""

from math import inf
from typing import Any

import numpy as np
from numba import types
from numba.core.errors import TypingError
from numba.extending import overload

from betadraw._auto.gammas.singles import beta_variate, fill_vectors, log_beta_variate
from betadraw._beta import beta
from betadraw._dirichlet import dirichlet
from betadraw._jit import jitable

_OPTIONS = {"jit_options": {"error_model": "numpy", "forceinline": True}, "strict": False}


def _absent(given: Any) -> bool:
    return given is None or isinstance(given, types.NoneType | types.Omitted)


def _need_generator(rng: Any) -> None:
    if not isinstance(rng, types.NumPyRandomGeneratorType):
        raise TypingError("in compiled code, betadraw needs rng= with a numpy.random.Generator that was passed in")


@jitable
def _checked(rng: Any, a: float, b: float, log: bool) -> float:
    if not (0.0 < a < inf and 0.0 < b < inf):
        raise ValueError("a and b must be positive and finite")
    return log_beta_variate(rng, a, b) if log else beta_variate(rng, a, b)


@jitable
def _filled(out: Any, rng: Any, a: Any, b: Any, log: bool) -> Any:
    first, second = np.broadcast_to(np.asarray(a), out.shape), np.broadcast_to(np.asarray(b), out.shape)
    for index in np.ndindex(out.shape):
        out[index] = _checked(rng, np.float64(first[index]), np.float64(second[index]), log)
    return out


@overload(beta, **_OPTIONS)
def _beta(a: Any, b: Any, size: Any = None, rng: Any = None, log: Any = False) -> Any:
    _need_generator(rng)
    scalars = isinstance(a, types.Number) and isinstance(b, types.Number)

    def one(a: Any, b: Any, size: Any = None, rng: Any = None, log: Any = False) -> Any:
        return _checked(rng, np.float64(a), np.float64(b), log)

    def sized(a: Any, b: Any, size: Any = None, rng: Any = None, log: Any = False) -> Any:
        out = np.empty(size)
        flat = out.reshape(-1)
        for i in range(flat.size):
            flat[i] = _checked(rng, np.float64(a), np.float64(b), log)
        return out

    def each(a: Any, b: Any, size: Any = None, rng: Any = None, log: Any = False) -> Any:
        return _filled(np.empty(np.broadcast_shapes(np.shape(a), np.shape(b))), rng, a, b, log)

    def each_sized(a: Any, b: Any, size: Any = None, rng: Any = None, log: Any = False) -> Any:
        return _filled(np.empty(size), rng, a, b, log)

    return (one if scalars else each) if _absent(size) else (sized if scalars else each_sized)


@jitable
def _vectors(out: Any, rng: Any, weights: Any, log: bool) -> Any:
    if weights.size == 0 or not fill_vectors(rng, weights.reshape(-1), weights.shape[-1], out.reshape(-1), log):
        raise ValueError("alpha must be finite and not negative, with a positive weight in every vector")
    return out


@overload(dirichlet, **_OPTIONS)
def _dirichlet(alpha: Any, size: Any = None, rng: Any = None, log: Any = False) -> Any:
    _need_generator(rng)
    if not (_absent(size) or (isinstance(size, types.Integer) and getattr(alpha, "ndim", 1) == 1)):
        raise TypingError("in compiled code, dirichlet takes a size only as one number, with one vector of weights")

    def draw(alpha: Any, size: Any = None, rng: Any = None, log: Any = False) -> Any:
        weights = np.ascontiguousarray(np.asarray(alpha, np.float64))
        return _vectors(np.empty(weights.shape), rng, weights, log)

    def sized(alpha: Any, size: Any = None, rng: Any = None, log: Any = False) -> Any:
        weights = np.ascontiguousarray(np.asarray(alpha, np.float64))
        return _vectors(np.empty((size, weights.size)), rng, weights, log)

    return draw if _absent(size) else sized


def register() -> None:
    """Importing this module has done it."""
