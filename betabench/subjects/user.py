"""A user's own `module:function`. It is imported only in worker processes, since importing runs its code."""

import ast
import hashlib
import importlib
import importlib.metadata
import importlib.util
import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from betabench.errors import InputError
from betabench.isolation import Failure, Pool, Task
from betabench.subjects.base import Case, Source, Subject, installed_version
from betabench.subjects.digest import Code, canonical, parse, reached_code, short_hash


def _load(name: str) -> Callable[..., Any]:
    module, _, attribute = name.partition(":")
    if os.getcwd() not in sys.path:
        sys.path.append(os.getcwd())
    function: Callable[..., Any] = getattr(importlib.import_module(module), attribute)
    if not callable(function):
        raise TypeError(f"{attribute} is not a function")
    return function


def _inspect(name: str) -> tuple[str, dict[str, str]]:
    """A digest of the module and of the user's other modules that it imports, and the libraries that they import."""
    _load(name)
    root = name.partition(":")[0]
    distributions, texts, libraries = importlib.metadata.packages_distributions(), {}, dict[str, str]()
    waiting = [root]
    while waiting:
        module = sys.modules.get(imported := waiting.pop())
        package, file = imported.partition(".")[0], getattr(module, "__file__", None)
        own = package == root.partition(".")[0] or package not in (*sys.stdlib_module_names, *distributions)
        if package == "betadraw":
            texts[package] = reached_code(("betadraw:beta", "betadraw:dirichlet", "betadraw:Sampler")).digest
        elif not own:
            libraries |= {each.lower(): installed_version(each) for each in distributions.get(package, [])}
        elif module and file and imported not in texts:
            texts[imported] = _read_module(Path(file), module.__package__ or "", waiting)
    return short_hash(sorted(texts.values())), libraries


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

    def __init__(self, name: str) -> None:
        self.name = self.label = name
        self._digest, self._libraries = "", dict[str, str]()

    def inspect(self, timeout: float | None) -> None:
        with Pool(1) as pool:
            ((_, outcome),) = pool.run([Task(None, _inspect, (self.name,), timeout or self.patience)])
        if isinstance(outcome, Failure):
            raise InputError(f"cannot load {self.name}: {outcome.message}")
        self._digest, self._libraries = outcome

    def code(self, engine: str) -> Code:
        return Code(self._digest, frozenset())

    def libraries(self, engine: str) -> dict[str, str]:
        return super().libraries(engine) | self._libraries

    def source(self, case: Case) -> Source:
        function = _load(self.name)
        if case.workload == "dirichlet":
            return lambda size, rng: function(np.array(case.shapes), size, rng)
        a, b = case.shapes
        return lambda size, rng: function(a, b, size, rng)
