"""A coded inversion method: its set-up takes bounds, and its draw is its quantile function at a uniform."""

import functools
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from betadraw._algorithm import WHOLE, Inversion, Inverter
from betadraw._engines import ScalarPrepared, loop_on_engine, on_engine
from betadraw._jit import kernel
from betadraw._types import Bounds, Constants, Draw, Floats, Rng

Quantile = Callable[[float, Constants], float]
_BLOCK = 1 << 10
"""Ctrl-C is heard between blocks, and one far quantile can take a millisecond."""


@functools.cache
def _mapper(quantile: Quantile, engine: str) -> Callable[[Floats, Constants, Floats], bool]:
    def apply(u: Floats, constants: Constants, out: Floats) -> bool:
        """Whether any is left as NaN."""
        unsolved = False
        for i in range(u.size):
            out[i] = x = quantile(float(u[i]), constants)
            if x != x:
                unsolved = True
        return unsolved

    return apply if engine == "python" else kernel(apply, quantile)


class _ScalarInverter(ScalarPrepared, Inverter):
    def __init__(self, method: "ScalarInversion", constants: Constants, engine: str, block: int) -> None:
        super().__init__(loop_on_engine(method.draw, engine), constants, engine, False, block)
        self._quantile, self._fallback, self._engine = method.quantile, method.fallback, engine

    def ppf(self, u: Floats) -> Floats:
        out = np.empty(u.size)
        for start in range(0, u.size, self._block):
            block = slice(start, start + self._block)
            if _mapper(self._quantile, self._engine)(u[block], self._constants, out[block]):
                unsolved = start + np.flatnonzero(np.isnan(out[block]))
                x = np.empty(unsolved.size)
                _mapper(self._fallback, self._engine)(u[unsolved], self._constants, x)
                out[unsolved] = x
        return out


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class ScalarInversion(Inversion):
    setup: Callable[[float, float, float, float], Constants]
    quantile: Quantile
    fallback: Quantile | None = None
    """For where `quantile` gives NaN. It is rarely needed, so it is compiled apart and only then."""
    draw: Callable[[Rng, Constants], Draw]

    engines = ("compiled", "python")

    def prepare(self, a: float, b: float, engine: str, bounds: Bounds = WHOLE) -> Inverter:
        block = 1 << 16 if self.steps(a, b) == 1 else _BLOCK
        return _ScalarInverter(self, on_engine(self.setup, engine)(a, b, *bounds), engine, block)
