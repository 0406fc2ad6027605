"""Intel's MKL."""

import contextlib
import functools
from typing import Any

import numpy as np

from betabench.model.facts import Owner
from betabench.model.shapes import Case
from betabench.subjects.arguments import shape_arguments
from betabench.subjects.base import Source, Subject, Timer, installed_version, timer_of


class Mkl(Subject):
    """On SFMT19937, which is faster than mkl_random's default bit generator."""

    name, label = "mkl", "Intel MKL"
    workloads = ("fixed", "varying", "scalar")
    optional_module, extra = "mkl_random", "mkl"

    def libraries(self, engine: str) -> dict[str, str]:
        found = super().libraries(engine)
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


SUBJECTS = [
    Mkl().declaring(
        "Intel MKL, through mkl_random",
        owner=Owner.PEER,
        library="MKL",
        place=5,
        caveats={"AMD": "On an AMD CPU, MKL runs its generic kernels, and not those that are tuned for Intel's."},
    )
]
