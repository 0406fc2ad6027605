"""Every algorithm by name. All but the default are imported when one is first asked for, since they need Numba."""

import functools
import importlib
import sys
from typing import NamedTuple

from betadraw._algorithm import Algorithm
from betadraw._auto.method import AUTO

_METHODS = "betadraw._methods"
_SPELLINGS = {"ninigl": "pinv", "rbeta": "numpy", "mk": "kennedy"}
_ACCENTS = str.maketrans("öéá–", "oea-", "\u0301\u0308")


class _Declaration(NamedTuple):
    algorithm: Algorithm
    module: str
    constant: str


@functools.cache
def _declarations() -> dict[str, _Declaration]:
    import pkgutil

    modules = [each.name for each in pkgutil.walk_packages(importlib.import_module(_METHODS).__path__, f"{_METHODS}.")]
    for module in modules:
        importlib.import_module(module)
    declared = {AUTO.name: _Declaration(AUTO, "betadraw._auto.method", "AUTO")}
    # Modules are in the order in which they finished loading, so an algorithm's own precedes any that imports it.
    for module in filter(modules.__contains__, list(sys.modules)):
        for constant, value in vars(sys.modules[module]).items():
            if isinstance(value, Algorithm) and value.listed:
                declared.setdefault(value.name, _Declaration(value, module, constant))
    return dict(sorted(declared.items(), key=lambda item: item[1].module))


def canonical(name: str) -> str:
    """The registry's spelling of a name, given any letter case or the papers' spelling."""
    plain = name.strip().lower().translate(_ACCENTS)
    return _SPELLINGS.get(plain, plain)


def find(name: str) -> Algorithm:
    if not isinstance(name, str):
        raise TypeError(f"method must be a name, not {name!r}")
    return _find(name)


@functools.cache
def _find(name: str) -> Algorithm:
    if (key := canonical(name)) == AUTO.name:
        return AUTO
    if key not in _declarations():
        import difflib

        nearest = difflib.get_close_matches(key, names(), n=1, cutoff=0)[0]
        raise ValueError(f"unknown method {name!r}; the nearest is {nearest!r}, and betadraw.methods() lists them all")
    return _declarations()[key].algorithm


def names() -> list[str]:
    return list(_declarations())


def location(name: str) -> str:
    """Where an algorithm is declared, as module:name."""
    return f"{_declarations()[name].module}:{_declarations()[name].constant}"
