"""Numba's entry point, which runs in every program that compiles anything, whether or not it uses betadraw."""

import contextlib
import importlib


def register() -> None:
    """Let compiled code call `beta` and `dirichlet`. A Numba that we cannot extend loses only that."""
    with contextlib.suppress(Exception):
        importlib.import_module("betadraw._in_numba.overloads")
