"""One source, two engines: a method coded from its steps runs in the interpreter or through Numba."""

import functools
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Self

import numba
import numpy as np

from betadraw._algorithm import Algorithm, Prepared
from betadraw._jit import kernel
from betadraw._types import Constants, Draw, Floats, Rng

Fill = Callable[[Rng, Constants, Floats], int]

_block = functools.lru_cache(maxsize=1024)(Algorithm.block)
"""Remembered, since the closed form of the trials is no part of a published set-up."""


def _loop(draw: Callable[[Rng, Constants], Draw]) -> Fill:
    def fill(rng: Rng, constants: Constants, out: Floats) -> int:
        total = 0
        for i in range(out.size):
            x, trials = draw(rng, constants)
            out[i] = x
            total += trials
        return total

    return fill


@functools.cache
def on_engine(function: Callable[..., Any], engine: str) -> Any:
    return function if engine == "python" else kernel(function)


@functools.cache
def loop_on_engine(draw: Callable[[Rng, Constants], Draw], engine: str) -> Fill:
    return _loop(draw) if engine == "python" else kernel(_loop(draw), draw)


class ScalarPrepared(Prepared):
    def __init__(self, fill: Fill, constants: Constants, engine: str, mirrored: bool, block: int = 1 << 16) -> None:
        self._fill, self._constants, self._mirrored, self._block = fill, constants, mirrored, block
        # Interpreted draws take the Generator's lock themselves, and an older NumPy's cannot be taken twice.
        self._compiled = engine == "compiled" and not numba.config.DISABLE_JIT

    def switched(self, index: int, on: bool) -> Self:
        """Set one of the constants that is a switch."""
        constants = list(self._constants)
        constants[index] = on
        self._constants = tuple(constants)
        return self

    def rewritten(self, rewrite: Callable[[Any], Any]) -> Self:
        """Run a changed copy of the loop, such as one that counts its operations."""
        self._fill = rewrite(self._fill)
        return self

    def fill(self, rng: Rng, out: Floats) -> int:
        if self._compiled:
            trials = 0
            for start in range(0, out.size or 1, self._block):  # Ctrl-C is heard between blocks
                with rng.bit_generator.lock:  # compiled code bypasses the Generator's own locking
                    trials += self._fill(rng, self._constants, out[start : start + self._block])
        else:
            trials = self._fill(rng, self._constants, out)
        if self._mirrored:
            np.subtract(1.0, out, out=out)
        return trials


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class ScalarAlgorithm(Algorithm):
    """A method written as two plain functions: its set-up, and one draw."""

    setup: Callable[[float, float], Constants]
    draw: Callable[[Rng, Constants], Draw]
    smaller_first: bool = False
    """The functions need a ≤ b; the other order is drawn as 1 − X."""

    engines = ("compiled", "python")

    def prepare(self, a: float, b: float, engine: str) -> ScalarPrepared:
        mirrored = self.smaller_first and a > b
        setup = on_engine(self.setup, engine)
        constants = setup(b, a) if mirrored else setup(a, b)
        return ScalarPrepared(loop_on_engine(self.draw, engine), constants, engine, mirrored, _block(self, a, b))


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class LibraryAlgorithm(Algorithm):
    """A method that another library's compiled code carries out."""

    setup: Callable[[float, float], Prepared]

    engines = ("library",)

    def prepare(self, a: float, b: float, engine: str) -> Prepared:
        return self.setup(a, b)
