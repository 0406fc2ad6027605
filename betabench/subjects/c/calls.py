"""Calls of `int symbol(double a, double b, size_t n, uint64_t seed, double *out)`."""

import ctypes
from collections.abc import Callable
from time import perf_counter

import numpy as np

from betabench.model.errors import GeneratorError
from betabench.model.shapes import Shapes

CFunction = Callable[..., int]
_DECLINES = 1
_UNWRITTEN = np.uint64(0x7FF8_0BAD_0BAD_0BAD)
"""A NaN that no arithmetic makes."""
_MARGIN = 64
"""Spare values on each side of the output, which show a write that misses it."""


def fresh_seeds(count: int, rng: np.random.Generator) -> list[int]:
    """None is 0, at which some bit generators stick."""
    seeds: list[int] = rng.integers(1, 1 << 64, count, dtype=np.uint64).tolist()
    return seeds


class Calls:
    """Calls at one pair of shapes and one size. Each writes over the values of the last."""

    def __init__(self, function: CFunction, shapes: Shapes, size: int) -> None:
        self._function, self._shapes = function, shapes
        self._words = np.empty(size + 2 * _MARGIN, np.uint64)
        self.values = self._words[_MARGIN:-_MARGIN].view(np.float64)

    def run(self, seeds: list[int]) -> float:
        """Call it once for each seed, and return the seconds. Our own work is done before and after them."""
        function, ready = self._function, [ctypes.c_uint64.from_param(seed) for seed in seeds]
        a, b = (ctypes.c_double.from_param(shape) for shape in self._shapes)
        n, out = ctypes.c_size_t.from_param(self.values.size), ctypes.c_void_p.from_param(self.values.ctypes.data)
        self._words.fill(_UNWRITTEN)
        status, start = 0, perf_counter()
        for seed in ready:
            if status := function(a, b, n, seed, out):
                break
        seconds = perf_counter() - start
        self._check(status)
        return seconds

    def _check(self, status: int) -> None:
        if status == _DECLINES:
            raise NotImplementedError(f"it returned {_DECLINES}")
        if status:
            raise GeneratorError(f"it returned {status}; return 0 when done, or {_DECLINES} to decline the shapes")
        size, unwritten = self.values.size, self._words == _UNWRITTEN
        if not (unwritten[:_MARGIN].all() and unwritten[-_MARGIN:].all()):
            raise GeneratorError(f"it wrote outside out[0] to out[{size - 1}]")
        if (places := np.flatnonzero(unwritten[_MARGIN:-_MARGIN])).size:
            raise GeneratorError(f"it left {places.size:,} of {size:,} values unwritten, the first at out[{places[0]}]")


def sample(function: CFunction, shapes: Shapes, size: int, rng: np.random.Generator) -> np.ndarray:
    calls = Calls(function, shapes, size)
    calls.run(fresh_seeds(1, rng))
    return calls.values
