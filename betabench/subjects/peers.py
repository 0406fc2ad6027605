"""Other Python libraries' beta generators, called as their users call them."""

import contextlib
import functools
import importlib.util
import random
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import special

from betabench.subjects.base import Case, Parts, PartsTimer, Shapes, Source, Subject, Timer, installed_version, timer_of
from betabench.subjects.library import LibrarySubject
from betabench.subjects.status import Refusal
from betabench.subjects.workloads import AS_NUMPY, shape_arguments
from betadraw import harness


class NumpySubject(LibrarySubject):
    """The library's `numpy` method, with the workloads that NumPy has besides.

    NumPy cannot truncate, so beside truncated draws it draws the whole law, as a yardstick.
    """

    workloads = (*AS_NUMPY, "log", "truncated")

    def __init__(self, unguarded: bool = False) -> None:
        super().__init__(harness.find("numpy"), harness.location("numpy"))
        if unguarded:
            self.name, self.foreign = "numpy-unguarded", True

    def refusal(self, case: Case) -> Refusal | None:
        """As a peer it is tried at any shapes, where the library's method would refuse."""
        return Subject.refusal(self, case) if self.foreign else super().refusal(replace(case, shapes=case.shapes[:2]))

    def law(self, case: Case) -> Shapes:
        return case.shapes[:2]

    def steps(self, case: Case) -> float:
        return 1.0

    def expected_trials(self, case: Case) -> float | None:
        return None

    def source(self, case: Case) -> Source:
        if case.workload == "log":
            return lambda size, rng: np.log(rng.beta(*shape_arguments(case, size)))
        return lambda size, rng: rng.beta(*shape_arguments(case, size))

    def timer(self, case: Case, size: int, rng: np.random.Generator) -> Timer:
        if case.workload == "log":
            return timer_of(self.source(case), size, rng)
        return timer_of(rng.beta, *shape_arguments(case, size))

    def setup_timer(self, case: Case, size: int) -> Timer | None:
        return None

    def sliceable(self, case: Case) -> bool:
        """It makes one variate after another in a plain loop."""
        return case.workload in ("fixed", "truncated")

    def parts_timer(self, case: Case, rng: np.random.Generator) -> PartsTimer | None:
        if not self.sliceable(case):
            return None
        timers = functools.cache(lambda size: self.timer(case, size, rng))
        return lambda sizes: [Parts(0.0, timers(0)(1), timers(size)(1), None) for size in sizes]


class ScipyPinv(LibrarySubject):
    foreign = True

    def __init__(self) -> None:
        super().__init__(harness.SCIPY_PINV, "betadraw.harness:SCIPY_PINV")


class ScipyQuantiles(Subject):
    name, label = "betaincinv", "SciPy betaincinv"
    workloads = ("ppf",)
    foreign = True

    def steps(self, case: Case) -> float:
        return 30.0

    def source(self, case: Case) -> Source:
        return lambda size, rng: special.betaincinv(*case.shapes, rng.random(size))

    def timer(self, case: Case, size: int, rng: np.random.Generator) -> Timer:
        return timer_of(special.betaincinv, *case.shapes, rng.random(size))


class StandardLibrary(Subject):
    name, label = "betavariate", "random.betavariate"
    workloads = ("fixed", "scalar")
    foreign = True

    def steps(self, case: Case) -> float:
        return 100.0  # it is interpreted

    def source(self, case: Case) -> Source:
        def draw(size: int, rng: np.random.Generator) -> Any:
            values = self._draw(random.Random(int(rng.integers(1 << 63))).betavariate, *case.shapes, size)
            return values[0] if case.workload == "scalar" else np.array(values)

        return draw

    @staticmethod
    def _draw(one: Any, *arguments: Any) -> list[float]:
        a, b, size = arguments
        return [one(a, b) for _ in range(size)]

    def timer(self, case: Case, size: int, rng: np.random.Generator) -> Timer:
        one = random.Random(int(rng.integers(1 << 63))).betavariate
        return (
            timer_of(one, *case.shapes) if case.workload == "scalar" else timer_of(self._draw, one, *case.shapes, size)
        )


class Mkl(Subject):
    """On SFMT19937, which is faster than mkl_random's default bit generator."""

    name, label = "mkl", "Intel MKL"
    workloads = ("fixed", "varying", "scalar")
    foreign = True

    def missing(self) -> str | None:
        return None if importlib.util.find_spec("mkl_random") else "mkl_random, the `mkl` extra, is not installed"

    def libraries(self, engine: str) -> dict[str, str]:
        found = super().libraries(engine) | {"mkl_random": installed_version("mkl_random")}
        with contextlib.suppress(ImportError):  # conda installs MKL itself without a record of its version
            found["mkl"] = installed_version("mkl")
        return found

    @staticmethod
    def _beta(rng: np.random.Generator) -> Any:
        import mkl_random

        state = getattr(mkl_random, "MKLRandomState", None) or mkl_random.RandomState
        return state(int(rng.integers(1 << 32)), brng="SFMT19937").beta

    @staticmethod
    def _arguments(case: Case, size: int) -> tuple[Any, ...]:
        """mkl_random 1.5 crashes on arrays of shapes unless the size is left out."""
        return shape_arguments(case, size)[: 2 if case.workload == "varying" else 3]

    def source(self, case: Case) -> Source:
        seeded = functools.lru_cache(maxsize=1)(self._beta)
        return lambda size, rng: seeded(rng)(*self._arguments(case, size))

    def timer(self, case: Case, size: int, rng: np.random.Generator) -> Timer:
        return timer_of(self._beta(rng), *self._arguments(case, size))


class Randompack(Subject):
    """On its default bit generator."""

    name, label = "randompack", "randompack"
    workloads = ("fixed", "scalar")
    foreign = True

    def missing(self) -> str | None:
        return None if importlib.util.find_spec("randompack") else "randompack, of the `peers` extra, is not installed"

    def libraries(self, engine: str) -> dict[str, str]:
        return super().libraries(engine) | {"randompack": installed_version("randompack")}

    @staticmethod
    def _beta(rng: np.random.Generator) -> Any:
        import randompack

        state = randompack.Rng()
        state.seed(int(rng.integers(1 << 31)))
        return state.beta

    def source(self, case: Case) -> Source:
        seeded, (a, b) = functools.lru_cache(maxsize=1)(self._beta), case.shapes
        return lambda size, rng: seeded(rng)(shape_arguments(case, size)[2], a=a, b=b)

    def timer(self, case: Case, size: int, rng: np.random.Generator) -> Timer:
        a, b, count = shape_arguments(case, size)
        return timer_of(self._beta(rng), count, a=a, b=b)
