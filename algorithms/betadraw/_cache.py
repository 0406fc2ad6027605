"""Compiled kernels on disk. The cache is never stale and never required, and a damaged file is only a miss.

Numba's own cache notices a change in one file only, trusts a damaged one, and lets two CPUs overwrite each other's
entries. Here each kernel has a file of its own, named after all its sources and after the CPU that it is for.
The files may have changed since they were imported, so the name also covers the code and constants that are in memory.
"""

import contextlib
import functools
import hashlib
import marshal
import os
import pickle
import re
import sys
import tempfile
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import llvmlite
import numba
import numpy as np
from llvmlite import binding
from numba.core import serialize
from numba.core.caching import CompileResultCacheImpl
from numba.core.runtime import rtsys
from numba.misc.appdirs import AppDirs

_IMPORT = re.compile(rb"\nfrom ([\w.]+) import ")
_BESIDE = Path(__file__).with_name("__pycache__")
_PLAIN = frozenset({bool, int, float, str, bytes})
_SEAL = hashlib.sha256().digest_size


class _Codec(CompileResultCacheImpl):
    def __init__(self) -> None:
        """Numba's would look for a folder."""


def _hash(*parts: bytes) -> str:
    return hashlib.sha256(b"\0".join(parts)).hexdigest()[:12]


@functools.cache
def _source(module: str) -> tuple[bytes, list[str]]:
    """The digest of its file, and the modules that it imports from."""
    with open(str(sys.modules[module].__file__), "rb", buffering=0) as file:
        text = file.read()
    return hashlib.sha256(text).digest(), [name.decode() for name in _IMPORT.findall(b"\n" + text)]


def dependencies(modules: set[str]) -> list[ModuleType]:
    """The modules, and all that they import from their own packages."""
    packages = {module.partition(".")[0] for module in modules}
    seen, waiting = set(modules), list(modules)
    while waiting:
        for name in _source(waiting.pop())[1]:
            if name not in seen and name.partition(".")[0] in packages:
                seen.add(name)
                waiting.append(name)
    return [sys.modules[module] for module in sorted(seen)]


def source_digest(modules: list[ModuleType]) -> str:
    return _hash(*(_source(module.__name__)[0] for module in modules))


def _content(value: Any) -> Any:
    """Code or a constant, without its path and in a form that marshal takes. None for anything else."""
    if value is None or type(value) in _PLAIN:
        return value
    if isinstance(value, tuple):
        return [item if type(item) in _PLAIN else _content(item) for item in value]
    if isinstance(value, CodeType):
        return value.co_code, value.co_names, _content(value.co_consts)
    if isinstance(value, FunctionType):
        captured = [cell.cell_contents for cell in value.__closure__ or () if type(cell.cell_contents) in _PLAIN]
        return _content(value.__code__), _content(value.__defaults__), captured
    if isinstance(value, property):
        return _content(value.fget)
    if isinstance(value, (np.ndarray, np.generic)):
        return value.tobytes()
    return None


def _contents(namespace: Any, module: str) -> list[Any]:
    """Of a module or one of its classes. For a function that it imports, the name of the function's own module."""
    found = []
    for name, value in list(vars(namespace).items()):
        if isinstance(value, type):
            content = _contents(value, module) if value.__module__ == module and value is not namespace else None
        elif callable(value):
            function = getattr(value, "__wrapped__", value)  # as Numba's intrinsics are
            home = getattr(function, "__module__", None)
            content = _content(function) if home == module else home
        else:
            content = None if name.startswith("__") else _content(value)
        if content is not None:
            found.append((name, content))
    return found


@functools.cache
def _loaded(module: ModuleType, identities: tuple[int, ...]) -> tuple[bytes, list[Any]]:
    """Remembered until a name is bound anew. The values are kept too, so that no others can take their identities."""
    dumped = marshal.dumps(_contents(module, module.__name__), 2)  # later formats depend on reference counts
    return hashlib.sha256(dumped).digest(), list(vars(module).values())


def loaded_digest(modules: list[ModuleType]) -> str:
    """Of the modules' functions, classes and constants as they are now, which is what Numba compiles."""
    return _hash(*(_loaded(module, tuple(map(id, vars(module).values())))[0] for module in modules))


@functools.cache
def target() -> str:
    config = numba.config
    cpu = config.CPU_NAME or binding.get_host_cpu_name()
    features = binding.get_host_cpu_features().flatten() if config.CPU_FEATURES is None else config.CPU_FEATURES
    versions = sys.implementation.cache_tag, numba.__version__, llvmlite.__version__, np.__version__
    return repr((binding.get_process_triple(), cpu, features, int(config.OPT), config.BOUNDSCHECK, versions))


def _folders() -> list[Path]:
    if numba.config.CACHE_DIR:
        return [Path(numba.config.CACHE_DIR, "betadraw")]
    return [_BESIDE, Path(AppDirs(appname="numba", appauthor=False).user_cache_dir, "betadraw")]


def _file_name(name: str, key: Any) -> str:
    return f"{name}.{_hash(target().encode(), str(key).encode())}.nbc"


def load(name: str, key: Any, context: Any) -> Any:
    """A folder that cannot be written to, as in a container, is read all the same."""
    for folder in _folders():
        with contextlib.suppress(OSError):
            stored = (folder / _file_name(name, key)).read_bytes()
            if hashlib.sha256(stored[_SEAL:]).digest() == stored[:_SEAL]:
                if numba.__version__.startswith("0.68."):  # here it is tested that the whole compiler can wait
                    rtsys.initialize(context)
                else:
                    context.refresh()
                return _Codec().rebuild(context, pickle.loads(stored[_SEAL:]))
    return None


def _write(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=path.parent) as scratch:
        Path(scratch, path.name).write_bytes(content)
        os.replace(Path(scratch, path.name), path)


def save(name: str, key: Any, compiled: Any) -> Path | None:
    """`name` ends with the digest of the sources. A full disk costs the cache, and not the draw."""
    if compiled.library.has_dynamic_globals:
        return None
    payload = serialize.dumps(_Codec().reduce(compiled))
    for folder in _folders():
        with contextlib.suppress(OSError):
            _write(path := folder / _file_name(name, key), hashlib.sha256(payload).digest() + payload)
            for old in folder.glob(f"{name[:-12]}{'?' * 12}.*.nbc") if folder == _BESIDE else ():
                if not old.name.startswith(name):
                    old.unlink(missing_ok=True)
            return path
    return None
