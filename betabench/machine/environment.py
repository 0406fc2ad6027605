"""The software that a run stood on, beyond the versions of its libraries."""

import msgspec

from betabench.machine import worker_environment
from betabench.machine.pinned import pinned
from betabench.machine.targets import compiler_variables


class Environment(msgspec.Struct, frozen=True):
    pinned: tuple[str, ...] = ()
    """Which of Python and R were the pinned ones."""
    lock: str = ""
    """The digest of the locks that they came from."""
    reason: str = ""
    """Why not both were."""
    fixed: dict[str, str] = {}
    """The variables that workers were given."""
    removed: tuple[str, ...] = ()
    """The user's variables that workers did not get. Values may hold paths, and are not kept."""
    kept: tuple[str, ...] = ()
    """The user's variables that workers did get, though they can change a time."""

    @property
    def summary(self) -> str:
        if not self.reason:
            return f"pinned (lock {self.lock})"
        return f"{'only R is' if self.pinned else 'not'} pinned, as {self.reason}"


def describe_environment() -> Environment:
    found = pinned()
    programs: tuple[str, ...] = ("Python", "R")
    reason = found.reason
    if reason:
        programs = ()
    elif not found.has_this_python:
        programs, reason = ("R",), "the virtual environment was made by another Python"
    removed = tuple(sorted(worker_environment.removed() + compiler_variables()))
    kept = tuple(worker_environment.noted())
    return Environment(programs, found.lock, reason, worker_environment.FIXED, removed, kept)
