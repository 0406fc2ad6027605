"""Our own source, read without importing it: what each module defines, and what each name in it stands for."""

import ast
import functools
import importlib.util
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import betabench
import betadraw

_PACKAGES = {package.__name__: Path(str(package.__file__)).parent for package in (betadraw, betabench)}
_UNTIMED = "__untimed__"
"""A module lists under this name its definitions that only find or store code, before any timing."""


class Definition(NamedTuple):
    module: str
    name: str
    """Empty for the module itself."""


Target = Definition | str
"""Ours, or the dotted name of something in another library."""


@dataclass
class Module:
    definitions: dict[str, list[ast.stmt]] = field(default_factory=lambda: defaultdict(list))
    imports: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))
    effects: list[ast.stmt] = field(default_factory=list)
    """The statements that do something on import besides binding a name."""
    untimed: tuple[str, ...] = ()


def is_text(statement: ast.AST) -> bool:
    return isinstance(statement, ast.Expr) and isinstance(statement.value, ast.Constant)


def bound_names(statement: ast.AST) -> Iterator[str]:
    """The names that it binds in its own scope, imports aside."""
    if isinstance(statement, ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef):
        yield statement.name
    elif isinstance(statement, ast.Name) and isinstance(statement.ctx, ast.Store):
        yield statement.id
    elif not isinstance(statement, ast.Lambda | ast.comprehension):
        for child in ast.iter_child_nodes(statement):
            yield from bound_names(child)


def _only_binds(statement: ast.stmt) -> bool:
    if isinstance(statement, ast.Assign):
        return all(isinstance(target, ast.Name | ast.Tuple) for target in statement.targets)
    return isinstance(statement, ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef | ast.AnnAssign)


def _never_runs(statement: ast.stmt) -> bool:
    return isinstance(statement, ast.If) and ast.unparse(statement.test) in ("TYPE_CHECKING", "__name__ == '__main__'")


def imported_names(tree: ast.AST, package: str) -> Iterator[tuple[str, str]]:
    """Each name that an import binds, with the dotted name of what it gets."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from ((each.asname or each.name, each.name) for each in node.names)
        elif isinstance(node, ast.ImportFrom) and (package or not node.level):
            origin = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
            yield from ((each.asname or each.name, f"{origin}.{each.name}") for each in node.names)


def _read(path: Path, package: str) -> Module:
    tree, module = ast.parse(path.read_bytes()), Module()
    for alias, dotted in imported_names(tree, package):
        top = alias.partition(".")[0]
        module.imports[top].append(dotted if top == alias else top)
    for statement in tree.body:
        if isinstance(statement, ast.Import | ast.ImportFrom) or is_text(statement) or _never_runs(statement):
            continue
        for name in bound_names(statement):
            module.definitions[name].append(statement)
            if name == _UNTIMED and isinstance(statement, ast.Assign):
                module.untimed = ast.literal_eval(statement.value)
        if not _only_binds(statement):
            module.effects.append(statement)
    return module


@functools.cache
def modules() -> dict[str, Module]:
    found = {}
    for package, root in _PACKAGES.items():
        for path in sorted(root.rglob("*.py")):
            folder = ".".join((package, *path.relative_to(root).parent.parts))
            found[folder if path.stem == "__init__" else f"{folder}.{path.stem}"] = _read(path, folder)
    return found


def _follow(dotted: str) -> list[Target]:
    if dotted in modules():
        return [Definition(dotted, "")]
    module, _, name = dotted.rpartition(".")
    return resolve(module, name) if module in modules() else [dotted]


def resolve(module: str, name: str) -> list[Target]:
    """What a global name stands for, through any chain of imports. It is nothing for a built-in."""
    found = modules()[module]
    targets: list[Target] = [Definition(module, name)] if name in found.definitions else []
    for dotted in dict.fromkeys(found.imports.get(name, ())):
        targets += _follow(dotted)
    if not targets and f"{module}.{name}" in modules():
        return [Definition(f"{module}.{name}", "")]
    return targets


def resolve_expression(module: str, node: ast.AST, local: frozenset[str] = frozenset()) -> list[Target]:
    """Likewise for a name or a module's attribute, so that `tables.build` and an imported `build` are one thing."""
    if isinstance(node, ast.Name) and node.id not in local:
        return resolve(module, node.id)
    if not isinstance(node, ast.Attribute):
        return []
    targets: list[Target] = []
    for owner in resolve_expression(module, node.value, local):
        if isinstance(owner, str):
            targets.append(f"{owner}.{node.attr}")
        elif not owner.name:
            targets += resolve(owner.module, node.attr) + resolve(owner.module, "__getattr__")
    return targets
