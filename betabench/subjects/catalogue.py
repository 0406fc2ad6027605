"""Every subject by name."""

import functools
import re

from betabench.errors import InputError, nearest
from betabench.isolation import watch
from betabench.subjects.auto import AutoSubject, RawWords, StripsOnPcg64
from betabench.subjects.base import Case, Subject
from betabench.subjects.library import LibrarySubject
from betabench.subjects.peers import Mkl, NumpySubject, Randompack, ScipyPinv, StandardLibrary
from betabench.subjects.powers import PowerSubject
from betabench.subjects.r import RSubject, Runuran
from betabench.subjects.r_methods import R_METHODS
from betabench.subjects.unuran import Unuran
from betabench.subjects.user import UserSubject
from betabench.subjects.vectors import PREFIX, AutoVectors, ClassicalVectors, NumpyVectors
from betadraw import harness

_PEERS: list[Subject] = [
    AutoSubject("auto", "auto"),
    NumpySubject(),
    RSubject("r", "R rbeta", "stats", ("fixed", "varying")),
    Mkl(),
    Randompack(),
    ScipyPinv(),
    Unuran(),
    Runuran(),
    StandardLibrary(),
    AutoSubject("auto-2-workers", "auto, 2 workers", workers=2),
    StripsOnPcg64(),
    RawWords("words-xoshiro", "xoshiro256++ words", "compiled"),
    RawWords("words-pcg64", "PCG64 words", "library"),
    RSubject("rbeta2009", "R rBeta2009", "rBeta2009", ("fixed",)),
    LibrarySubject(harness.HUNG_POW, "betadraw.harness:HUNG_POW"),
    LibrarySubject(harness.HUNG_EXP_LOG, "betadraw.harness:HUNG_EXP_LOG"),
    PowerSubject("power-bankovi", "Bánkövi", exact=False),
    PowerSubject("power-bekessy", "Békéssy", exact=True),
    AutoVectors(),
    ClassicalVectors("gamma", "Gamma"),
    ClassicalVectors("stick", "Stick"),
    ClassicalVectors("hung", "Hung"),
    NumpyVectors(),
    *(
        RSubject(PREFIX + name.lower(), f"R {name}", name, ("dirichlet",))
        for name in ("rBeta2009", "MCMCpack", "gtools")
    ),
]
PEERS = {peer.name: peer for peer in _PEERS}
"""Subjects from outside the library's registry, and those of its methods that are measured in a way of their own."""


def names() -> list[str]:
    return list(dict.fromkeys([*harness.names(), *PEERS]))


def subject(name: str, engine: str = "") -> Subject:
    """On the engine "r", a method of the study is its R function."""
    found = _by_name(name)
    return R_METHODS.get(found.name, found) if engine == "r" else found


def engines(name: str) -> tuple[str, ...]:
    return subject(name).engines + ("r",) * (subject(name).name in R_METHODS)


@functools.cache
def _by_name(name: str) -> Subject:
    if ":" in name:
        if not re.fullmatch(r"\w+(\.\w+)*:\w+", name):
            raise InputError(f"{name!r} is not of the form module:function")
        return UserSubject(name)
    key = harness.canonical(name)
    if key not in names() and PREFIX + key in PEERS:
        key = PREFIX + key
    if key not in names():
        raise InputError(f"unknown method {name!r}; the nearest valid spelling is {nearest(key, names())!r}")
    return PEERS.get(key) or LibrarySubject(harness.find(key), harness.location(key))


def for_vectors(name: str) -> str:
    """The Dirichlet generator of the same name, if there is one."""
    return PREFIX + name if PREFIX + name in PEERS else name


def library_names() -> list[str]:
    """Every beta and Dirichlet method of the library."""
    return [*harness.names(), *(PREFIX + name for name in harness.DIRICHLET_METHODS)]


_loaded: set[tuple[str, str, str]] = set()


def started(name: str, case: Case, limit: float, place: int | None = None) -> Subject:
    """In a worker: the subject, loaded and called once. Only then does the task's limit begin."""
    generator = subject(name, case.engine)
    if (key := (name, case.engine, case.workload)) not in _loaded:
        generator.load(case)
        _loaded.add(key)
    watch(limit, place)
    return generator
