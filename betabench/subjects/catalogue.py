"""Every subject by name."""

import functools

from betabench.errors import InputError, nearest
from betabench.isolation import watch
from betabench.subjects.auto import AutoSampler, AutoSubject, RawWords, StripsOnPcg64
from betabench.subjects.base import Case, Subject
from betabench.subjects.in_numba import AutoInNumba, NumbaGenerator
from betabench.subjects.library import LibrarySubject
from betabench.subjects.peers import Mkl, NumpySubject, Randompack, ScipyPinv, ScipyQuantiles, StandardLibrary
from betabench.subjects.powers import PowerSubject
from betabench.subjects.primitives import PRIMITIVES
from betabench.subjects.r import RSubject, Runuran
from betabench.subjects.r_methods import IN_R
from betabench.subjects.unuran import Unuran
from betabench.subjects.user import UserSubject
from betabench.subjects.user_code import is_users, public_name
from betabench.subjects.vectors import PREFIX, AutoVectors, ClassicalVectors, NumpyVectors
from betadraw import harness

_ROLES: dict[Subject, str] = {
    AutoSubject("auto", "auto"): "",
    NumpySubject(): "",
    RSubject("r", "R rbeta", "stats", ("fixed", "varying")): "R's built-in rbeta",
    NumpySubject(unguarded=True): "NumPy's Generator.beta at any shapes, even where it is wrong",
    Mkl(): "Intel MKL, through mkl_random",
    Randompack(): "the randompack library",
    NumbaGenerator(): "Numba's own Generator.beta, in a compiled loop",
    ScipyPinv(): "SciPy's NumericalInversePolynomial, on a Python density",
    ScipyQuantiles(): "SciPy's quantile function",
    Unuran(): "the original NINIGL, in UNU.RAN's C library",
    Runuran(): "the original NINIGL from R, as the study called it",
    StandardLibrary(): "Python's random.betavariate",
    AutoSubject("auto-2-workers", "auto, 2 workers", workers=2): "auto on two threads",
    AutoSampler(): "auto through Sampler, also truncated and for quantiles",
    AutoInNumba(): "auto inside a compiled loop, one draw at a time",
    StripsOnPcg64(): "auto's algorithm on NumPy's bit generator",
    RawWords("words-xoshiro", "xoshiro256++ words", "compiled"): "auto's bit source alone",
    RawWords("words-pcg64", "PCG64 words", "library"): "NumPy's bit source alone",
    RSubject("rbeta2009", "R rBeta2009", "rBeta2009", ("fixed",)): "the R package rBeta2009",
    LibrarySubject(harness.HUNG_POW, "betadraw.harness:HUNG_POW"): "hung, forming powers with pow",
    LibrarySubject(harness.HUNG_EXP_LOG, "betadraw.harness:HUNG_EXP_LOG"): "hung, forming powers with exp and log",
    PowerSubject("power-bankovi", "Bánkövi", exact=False): "an approximate power of a uniform, without roots",
    PowerSubject("power-bekessy", "Békéssy", exact=True): "an exact power of a uniform, without roots",
    **{each: f"a loop that gives the price of the primitive {each.label!r}" for each in PRIMITIVES},
    AutoVectors(): "betadraw's default Dirichlet vectors",
    ClassicalVectors("gamma", "Gamma"): "Dirichlet vectors as normalised gammas",
    ClassicalVectors("stick", "Stick"): "Dirichlet vectors by breaking a stick",
    ClassicalVectors("hung", "Hung"): "stick-breaking in rBeta2009's order",
    NumpyVectors(): "NumPy's Generator.dirichlet",
    **{
        RSubject(PREFIX + name.lower(), f"R {name}", name, ("dirichlet",)): f"rdirichlet of the R package {name}"
        for name in ("rBeta2009", "MCMCpack", "gtools")
    },
}
PEERS = {peer.name: peer for peer in _ROLES}
"""Subjects from outside the library's registry, and those of its methods that are measured in a way of their own."""


def summary(name: str) -> str:
    """What a method or a peer is, in a few words."""
    return harness.find(name).summary if name in harness.names() else _ROLES[PEERS[name]]


def names() -> list[str]:
    return list(dict.fromkeys([*harness.names(), *PEERS]))


def subject(name: str, engine: str = "") -> Subject:
    """On the engine "r", a method of the study is its R function."""
    found = _by_name(public_name(name) if is_users(name) else name)
    return IN_R.get(found.name, found) if engine == "r" else found


def engines(name: str) -> tuple[str, ...]:
    return subject(name).engines + ("r",) * (subject(name).name in IN_R)


@functools.cache
def _by_name(name: str) -> Subject:
    if is_users(name):
        return UserSubject(name)
    if name.endswith(".py"):
        raise InputError(f"{name!r} names no function; add it, as in {name}:draw")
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
