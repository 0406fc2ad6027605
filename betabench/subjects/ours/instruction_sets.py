"""The default held to one instruction set of the extension module, so that one run can time every set."""

import contextlib
from collections.abc import Callable, Iterator
from typing import ParamSpec, TypeVar

import numpy as np

from betabench.machine import kernels
from betabench.model.shapes import Case
from betabench.model.status import Refusal, Status
from betabench.subjects.base import Source, Subject, Timer
from betabench.subjects.ours.auto import AutoSubject, KernelSubject
from betabench.subjects.ours.vectors import AutoVectors
from betadraw.harness import PREBUILT

_TITLES = {"sse2": "SSE2", "avx2": "AVX2", "avx512": "AVX-512", "neon": "NEON"}
"""Each set's name for readers, by its name in the extension module."""
_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


@contextlib.contextmanager
def _using(instruction_set: str) -> Iterator[None]:
    """The choice holds for the whole process, so it is undone for the worker's other cells."""
    before = PREBUILT.module.in_use()
    PREBUILT.module.use(instruction_set)
    try:
        yield
    finally:
        PREBUILT.module.use(before)


class HeldToOneSet(KernelSubject):
    """The calls of another subject, made under one instruction set."""

    engines = ("compiled",)
    size_matters = True

    def __init__(self, default: Subject, instruction_set: str) -> None:
        self._default, self._set, self._title = default, instruction_set, _TITLES[instruction_set]
        self.name, self.label = f"{default.name}-{instruction_set}", f"{default.label}, {self._title}"
        # Kept results are timed through `source`, which would put the switch inside the timed region.
        self.workloads = tuple(workload for workload in default.workloads if workload != "kept")

    def _held(self, function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
        """A timer reads the clock itself, so the switch around it is not timed."""

        def held(*arguments: _Arguments.args, **keywords: _Arguments.kwargs) -> _Result:
            with _using(self._set):
                return function(*arguments, **keywords)

        return held

    def libraries(self, engine: str) -> dict[str, str]:
        """The run's choice of kernels does not bear on it."""
        return {name: version for name, version in super().libraries(engine).items() if name != "kernels"}

    def refusal(self, case: Case) -> Refusal | None:
        if kernels.in_workers() == kernels.NUMBA:
            return Refusal(Status.NOT_OFFERED, "it needs the extension module, which this run does not use")
        if self._set not in kernels.prebuilt_sets():
            return Refusal(
                Status.NOT_OFFERED, f"this CPU, or the extension module as it was built, lacks {self._title}"
            )
        return super().refusal(case)

    def steps(self, case: Case) -> float:
        return self._default.steps(case)

    def load(self, case: Case) -> None:
        self._held(self._default.load)(case)

    def source(self, case: Case) -> Source:
        return self._held(self._default.source(case))

    def timer(self, case: Case, size: int, rng: np.random.Generator) -> Timer:
        return self._held(self._default.timer(case, size, rng))

    def setup_timer(self, case: Case, size: int) -> Timer | None:
        timer = self._default.setup_timer(case, size)
        return self._held(timer) if timer else None


SUBJECTS = [
    HeldToOneSet(default, name).declaring(f"{default.name} with its {title} kernels", instruction_set=title)
    for default in (AutoSubject("auto", "auto"), AutoVectors())
    for name, title in _TITLES.items()
]
