"""A user's own function as a subject. It is imported only in worker processes."""

import ast
import contextlib
import hashlib
import importlib.metadata
import importlib.util
import sys
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath

import numpy as np

from betabench.errors import GeneratorError, InputError
from betabench.isolation import Failure, Pool, Task
from betabench.subjects.base import Case, Source, Subject, installed_version
from betabench.subjects.digest import Code, canonical, parse, reached_code, short_hash
from betabench.subjects.user_code import load_function, load_module, takes

_SIGNATURES = "(a, b, size, rng), or (alpha, size, rng) for Dirichlet vectors"


@dataclass
class Sources:
    """The user's modules, and the libraries that they import."""

    texts: dict[Path, str] = field(default_factory=dict)
    packages: dict[Path, str] = field(default_factory=dict)
    betadraw: str = ""
    libraries: dict[str, str] = field(default_factory=dict)


def _inspect(name: str) -> Sources:
    function = load_function(name)
    if not (takes(function, 4) or takes(function, 3)):
        raise InputError(f"it must take the arguments {_SIGNATURES}")
    root, distributions, found = load_module(name).__name__, importlib.metadata.packages_distributions(), Sources()
    waiting = [root]
    while waiting:
        module = sys.modules.get(imported := waiting.pop())
        package, file = imported.partition(".")[0], getattr(module, "__file__", None)
        own = package == root.partition(".")[0] or package not in (*sys.stdlib_module_names, *distributions)
        if package == "betadraw":
            found.betadraw = reached_code(("betadraw:beta", "betadraw:dirichlet", "betadraw:Sampler")).digest
        elif not own:
            found.libraries |= {each.lower(): installed_version(each) for each in distributions.get(package, [])}
        elif module and file and Path(file) not in found.texts:
            found.texts[Path(file)] = _read_module(Path(file), module.__package__ or "", waiting)
            found.packages[Path(file)] = module.__package__ or ""
            waiting.append(imported.rpartition(".")[0])
    return found


def _read_module(file: Path, package: str, imported: list[str]) -> str:
    """The module's code, comments and layout aside. What it imports is added to `imported`."""
    if file.suffix != ".py":
        return hashlib.sha256(file.read_bytes()).hexdigest()
    tree = parse(file.read_bytes())
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            imported += [each.name for each in node.names]
        elif isinstance(node, ast.ImportFrom) and (package or not node.level):
            origin = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
            imported += [origin, *(f"{origin}.{each.name}" for each in node.names)]
    return canonical(tree)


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
                if _read_module(file, "", []) != text:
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
        return Code(
            short_hash(sorted(filter(None, [*self.sources.texts.values(), self.sources.betadraw]))), frozenset()
        )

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
