"""A user's own function as a subject. It is imported only in worker processes."""

import contextlib
import functools
import os
from collections.abc import Callable
from pathlib import Path, PurePosixPath
from typing import Any

import numpy as np

from betabench.machine.isolation import Failure, Pool, Task
from betabench.model.errors import GeneratorError, InputError, describe
from betabench.model.facts import Facts, Owner
from betabench.model.names import is_users
from betabench.model.shapes import Case
from betabench.subjects.base import Source, Subject, Timer
from betabench.subjects.hashes import file_hash
from betabench.subjects.user.loading import load_function, public_name, takes
from betabench.subjects.user.sources import Sources, sources_of
from betabench.subjects.user.trials import checked_trials, is_pair

RECOGNITION_TURN = 2
"""It takes any name with a colon that is left."""

_SIGNATURES = "(a, b, size, rng), or (alpha, size, rng) for Dirichlet vectors"


def as_array(returned: Any) -> Any:
    """Of a PyTorch tensor or a JAX array. Reading it also waits for any work that is still going on."""
    if isinstance(returned, np.ndarray) or not hasattr(returned, "__array__"):
        return returned
    return np.asarray(returned.detach().cpu() if hasattr(returned, "detach") else returned)


def _values(returned: Any, size: int) -> Any:
    """The sample that a function returned, with or without its trials."""
    if isinstance(returned, np.ndarray):
        return returned
    if is_pair(returned):
        returned, trials = returned
        checked_trials(trials, size)
    return as_array(returned)


def _inspect(name: str) -> tuple[Sources, bool]:
    """With whether it takes only the arguments for vectors."""
    try:
        found, function = sources_of(name), load_function(name)
    except ModuleNotFoundError as error:
        raise InputError(f"{describe(error)}; install it into this environment") from None
    if not (takes(function, 4) or takes(function, 3)):
        raise InputError(f"it must take the arguments {_SIGNATURES}")
    return found, not takes(function, 4)


def inspected(look: Callable[[str], Any], name: str, timeout: float) -> Any:
    """What `look` finds, in a worker of its own."""
    with Pool(1) as pool:
        ((_, outcome),) = pool.run([Task(None, look, (name,), timeout)])
    if isinstance(outcome, Failure):
        raise InputError(f"cannot load {name}: {outcome.message}")
    return outcome


class UserSubject(Subject):
    facts = Facts("your own function, in Python", owner=Owner.USER, varies_as="python")
    workloads: tuple[str, ...] = ("fixed", "dirichlet")
    cost_known = False
    size_matters = True
    patience = 15.0
    refuses_by = NotImplementedError
    how_to_decline = "To decline some shapes, raise NotImplementedError there."
    how_to_count = "return (values, trials), with the total for the sample"
    """What its author can do to have its trials counted."""

    def __init__(self, name: str) -> None:
        self.name = self.label = name
        self.sources = Sources()

    def inspect(self, timeout: float | None) -> None:
        outcome = inspected(_inspect, self.name, timeout or self.patience)
        self.sources, for_vectors = outcome
        self.workloads = ("dirichlet",) if for_vectors else UserSubject.workloads

    def edited(self) -> str | None:
        for file, known in self.sources.hashes.items():
            try:
                if file_hash(file) != known:
                    return file.name
            except (OSError, SyntaxError, ValueError):
                return file.name
        return None

    def files(self) -> dict[str, bytes]:
        place = self.name.rpartition(":")[0]
        folder = PurePosixPath(place).parent if place.endswith(".py") else PurePosixPath()
        return {
            str(folder.joinpath(*package.split("."), file.name)): file.read_bytes()
            for file, package in self.sources.packages.items()
            if "site-packages" not in file.parts  # an installed one may be built for this CPU alone
        }

    def code_files(self) -> list[Path]:
        return []

    def code(self) -> str:
        return self.sources.code(self.name.rpartition(":")[2])

    def libraries(self, engine: str) -> dict[str, str]:
        return super().libraries(engine) | self.sources.libraries

    def source(self, case: Case) -> Source:
        function = load_function(self.name)
        if not takes(function, 3 if case.workload == "dirichlet" else 4):
            raise GeneratorError(f"{self.name} does not take these arguments; it must take {_SIGNATURES}")
        if case.workload == "dirichlet":
            return lambda size, rng: _values(function(np.array(case.shapes), size, rng), size)
        a, b = case.shapes
        return lambda size, rng: _values(function(a, b, size, rng), size)

    def count(self, case: Case, size: int, rng: np.random.Generator) -> tuple[float | None, float | None]:
        trials = self.reported_trials(case, size, rng)
        return None if trials is None else trials / size, None

    def reported_trials(self, case: Case, size: int, rng: np.random.Generator) -> int | None:
        """The trials of one sample, if the function reports them."""
        returned = load_function(self.name)(*case.shapes, size, rng)
        return checked_trials(returned[1], size) if is_pair(returned) else None

    def timer(self, case: Case, size: int, rng: np.random.Generator) -> Timer:
        if own := self.sample_timer(case, size, rng):
            return lambda loops: own(loops)[0]
        return super().timer(case, size, rng)

    def load(self, case: Case) -> None:
        with contextlib.suppress(NotImplementedError):  # it may refuse this size alone
            super().load(case)


_subject = functools.cache(UserSubject)


def recognise(name: str) -> Subject | None:
    if name == "-":
        raise InputError("'-' names no generator; to check values from a pipe, use verify --data - --shapes A,B")
    if (file := Path(name.rpartition(":")[0] or name)).suffix in (".c", ".cc", ".cpp") and os.path.isfile(file):
        raise InputError(f"{file} is source code; build it with -shared -fPIC, and name it as {file.stem}.so:draw")
    if name.endswith(".py") and not is_users(name):
        raise InputError(f"{name!r} names no function; add it, as in {name}:draw")
    return _subject(public_name(name)) if is_users(name) else None
