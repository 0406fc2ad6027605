"""Compiled kernels on disk. The cache is never stale and never required, and a damaged file is only a miss.

Numba's own cache notices a change in one file only, trusts a damaged one, and lets two CPUs overwrite each other's
entries. Here each kernel has a file of its own, named after all its sources and after the CPU that it is for.
"""

import contextlib
import functools
import hashlib
import os
import pickle
import re
import sys
import tempfile
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np
from llvmlite import binding
from numba.core import serialize
from numba.core.caching import CompileResultCacheImpl
from numba.core.runtime import rtsys
from numba.misc.appdirs import AppDirs

__untimed__ = ("load", "save", "source_digest")

_IMPORT = re.compile(rb"^from ([\w.]+) import ", re.MULTILINE)
_BESIDE = Path(__file__).with_name("__pycache__")
_SEAL = hashlib.sha256().digest_size


class _Codec(CompileResultCacheImpl):
    def __init__(self) -> None:
        """Numba's would look for a folder."""


def _hash(*parts: bytes) -> str:
    return hashlib.sha256(b"\0".join(parts)).hexdigest()[:12]


@functools.cache
def _source(module: str) -> bytes:
    return Path(str(sys.modules[module].__file__)).read_bytes()


def source_digest(modules: set[str]) -> str:
    """Of the modules, and all that they import from their own packages."""
    packages = {module.partition(".")[0] for module in modules}
    seen: set[str] = set()
    while modules - seen:
        module = (modules - seen).pop()
        seen.add(module)
        imported = (name.decode() for name in _IMPORT.findall(_source(module)))
        modules = modules | {name for name in imported if name.partition(".")[0] in packages}
    return _hash(*map(_source, sorted(seen)))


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


def _file_name(name: str, arguments: Any) -> str:
    return f"{name}.{_hash(target().encode(), str(arguments).encode())}.nbc"


def load(name: str, arguments: Any, context: Any) -> Any:
    """A folder that cannot be written to, as in a container, is read all the same."""
    for folder in _folders():
        with contextlib.suppress(OSError):
            stored = (folder / _file_name(name, arguments)).read_bytes()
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


def save(name: str, arguments: Any, compiled: Any) -> Path | None:
    """`name` ends with the digest of the sources. A full disk costs the cache, and not the draw."""
    if compiled.library.has_dynamic_globals:
        return None
    payload = serialize.dumps(_Codec().reduce(compiled))
    for folder in _folders():
        with contextlib.suppress(OSError):
            _write(path := folder / _file_name(name, arguments), hashlib.sha256(payload).digest() + payload)
            for old in folder.glob(f"{name[:-12]}{'?' * 12}.*.nbc") if folder == _BESIDE else ():
                if not old.name.startswith(name):
                    old.unlink(missing_ok=True)
            return path
    return None
