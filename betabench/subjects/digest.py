"""A digest of the code that something runs, read from the source without importing it.

Comments, docstrings, annotations and layout do not count, and neither does code that cannot be reached. A member of a
class, a module or a declaration is taken to be reached once any reached code names an attribute spelled like it.
"""

import ast
import functools
import hashlib
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import betabench
import betadraw

_PACKAGES = {package.__name__: Path(str(package.__file__)).parent for package in (betadraw, betabench)}
_NOT_TIMED = {"betadraw._registry", "betadraw._cache"}
"""These find code and store it, before any timing."""
_PROSE = {"label", "summary", "reference", "error"}


@dataclass(frozen=True)
class Code:
    digest: str
    libraries: frozenset[str]
    """The other packages that it names."""


class _Stripper(ast.NodeTransformer):
    def visit_Expr(self, node: ast.Expr) -> Any:
        return None if isinstance(node.value, ast.Constant) else self.generic_visit(node)

    def generic_visit(self, node: ast.AST) -> Any:
        for name in ("annotation", "returns"):
            if hasattr(node, name):
                setattr(node, name, None)
        return super().generic_visit(node)


def parse(source: bytes) -> ast.Module:
    """The syntax tree without docstrings and annotations."""
    tree: ast.Module = _Stripper().visit(ast.parse(source))
    return tree


def canonical(node: Any) -> str:
    """Like ast.dump, but the same in every release of Python: empty fields, which come and go, are left out."""
    if isinstance(node, list):
        return f"[{','.join(map(canonical, node))}]"
    if not isinstance(node, ast.AST):
        return repr(node)
    fields = (f"{name}={canonical(value)}" for name, value in ast.iter_fields(node) if value not in (None, []))
    return f"{type(node).__name__}({','.join(fields)})"


def short_hash(parts: list[str]) -> str:
    return hashlib.sha256("\0".join(parts).encode(errors="backslashreplace")).hexdigest()[:12]


def _defined(statement: ast.stmt) -> list[str]:
    if isinstance(statement, ast.FunctionDef | ast.ClassDef):
        return [statement.name]
    if isinstance(statement, ast.Assign | ast.AnnAssign):
        targets = statement.targets if isinstance(statement, ast.Assign) else [statement.target]
        return [node.id for target in targets for node in ast.walk(target) if isinstance(node, ast.Name)]
    return []


@dataclass
class _Module:
    definitions: dict[str, ast.stmt] = field(default_factory=dict)
    imports: dict[str, tuple[str, str]] = field(default_factory=dict)
    effects: list[ast.stmt] = field(default_factory=list)
    """Calls made on import, such as those that teach Numba an operator."""


@functools.cache
def _module(name: str) -> _Module | None:
    package, *parts = name.split(".")
    base = _PACKAGES[package].joinpath(*parts)
    path = next((path for path in (base / "__init__.py", base.with_suffix(".py")) if path.is_file()), None)
    if path is None:
        return None
    tree, module = parse(path.read_bytes()), _Module()
    for statement in tree.body:
        module.definitions |= dict.fromkeys(_defined(statement), statement)
        module.effects += [statement] * isinstance(statement, ast.Expr)
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom):
            module.imports |= {each.asname or each.name: (node.module or "", each.name) for each in node.names}
        elif isinstance(node, ast.Import):
            module.imports |= {each.asname or each.name: (each.name, "") for each in node.names}
    return module


@functools.cache
def _contents(node: ast.AST) -> tuple[str, set[str], set[str]]:
    """Its text, the names that it uses, and the attributes."""
    inner = list(ast.walk(node))
    names = {each.id for each in inner if isinstance(each, ast.Name)}
    return canonical(node), names, {each.attr for each in inner if isinstance(each, ast.Attribute)}


class _Walk:
    def __init__(self, attributes: tuple[str, ...]) -> None:
        self.texts: set[str] = set()
        self.libraries: set[str] = set()
        self._attributes = set(attributes)
        self._reached: set[tuple[str, str]] = set()
        self._waiting: dict[str, list[tuple[str, ast.AST | str]]] = defaultdict(list)

    def _member(self, attribute: str, module: str, member: ast.AST | str) -> None:
        if attribute not in self._attributes and not attribute.endswith("init__"):
            self._waiting[attribute].append((module, member))
        elif isinstance(member, str):
            self.reach(module, member)
        else:
            self._include(module, member)

    def _include(self, module: str, node: ast.AST) -> None:
        text, names, attributes = _contents(node)
        self.texts.add(text)
        for name in names:
            self.reach(module, name)
        for attribute in attributes - self._attributes:
            self._attributes.add(attribute)
            for waiting in self._waiting.pop(attribute, []):
                self._member(attribute, *waiting)

    def _definition(self, module: str, node: ast.stmt) -> None:
        call = node.value if isinstance(node, ast.Assign) else None
        if isinstance(node, ast.ClassDef):
            for part in (*node.bases, *node.decorator_list):
                self._include(module, part)
            for member in node.body:
                for name in _defined(member):
                    self._member(name, module, member)
        elif isinstance(call, ast.Call) and any(keyword.arg == "name" for keyword in call.keywords):
            for given in (call.func, *call.args, *(each for each in call.keywords if each.arg is None)):
                self._include(module, given)
            for keyword in call.keywords:
                if keyword.arg and keyword.arg not in _PROSE:
                    self._member(keyword.arg, module, keyword)
        else:
            self._include(module, node)

    def reach(self, module: str, name: str) -> None:
        """An empty name stands for the module itself."""
        if (module, name) in self._reached or module in _NOT_TIMED:
            return
        self._reached.add((module, name))
        if (package := module.partition(".")[0]) not in _PACKAGES:
            self.libraries.add(package)
        elif (found := _module(module)) is None:
            return
        elif not name:
            for member in (*found.definitions, *found.imports):
                self._member(member, module, member)
        elif name in found.definitions:
            self._definition(module, found.definitions[name])
            for effect in found.effects:
                self._include(module, effect)
        elif name in found.imports:
            origin, original = found.imports[name]
            self.reach(origin, original)
            if original and origin.partition(".")[0] in _PACKAGES:
                self.reach(f"{origin}.{original}", "")  # it may be a module


@functools.cache
def reached_code(roots: tuple[str, ...], attributes: tuple[str, ...] = ()) -> Code:
    """The code reached from each module:name, when these attributes of it are called."""
    walk = _Walk(attributes)
    for root in roots:
        module, _, name = root.partition(":")
        walk.reach(module, name)
    return Code(short_hash(sorted(walk.texts)), frozenset(walk.libraries))
