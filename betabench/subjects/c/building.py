"""Compiling a shim, once for each compiler and each version of its library."""

import ctypes
import functools
import os
import platform
import shlex
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

from betabench.model.errors import GeneratorError
from betabench.subjects.hashes import short_hash

_COMPILERS = {"c": ("CC", "cc"), "c++": ("CXX", "c++")}
_OPTIONS = ("-O2", "-shared", "-fPIC")


@dataclass(frozen=True)
class Shim:
    language: str
    """It is "c" or "c++"."""
    text: str
    version_header: str
    version_macro: str
    links: tuple[str, ...] = ()


def _compiler(language: str) -> list[str]:
    """The command that reads source from standard input."""
    variable, usual = _COMPILERS[language]
    prefix = os.environ.get("HOMEBREW_PREFIX")  # Apple's compiler does not look there
    homebrew = [f"-I{prefix}/include", f"-L{prefix}/lib"] if prefix else []
    return [*shlex.split(os.environ.get(variable) or usual), *homebrew, "-x", language, "-"]


@functools.cache
def _macro(language: str, name: str, before: str = "") -> str:
    """Empty if the compiler or a header is missing."""
    try:
        command = [*_compiler(language), "-E", "-P"]
        done = subprocess.run(command, input=f"{before}\n{name}\n", capture_output=True, text=True, check=True)
    except (OSError, ValueError, subprocess.SubprocessError):
        return ""
    return done.stdout.strip().rpartition("\n")[2].strip('"')


def compiler_version(shim: Shim) -> str:
    return _macro(shim.language, "__VERSION__")


def library_version(shim: Shim) -> str:
    return _macro(shim.language, shim.version_macro, f"#include <{shim.version_header}>").replace("_", ".")


def _cache() -> Path:
    """Where the user's own cannot be written, a temporary folder serves."""
    folder = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"), "betabench", "shims")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return Path(tempfile.mkdtemp(prefix="betabench-"))
    return folder.absolute()


@functools.cache
def built(shim: Shim) -> ctypes.CDLL:
    command = [*_compiler(shim.language), *_OPTIONS, *shim.links]
    key = short_hash([shim.text, *command, compiler_version(shim), library_version(shim), platform.machine()])
    if not (path := _cache() / f"{key}.so").is_file():
        with tempfile.TemporaryDirectory(dir=path.parent) as folder:  # several workers may build it at once
            made = Path(folder, path.name)
            done = subprocess.run([*command, "-o", str(made)], input=shim.text, capture_output=True, text=True)
            if done.returncode:
                raise GeneratorError(f"its shim did not compile: {' '.join(done.stderr.split())[:300]}")
            made.replace(path)
    return ctypes.CDLL(str(path))
