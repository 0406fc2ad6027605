"""A user's own function as a subject. It is imported only in worker processes."""

import contextlib
from pathlib import PurePosixPath

import numpy as np

from betabench.errors import GeneratorError, InputError
from betabench.isolation import Failure, Pool, Task
from betabench.subjects.base import Case, Source, Subject
from betabench.subjects.digest.reach import Code
from betabench.subjects.user_code import load_function, takes
from betabench.subjects.user_sources import Sources, file_text, sources_of

_SIGNATURES = "(a, b, size, rng), or (alpha, size, rng) for Dirichlet vectors"


def _inspect(name: str) -> Sources:
    found, function = sources_of(name), load_function(name)
    if not (takes(function, 4) or takes(function, 3)):
        raise InputError(f"it must take the arguments {_SIGNATURES}")
    return found


class UserSubject(Subject):
    workloads = ("fixed", "dirichlet")
    cost_known = False
    size_matters = True
    patience = 15.0
    refuses_by = NotImplementedError

    def __init__(self, name: str) -> None:
        self.name = self.label = name
        self.sources = Sources()

    def inspect(self, timeout: float | None) -> None:
        with Pool(1) as pool:
            ((_, outcome),) = pool.run([Task(None, _inspect, (self.name,), timeout or self.patience)])
        if isinstance(outcome, Failure):
            missing = "; install it into this environment" * outcome.message.startswith("ModuleNotFoundError")
            raise InputError(f"cannot load {self.name}: {outcome.message}{missing}")
        self.sources = outcome

    def edited(self) -> str | None:
        for file, text in self.sources.texts.items():
            try:
                if file_text(file) != text:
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

    def code(self, engine: str) -> Code:
        return Code(self.sources.digest)

    def libraries(self, engine: str) -> dict[str, str]:
        return super().libraries(engine) | self.sources.libraries

    def source(self, case: Case) -> Source:
        function = load_function(self.name)
        if not takes(function, 3 if case.workload == "dirichlet" else 4):
            raise GeneratorError(f"{self.name} does not take these arguments; it must take {_SIGNATURES}")
        if case.workload == "dirichlet":
            return lambda size, rng: function(np.array(case.shapes), size, rng)
        a, b = case.shapes
        return lambda size, rng: function(a, b, size, rng)

    def load(self, case: Case) -> None:
        with contextlib.suppress(NotImplementedError):  # it may refuse this size alone
            super().load(case)
