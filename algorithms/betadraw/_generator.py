"""NumPy's Generator, with our `beta` and `dirichlet`.

The functions take more than NumPy's methods do, and refuse with other errors. So the methods first read their
arguments by NumPy's rules, and a program meets the same results and the same errors after it switches.
"""

from __future__ import annotations  # or help() spells out ArrayLike

import operator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from betadraw._auto.quick import quick_beta, quick_dirichlet
from betadraw._beta import beta
from betadraw._dirichlet import dirichlet
from betadraw._types import Floats

_NUMBERS = frozenset({float, int, np.float64, np.int64})
_NO_AXIS = (str, bytes, set, frozenset, dict)
_FLOAT64, _NO_BYTES = np.dtype(np.float64), np.dtype([])


class Generator(np.random.Generator):
    """A `numpy.random.Generator` whose `beta` and `dirichlet` are betadraw's. Every other method is NumPy's.

    Parameters
    ----------
    seed : optional
        Whatever `numpy.random.default_rng` takes. A bit generator, or that of another Generator, is shared.
    bit_generator : numpy.random.BitGenerator, optional
        In place of `seed`, as NumPy's class takes it.

    Notes
    -----
    Inside a function compiled by Numba, `rng.beta` is Numba's own. Call `betadraw.beta(a, b, rng=rng)` there.

    Examples
    --------
    >>> import numpy as np
    >>> import betadraw
    >>> rng = betadraw.Generator(1)
    >>> rng.normal() == np.random.default_rng(1).normal()
    True
    >>> round(float(rng.beta(2, 5, 1_000_000).mean()), 2)
    0.29
    >>> rng.dirichlet([1, 2, 3], size=4).shape
    (4, 3)
    """

    def __init__(self, seed: Any = None, *, bit_generator: np.random.BitGenerator | None = None) -> None:
        if seed is not None and bit_generator is not None:
            raise TypeError("Generator takes a seed or a bit_generator, not both")
        super().__init__(np.random.default_rng(seed).bit_generator if bit_generator is None else bit_generator)

    def beta(self, a: ArrayLike, b: ArrayLike, size: Any = None) -> Any:
        """Draw from the beta distribution, as `numpy.random.Generator.beta` does.

        The shapes `a` and `b` must be positive and finite. They broadcast against each other and against `size`.
        The result is a float if both are scalars and there is no `size`. `betadraw.beta` has more options.

        Examples
        --------
        >>> import betadraw
        >>> betadraw.Generator(1).beta([1, 2], 5, size=(3, 2)).shape
        (3, 2)
        """
        x = quick_beta(self, a, b, size)
        if x is not None:
            return x
        if type(a) not in _NUMBERS or type(b) not in _NUMBERS:
            first, second = _array(a), _array(b)
            a, b = (first, second) if first.ndim or second.ndim else (_number(a), _number(b))
        else:
            a, b = float(a), float(b)  # type: ignore[arg-type]
        return beta(a, b, size if size is None or type(size) is int else _shape(size), rng=self)

    def dirichlet(self, alpha: ArrayLike, size: Any = None) -> Floats:
        """Draw vectors from the Dirichlet distribution, as `numpy.random.Generator.dirichlet` does.

        `alpha` is one vector of weights: finite, not negative, and not all 0. The result has the shape `size`, and
        then an axis for the components. `betadraw.dirichlet` has more options, and takes many vectors of weights.

        Examples
        --------
        >>> import betadraw
        >>> round(float(betadraw.Generator(1).dirichlet([1, 2, 3]).sum()), 12)
        1.0
        """
        vectors = quick_dirichlet(self, alpha, size)
        if vectors is not None:
            return vectors
        if not len(alpha):  # type: ignore[arg-type]
            return super().dirichlet(alpha, size)  # type: ignore[arg-type]
        weights = alpha if isinstance(alpha, np.ndarray) else _sequence(alpha)
        if weights.ndim != 1:
            raise ValueError("alpha must be one vector of weights; betadraw.dirichlet takes an array of them")
        if size is not None and type(size) is not int:
            try:
                size = operator.index(size)
            except TypeError:
                size = _shape(tuple(size))
        return dirichlet(_array(weights), size, rng=self)

    def __str__(self) -> str:
        """NumPy's `repr` adds the address to this."""
        name = "betadraw.Generator" if type(self) is Generator else type(self).__name__
        return f"{name}({type(self.bit_generator).__name__})"

    def __reduce__(self) -> Any:
        """NumPy's would come back as NumPy's class, and without a subclass's attributes."""
        return _rebuilt, (type(self), self.bit_generator), self.__getstate__()

    def __getstate__(self) -> Any:
        state = object.__getstate__(self)
        return state if isinstance(state, tuple) else (state, None)

    def __setstate__(self, state: Any) -> None:
        if not isinstance(state, tuple):  # NumPy's takes the state of a bit generator
            super().__setstate__(state)
            return
        attributes, slots = state
        vars(self).update(attributes or {})
        for name, value in (slots or {}).items():
            setattr(self, name, value)


def _rebuilt(cls: type[Generator], bits: np.random.BitGenerator) -> Generator:
    """Pickles name this function. It skips a subclass's constructor, which may take other arguments."""
    generator = cls.__new__(cls)
    Generator.__init__(generator, bits)
    return generator


def _array(value: Any) -> NDArray[Any]:
    """NumPy converts a sequence of anything, but an array only where nothing is lost."""
    if not isinstance(value, np.ndarray):
        return np.asarray(value, _FLOAT64)
    if value.dtype is not _FLOAT64 and not np.can_cast(value.dtype, _FLOAT64):
        raise TypeError(f"an array of dtype {value.dtype} cannot be cast safely to float64")
    return value


def _sequence(value: Any) -> NDArray[Any]:
    """To NumPy, text, a set and a dict have a length but no axis."""
    return np.asarray(value, None if isinstance(value, _NO_AXIS) else _FLOAT64)


def _number(value: Any) -> float:
    if isinstance(value, str | bytes):
        raise TypeError(f"a shape must be a real number, not {value!r}")
    return float(value)


def _shape(size: Any) -> tuple[int, ...]:
    """NumPy's own reading of a size, from an array that takes no memory."""
    return np.empty(size, _NO_BYTES).shape
