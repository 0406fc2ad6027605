"""What a user's function depends on: their modules, the shared libraries that those load, and installed packages."""

import ast
import contextlib
import hashlib
import importlib.metadata
import importlib.util
import re
import sys
from dataclasses import dataclass, field
from pathlib import Path

import psutil

import betadraw
from betabench.model.records import UNKNOWN
from betabench.subjects.base import installed_version
from betabench.subjects.digest.reach import reached_code, short_hash
from betabench.subjects.digest.sources import imported_names, is_text
from betabench.subjects.user.loading import load_module
from betadraw import harness

SHARED_LIBRARY = re.compile(r"\.(so(\.[\d.]+)?|dylib|dll|pyd)$", re.IGNORECASE)
_LOADERS = {"CDLL", "PyDLL", "WinDLL", "cdll", "windll", "LoadLibrary", "load_library", "dlopen"}
_STARTERS = {"subprocess", "system", "popen"}


@dataclass
class Sources:
    texts: dict[Path, str] = field(default_factory=dict)
    packages: dict[Path, str] = field(default_factory=dict)
    betadraw: str = ""
    libraries: dict[str, str] = field(default_factory=dict)
    complete: bool = True
    """False if it may run code that importing it did not bring to light."""

    @property
    def digest(self) -> str:
        return short_hash(sorted(filter(None, [*self.texts.values(), self.betadraw]))) if self.complete else UNKNOWN


def file_text(file: Path) -> str:
    """A module's code, without comments, docstrings or layout; of any other file, a hash."""
    if file.suffix != ".py":
        return hashlib.sha256(file.read_bytes()).hexdigest()
    tree = ast.parse(file.read_bytes())
    for node in ast.walk(tree):
        if isinstance(body := getattr(node, "body", None), list):
            body[:] = [statement for statement in body if not is_text(statement)] or [ast.Pass()]
    return ast.unparse(tree)


def shared_libraries() -> set[Path] | None:
    """Those that this process has loaded, but for installed packages'. None where the system does not say."""
    try:
        paths = {Path(each.path) for each in psutil.Process().memory_maps()}
    except (AttributeError, OSError, psutil.Error):
        return None
    installed = {"site-packages", "dist-packages", "lib-dynload", "DLLs"}
    return {path for path in paths if SHARED_LIBRARY.search(path.name) and installed.isdisjoint(path.parts)}


def _library_digest() -> str:
    """It may call any method, in any way."""
    roots = [f"betadraw:{name}" for name in betadraw.__all__] + [harness.location(name) for name in harness.names()]
    return reached_code(tuple(roots), tuple(dir(betadraw.Sampler))).digest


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
    found = Sources({path: file_text(path) for path in loaded if not path.is_relative_to(sys.base_prefix)})
    distributions, waiting = importlib.metadata.packages_distributions(), [root]
    while waiting:
        package = (imported := waiting.pop()).partition(".")[0]
        own = package == root.partition(".")[0] or package not in (*sys.stdlib_module_names, *distributions)
        if package == "betadraw":
            found.betadraw = _library_digest()
        elif not own:
            found.libraries |= {each.lower(): installed_version(each) for each in distributions.get(package, [])}
        elif imported:
            waiting.append(imported.rpartition(".")[0])
            if (location := _location(imported)) and (file := location[0]) not in found.packages:
                found.texts[file], found.packages[file] = file_text(file), location[1]
                tree = ast.parse(file.read_bytes() if file.suffix == ".py" else "")
                waiting += [dotted for _, dotted in imported_names(tree, location[1])]
                found.complete &= not _hides_code(tree, bool(loaded))
    return found
