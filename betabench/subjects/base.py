"""The harness's view of any generator."""

import functools
import importlib.metadata
import importlib.util
import sys
import timeit
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple, Self

import numpy as np
import psutil

from betabench.model.facts import Facts, Owner
from betabench.model.shapes import Case, Shapes
from betabench.model.status import Refusal, Status
from betabench.subjects.hashes import code_hash, imports_of, library_files, our_file_hash, with_imports
from betadraw.harness import SetupError

Timer = Callable[[int], float]
"""The seconds that so many loops take."""
Source = Callable[[int, np.random.Generator], Any]
"""Draws a sample of a given size."""
SampleTimer = Callable[[int], tuple[float, np.ndarray]]
"""The seconds that so many loops take, and the sample of the last."""


class Parts(NamedTuple):
    """The seconds of a set-up, of a call that draws nothing, and of a call that draws some variates."""

    setup: float
    call: float
    draws: float
    trials: int | None


PartsTimer = Callable[[list[int]], list[Parts]]
"""Times a sample of each of these sizes, one straight after another."""


def timer_of(function: Callable[..., object], *arguments: Any, **keywords: Any) -> Timer:
    """The call is written out, since unpacking arguments would add a tenth to the time of one scalar draw."""
    names = {f"_{index}": value for index, value in enumerate(arguments)}
    call = f"function({', '.join([*names, *(f'{key}={key}' for key in keywords)])})"
    return timeit.Timer(call, globals={"function": function, **names, **keywords}).timeit


@functools.cache
def installed_version(library: str) -> str:
    """Python's bug-fix releases do not change its speed, so only its first two numbers count."""
    return "{}.{}".format(*sys.version_info) if library == "python" else importlib.metadata.version(library)


class Subject(ABC):
    name: str
    label: str
    facts = Facts()
    engines: tuple[str, ...] = ("library",)
    workloads: tuple[str, ...] = ("fixed",)
    error: str | None = None
    """The size of an approximate method's error."""
    cost_known = True
    """Whether `steps` can be trusted; if not, a check watches the clock."""
    size_matters = False
    """Whether its algorithm may depend on the size of the sample."""
    patience: float = 120.0
    """Seconds allowed for any one task on top of its expected time, unless --timeout says otherwise."""
    refuses_by: type[Exception] = SetupError
    """What it raises to decline shapes."""
    how_to_decline = ""
    """A sentence for its author."""
    writes_text = False
    """Whether its values come as text, and so may have been rounded."""
    optional_module = ""
    """A module that it needs, which betabench's `extra` installs."""
    extra = ""
    may_corrupt_memory = False
    """Whether a fault of its own could bring down another cell in the same process."""
    uniform_only = False
    """Whether it draws nothing but Beta(1, 1)."""
    constant_steps = 1.0

    @functools.cached_property
    def foreign(self) -> bool:
        return self.facts.owner is Owner.PEER

    def declaring(self, summary: str, **facts: Any) -> Self:
        self.facts = replace(self.facts, summary=summary, **facts)
        return self

    def arguments(self) -> list[str]:
        """What names it on the command line."""
        return ["--method", self.name]

    def missing(self) -> str | None:
        """Why it cannot run on this machine."""
        if self.optional_module and not importlib.util.find_spec(self.optional_module):
            return f"{self.optional_module}, of the `{self.extra}` extra, is not installed"
        return None

    def inspect(self, timeout: float | None) -> None:  # noqa: B027
        """Before a command uses it: make sure that it loads, and learn what it depends on."""

    def edited(self) -> str | None:
        """A file of its code that has changed since `inspect`."""
        return None

    def files(self) -> dict[str, bytes]:
        """After `inspect`: what another machine needs in its current folder to run it."""
        return {}

    def library_files(self) -> list[Path]:
        """The files of betadraw that it may run."""
        return [] if self.foreign else library_files()

    def code_files(self) -> list[Path]:
        """All of our files that it may run."""
        return [*with_imports(type(self).__module__, "betabench.subjects"), *self.library_files()]

    def code(self) -> str:
        """The hash of the code that it runs."""
        return code_hash([self.name, *map(our_file_hash, self.code_files())])

    def libraries(self, engine: str) -> dict[str, str]:
        """The versions of the libraries that it calls."""
        names = ["python", "numpy"]
        if any(dotted.startswith("scipy") for file in self.code_files() for dotted in imports_of(file)):
            names.append("scipy")
        if engine == "compiled":
            names += ["numba", "llvmlite"]
        if self.optional_module:
            names.append(self.optional_module)
        return {name: installed_version(name) for name in names}

    def refusal(self, case: Case) -> Refusal | None:
        if case.workload not in self.workloads:
            return Refusal(Status.NOT_OFFERED, f"{self.label} has no {case.workload} workload")
        if self.uniform_only and case.shapes != (1, 1):
            return Refusal(Status.OUTSIDE_DOMAIN, "a = b = 1")
        return None

    def law(self, case: Case) -> Shapes:
        """The shapes of the law that it is checked against."""
        return case.shapes

    def expected_trials(self, case: Case) -> float | None:
        return None

    def steps(self, case: Case) -> float:
        """The expected cost of one variate, where a typical rejection trial costs 1."""
        return self.constant_steps

    @abstractmethod
    def source(self, case: Case) -> Source:
        """Run any set-up, and return what draws samples."""

    def load(self, case: Case) -> None:
        """Import and compile whatever the subject may use, so that no timed region does."""
        if self.foreign:  # at extreme shapes it may hang, and start-up has a long limit
            case = Case((2.0,) * len(case.shapes), case.engine, case.workload)
        self.source(case)(2, np.random.default_rng(0))

    def timer(self, case: Case, size: int, rng: np.random.Generator) -> Timer:
        """Time set-up plus one sample. A subject whose `source` does a set-up overrides this."""
        return timer_of(self.source(case), size, rng)

    def sample_timer(self, case: Case, size: int, rng: np.random.Generator) -> SampleTimer | None:
        """For a user's generator whose `source` does work of ours that must not be timed."""
        return None

    def setup_timer(self, case: Case, size: int) -> Timer | None:
        """Time the set-up alone, if it can be told apart."""
        return None

    def sliceable(self, case: Case) -> bool:
        """Whether its cost is linear in the size, so that a few variates can stand for a sample."""
        return False

    def parts_timer(self, case: Case, rng: np.random.Generator) -> PartsTimer | None:
        """Time a set-up and a sample of any size apart, if it can."""
        return None

    def child_process(self, case: Case) -> psutil.Process | None:
        """The other process in which it runs, if there is one."""
        return None

    def count(self, case: Case, size: int, rng: np.random.Generator) -> tuple[float | None, float | None]:
        """Mean trials and uniforms a variate, where they can be counted."""
        return None, None

    def operations(self, case: Case, size: int, rng: np.random.Generator) -> dict[str, float] | None:
        """The mean count of each operation in a variate, if it is a coded method that draws one at a time."""
        return None
