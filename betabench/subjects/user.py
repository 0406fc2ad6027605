"""A user's own `module:function`. It is imported only in worker processes, since importing runs its code."""

import hashlib
import importlib
import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from betabench.errors import InputError
from betabench.isolation import Failure, Pool, Task
from betabench.subjects.base import Case, Source, Subject


def _load(name: str) -> Callable[..., Any]:
    module, _, attribute = name.partition(":")
    if os.getcwd() not in sys.path:
        sys.path.append(os.getcwd())
    function: Callable[..., Any] = getattr(importlib.import_module(module), attribute)
    if not callable(function):
        raise TypeError(f"{attribute} is not a function")
    return function


def _source_digest(name: str) -> str:
    _load(name)
    file = getattr(sys.modules[name.partition(":")[0]], "__file__", None)
    return hashlib.sha256(Path(file).read_bytes()).hexdigest()[:12] if file else "built in"


def user_versions(names: list[str]) -> dict[str, str]:
    """Check that each user's function among `names` loads, and hash its module."""
    versions = {}
    with Pool(1) as pool:
        for name, outcome in pool.run(Task(name, _source_digest, (name,), 60) for name in names if ":" in name):
            if isinstance(outcome, Failure):
                raise InputError(f"cannot load {name}: {outcome.message}")
            versions[name] = outcome
    return versions


class UserSubject(Subject):
    workloads = ("fixed", "dirichlet")
    cost_known = False
    size_matters = True
    patience = 15.0

    def __init__(self, name: str) -> None:
        self.name = self.label = name

    def source(self, case: Case) -> Source:
        function = _load(self.name)
        if case.workload == "dirichlet":
            return lambda size, rng: function(np.array(case.shapes), size, rng)
        a, b = case.shapes
        return lambda size, rng: function(a, b, size, rng)
