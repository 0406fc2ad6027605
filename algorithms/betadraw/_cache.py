"""Compiled kernels on disk. The cache is never stale and never required, and any fault in it is only a miss.

Numba's own cache notices a change in one file only, trusts a damaged one, and lets two processes overwrite each other's
entries. Here each kernel has a file of its own, named after all its code and after the CPU that it is for.
"""

import contextlib
import functools
import hashlib
import marshal
import os
import pickle
import sys
import tempfile
from pathlib import Path
from types import CodeType, FunctionType
from typing import Any

import llvmlite
import numba
import numpy as np
from llvmlite import binding

_BESIDE = Path(__file__).with_name("__pycache__")
_PLAIN = frozenset({bool, int, float, str, bytes})
_SEAL, _DIGITS = hashlib.sha256().digest_size, 12


def _hash(content: Any) -> str:
    return hashlib.sha256(marshal.dumps(content, 2)).hexdigest()[:_DIGITS]  # later formats depend on reference counts


def _content(value: Any) -> Any:
    """Code or a constant, without its path and in a form that marshal takes. None for anything else."""
    if type(value) in _PLAIN:
        return value
    if isinstance(value, tuple | list):
        return [_content(item) for item in value]
    if isinstance(value, CodeType):
        return value.co_code, value.co_names, _content(value.co_consts)
    if isinstance(value, np.ndarray | np.generic):
        return value.tobytes()
    if isinstance(value, property):
        return _content(value.fget)
    if isinstance(value, type):
        return [_content(member) for member in vars(value).values() if isinstance(member, FunctionType | property)]
    if isinstance(function := getattr(value, "__wrapped__", value), FunctionType):  # Numba's intrinsics are wrapped
        captured = [cell.cell_contents for cell in function.__closure__ or () if type(cell.cell_contents) in _PLAIN]
        return _content(function.__code__), _content(function.__defaults__), captured
    return None


def code_digest(modules: set[str]) -> str:
    """A hash of these modules, and of those that they import from within their packages.

    It covers their files, and also what is in memory, since the files may have changed after they were imported.
    """
    packages, waiting = {name.partition(".")[0] for name in modules}, set(modules)
    contents: dict[str, list[Any]] = {}
    while waiting:
        module: Any = sys.modules[name := waiting.pop()]
        contents[name] = [module.__loader__.get_data(module.__file__)]  # the loader can read from a zip file too
        for key, value in list(vars(module).items()):
            home = getattr(getattr(value, "__wrapped__", value), "__module__", None) or name
            if not key.startswith("__"):
                contents[name].append((key, _content(value) if home == name or not callable(value) else home))
            if home.partition(".")[0] in packages and home not in contents:
                waiting.add(home)
    return _hash(sorted(contents.items()))


@functools.cache
def _target() -> str:
    config = numba.config
    cpu = config.CPU_NAME or binding.get_host_cpu_name()
    features = binding.get_host_cpu_features().flatten() if config.CPU_FEATURES is None else config.CPU_FEATURES
    versions = sys.implementation.cache_tag, numba.__version__, llvmlite.__version__, np.__version__
    return repr((binding.get_process_triple(), cpu, features, int(config.OPT), config.BOUNDSCHECK, versions))


def _folders() -> list[Path]:
    if numba.config.CACHE_DIR:
        return [Path(numba.config.CACHE_DIR, "betadraw")]
    users = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA") or os.path.expanduser("~/.cache")
    return [_BESIDE, Path(users, "numba", "betadraw")]


class KernelCache:
    """One kernel's files, behind the calls that a dispatcher makes of its cache. Numba may change any of them."""

    def __init__(self, name: str, modules: set[str]) -> None:
        self._name, self._modules = name, modules

    def __getattr__(self, name: str) -> Any:
        """Any other call does nothing."""
        return lambda *arguments, **options: None

    def load_overload(self, *arguments: Any, **options: Any) -> Any:
        with contextlib.suppress(Exception):
            return self._load(*arguments, **options)
        return None

    def save_overload(self, *arguments: Any, **options: Any) -> None:
        with contextlib.suppress(Exception):
            self._save(*arguments, **options)

    def _file_name(self, signature: Any) -> str:
        return f"{self._name}.{code_digest(self._modules)}.{_hash((_target(), str(signature)))}.nbc"

    def _load(self, signature: Any, context: Any) -> Any:
        """A folder that cannot be written to, as in a container, is read all the same."""
        from numba.core.compiler import CompileResult
        from numba.core.runtime import rtsys

        name = self._file_name(signature)
        for folder in _folders():
            with contextlib.suppress(OSError):
                stored = (folder / name).read_bytes()
                if hashlib.sha256(stored[_SEAL:]).digest() == stored[:_SEAL]:
                    if numba.__version__.startswith("0.68."):  # here it is tested that the whole compiler can wait
                        rtsys.initialize(context)
                    else:
                        context.refresh()
                    return CompileResult._rebuild(context, *pickle.loads(stored[_SEAL:]))
        return None

    def _save(self, signature: Any, compiled: Any) -> None:
        from numba.core import serialize

        if compiled.library.has_dynamic_globals:
            return
        name, payload = self._file_name(signature), serialize.dumps(compiled._reduce())
        for folder in _folders():
            with contextlib.suppress(OSError):
                _write(folder / name, hashlib.sha256(payload).digest() + payload)
                for old in folder.glob(f"{self._name}.*.nbc") if folder == _BESIDE else ():
                    if old.name.split(".")[1] != name.split(".")[1]:
                        old.unlink(missing_ok=True)
                return


def _write(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=path.parent) as scratch:
        Path(scratch, path.name).write_bytes(content)
        os.replace(Path(scratch, path.name), path)
