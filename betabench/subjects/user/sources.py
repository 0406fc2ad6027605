"""What a user's function depends on: their modules, the shared libraries that those load, and installed packages."""

import ast
import contextlib
import importlib.metadata
import importlib.util
import re
import sys
from dataclasses import dataclass, field
from pathlib import Path

import psutil

from betabench.model.records import UNKNOWN
from betabench.subjects.base import installed_version
from betabench.subjects.hashes import code_hash, file_hash, imported_names, library_files, our_file_hash, short_hash
from betabench.subjects.user.loading import load_module

SHARED_LIBRARY = re.compile(r"\.(so(\.[\d.]+)?|dylib|dll|pyd)$", re.IGNORECASE)
_LOADERS = {"CDLL", "PyDLL", "WinDLL", "cdll", "windll", "LoadLibrary", "load_library", "dlopen"}
_STARTERS = {"subprocess", "system", "popen"}


@dataclass
class Sources:
    hashes: dict[Path, str] = field(default_factory=dict)
    packages: dict[Path, str] = field(default_factory=dict)
    betadraw: str = ""
    libraries: dict[str, str] = field(default_factory=dict)
    complete: bool = True
    """False if it may run code that importing it did not bring to light."""

    def code(self, function: str) -> str:
        """The hash of the function's name and of these files, in the order in which they were met."""
        return code_hash([function, *self.hashes.values(), self.betadraw]) if self.complete else UNKNOWN


def shared_libraries() -> set[Path] | None:
    """Those that this process has loaded, but for installed packages'. None where the system does not say."""
    try:
        paths = {Path(each.path) for each in psutil.Process().memory_maps()}
    except (AttributeError, OSError, psutil.Error):
        return None
    installed = {"site-packages", "dist-packages", "lib-dynload", "DLLs"}
    return {path for path in paths if SHARED_LIBRARY.search(path.name) and installed.isdisjoint(path.parts)}


def _words(tree: ast.AST) -> set[str]:
    return {str(getattr(node, key, "")) for node in ast.walk(tree) for key in ("id", "attr", "name", "module")}


def _hides_code(tree: ast.Module, libraries_seen: bool) -> bool:
    """A library that is loaded within a function may not have been loaded yet, and a program never is."""
    functions = [node for node in ast.walk(tree) if isinstance(node, ast.FunctionDef | ast.Lambda)]
    return any(_words(each) & _LOADERS for each in (functions if libraries_seen else [tree])) or bool(
        _words(tree) & _STARTERS
    )


def _location(imported: str) -> tuple[Path, str] | None:
    """A module's file and its package, even if only a later call would import it."""
    with contextlib.suppress(ImportError, AttributeError, ValueError):
        if (spec := importlib.util.find_spec(imported)) and spec.origin and spec.has_location:
            return Path(spec.origin), spec.parent or ""
    return None


def sources_of(name: str) -> Sources:
    """In a worker that has not imported the function yet."""
    before = shared_libraries()
    root = load_module(name).__name__
    loaded = (shared_libraries() or set()) - (before or set())
    found = Sources({path: file_hash(path) for path in sorted(loaded) if not path.is_relative_to(sys.base_prefix)})
    distributions, waiting = importlib.metadata.packages_distributions(), [root]
    while waiting:
        package = (imported := waiting.pop()).partition(".")[0]
        own = package == root.partition(".")[0] or package not in (*sys.stdlib_module_names, *distributions)
        if package == "betadraw":
            found.betadraw = short_hash(map(our_file_hash, library_files()))
        elif not own:
            found.libraries |= {each.lower(): installed_version(each) for each in distributions.get(package, [])}
        elif imported:
            waiting.append(imported.rpartition(".")[0])
            if (location := _location(imported)) and (file := location[0]) not in found.packages:
                found.hashes[file], found.packages[file] = file_hash(file), location[1]
                tree = ast.parse(file.read_bytes() if file.suffix == ".py" else "")
                waiting += [dotted for _, dotted in imported_names(tree, location[1])]
                found.complete &= not _hides_code(tree, bool(loaded))
    return found
