"""Every subject by name. A file in this package offers its own in a list, `SUBJECTS`."""

import functools
import importlib
import pkgutil
from collections.abc import Collection

from betabench import subjects
from betabench.machine.isolation import watch
from betabench.model.cell import Cell
from betabench.model.engines import ENGINES, OTHER_LANGUAGES
from betabench.model.errors import InputError, nearest
from betabench.model.names import VECTORS_PREFIX
from betabench.model.shapes import Case
from betabench.subjects.base import Subject
from betabench.subjects.ours.library import LibrarySubject
from betadraw import harness

RBETA = "rbeta"
"""The one name whose meaning depends on the engine: R's own generator in R, and NumPy's elsewhere."""

_FILES = pkgutil.walk_packages(subjects.__path__, f"{subjects.__name__}.")
_MODULES = [importlib.import_module(file.name) for file in _FILES]
_DECLARED: list[Subject] = [each for module in _MODULES for each in getattr(module, "SUBJECTS", ())]
_IN_TURN = sorted(_MODULES, key=lambda module: getattr(module, "RECOGNITION_TURN", 0))
_RECOGNISERS = [module.recognise for module in _IN_TURN if hasattr(module, "recognise")]


@functools.cache
def names() -> tuple[str, ...]:
    return tuple(dict.fromkeys([*harness.names(), *(each.name for each in _DECLARED)]))


def library_names() -> list[str]:
    """Every beta and Dirichlet method of the library."""
    return [*harness.names(), *(VECTORS_PREFIX + name for name in harness.DIRICHLET_METHODS)]


def for_vectors(name: str) -> str:
    """The Dirichlet generator of the same name, if there is one."""
    return VECTORS_PREFIX + name if VECTORS_PREFIX + name in names() else name


@functools.cache
def _implementations(name: str) -> list[Subject]:
    """The main one, and then the same method in other languages."""
    key = harness.canonical(name)
    if key not in names() and (key := for_vectors(key)) not in names():
        raise InputError(f"unknown method {name!r}; the nearest valid spelling is {nearest(key, names())!r}")
    declared = [each for each in _DECLARED if each.name == key]
    others = [each for each in declared if each.engines[0] in OTHER_LANGUAGES]
    main = [each for each in declared if each not in others]
    if not main and key in harness.names():
        main = [LibrarySubject(harness.find(key), harness.location(key))]
    return main + others


def _find(name: str) -> list[Subject]:
    users = next(filter(None, (recognise(name) for recognise in _RECOGNISERS)), None)
    return [users] if users else _implementations(name)


def subject(name: str, engine: str = "") -> Subject:
    found = _find(name)
    return next((each for each in found if engine in each.engines), found[0])


def subject_of(cell: Cell) -> Subject:
    return subject(cell.method, cell.engine)


def engines(name: str) -> tuple[str, ...]:
    return tuple(engine for each in _find(name) for engine in each.engines)


def runs_on(name: str, engine: str) -> bool:
    """Whether the method has this engine, or is library code of the engine's language."""
    main = subject(name)
    is_library = "library" in main.engines
    return engine in engines(name) or (is_library and main.facts.language == ENGINES[engine].language)


def spelling(name: str) -> str:
    """The catalogue's spelling of a name. `RBETA` stays as it is, until `meanings` is told the engines."""
    return RBETA if name.strip().lower() == RBETA else subject(name).name


def meanings(name: str, asked: Collection[str]) -> list[str]:
    """The methods that a name stands for on the engines that were asked for."""
    if spelling(name) != RBETA:
        return [subject(name).name]
    in_r = ["r"] if "r" in asked else []
    elsewhere = [subject(name).name] if set(asked) != {"r"} else []
    return in_r + elsewhere


_loaded: set[tuple[str, str, str]] = set()


def started(name: str, case: Case, limit: float, place: int | None = None) -> Subject:
    """In a worker: the subject, loaded and called once. Only then does the task's limit begin."""
    generator = subject(name, case.engine)
    if (key := (name, case.engine, case.workload)) not in _loaded:
        generator.load(case)
        _loaded.add(key)
    watch(limit, place)
    return generator
