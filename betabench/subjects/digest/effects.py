"""Code that takes effect on import, so that it can change a time though nothing names it."""

import ast
import functools
from collections import defaultdict
from collections.abc import Iterator

from betabench.subjects.digest.pieces import Piece, piece_of, pieces
from betabench.subjects.digest.sources import Definition, Target, modules, resolve_expression

_ADDING_METHODS = {"add", "append", "extend", "insert", "register", "setdefault", "update"}


def _altered(module: str, code: ast.AST) -> Iterator[Target]:
    """The globals that the code adds to, or sets a part of."""
    for node in ast.walk(code):
        match node:
            case ast.Subscript(owner, ctx=ast.Store()) | ast.Attribute(owner, ctx=ast.Store()) | ast.AugAssign(owner):
                yield from resolve_expression(module, owner)
            case ast.Attribute(owner, name) if name in _ADDING_METHODS:
                yield from resolve_expression(module, owner)


def _registered_with(module: str, decorator: ast.expr) -> Iterator[Target]:
    """As in `@overload(f)`, `@f.register`, or a decorator of ours that fills a table."""
    if isinstance(decorator, ast.Call):
        for argument in decorator.args:
            yield from resolve_expression(module, argument)
        decorator = decorator.func
    if isinstance(decorator, ast.Attribute):
        owners = resolve_expression(module, decorator.value)
        yield from (each for each in owners if isinstance(each, Definition) and each.name)
    for target in resolve_expression(module, decorator):
        if isinstance(target, Definition):
            for statement in modules()[target.module].definitions.get(target.name, ()):
                yield from _altered(target.module, statement)


@functools.cache
def effects() -> dict[Definition | str, list[Piece]]:
    """By the definition that they act on. Those that act on none of ours come under their whole package's name."""
    found: dict[Definition | str, list[Piece]] = defaultdict(list)

    def attach(module: str, targets: list[Target], attached: list[Piece]) -> None:
        for target in dict.fromkeys(targets):
            is_ours = isinstance(target, Definition) and target.name
            found[target if is_ours else module.partition(".")[0]] += attached

    for name, module in modules().items():
        for statement in module.effects:
            attach(name, list(_altered(name, statement)) or [""], [piece_of(statement, name)])
        for defined, statements in module.definitions.items():
            decorators = [each for statement in statements for each in getattr(statement, "decorator_list", ())]
            if targets := [target for each in decorators for target in _registered_with(name, each)]:
                attach(name, targets, pieces(Definition(name, defined)))
    return dict(found)
