"""A definition as pieces of text that say what it does, and nothing of where it is or what it is called."""

import ast
import copy
import functools
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from betabench.subjects.digest.sources import Definition, bound_names, is_text, modules, resolve, resolve_expression

PROSE = {"label", "summary", "reference", "error"}
_UNREAD_FIELDS = {"annotation", "returns", "type_comment", "ctx", "kind"}
_OUR_DOTTED_NAME = re.compile(r"(betadraw|betabench)\.[\w.]*(:\w*)?")
_PLAIN_BASES = {"abc.ABC"}
"""Any other library's base class may call members that our code never names."""
_COMPREHENSIONS = ast.ListComp | ast.SetComp | ast.DictComp | ast.GeneratorExp


@dataclass(eq=False)
class Piece:
    gate: frozenset[str] = frozenset()
    """It runs only if some code that runs names one of these attributes. With none, it always does."""
    in_library: bool = False
    """The library knows nothing of the harness, so an attribute that it names is never a member of the harness's."""
    text: str = ""
    references: list[Definition] = field(default_factory=list)
    """One for each @ that the text has in place of a name."""
    attributes: set[str] = field(default_factory=set)
    libraries: set[str] = field(default_factory=set)


def _scope(node: ast.AST) -> set[str]:
    if isinstance(node, _COMPREHENSIONS):
        return {name for each in node.generators for name in bound_names(each.target)}
    if not isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef | ast.Lambda):
        return set()
    body = node.body if isinstance(node.body, list) else [node.body]
    names = {each.arg for each in ast.walk(node.args) if isinstance(each, ast.arg)}
    shared = {name for each in ast.walk(node) if isinstance(each, ast.Global) for name in each.names}
    return names.union(*map(bound_names, body)) - shared


def _dump(node: Any, module: str, local: frozenset[str], piece: Piece) -> str:
    """Like ast.dump, but the same in every release of Python: empty fields, which come and go, are left out."""
    if isinstance(node, list):
        return f"[{','.join(_dump(each, module, local, piece) for each in node if not is_text(each))}]"
    if isinstance(node, str) and _OUR_DOTTED_NAME.fullmatch(node):
        return "place"
    if not isinstance(node, ast.AST):
        return repr(node)
    if isinstance(node, ast.Import | ast.ImportFrom):
        return "import"
    if targets := resolve_expression(module, node, local):
        piece.references += [each for each in targets if isinstance(each, Definition)]
        piece.libraries |= {each.partition(".")[0] for each in targets if isinstance(each, str)}
        return "|".join(each if isinstance(each, str) else "@" for each in targets)
    if isinstance(node, ast.Attribute) and not isinstance(node.ctx, ast.Store):
        piece.attributes.add(node.attr)
    elif isinstance(node, ast.Constant) and isinstance(node.value, str):  # getattr may be given it
        piece.attributes.add(node.value)
    inner = local | _scope(node)
    fields = (
        f"{name}={_dump(value, module, local if name in ('args', 'decorator_list') and is_function else inner, piece)}"
        for is_function in [hasattr(node, "body")]
        for name, value in ast.iter_fields(node)
        if name not in _UNREAD_FIELDS and value is not None and value != []
    )
    return f"{type(node).__name__}({','.join(fields)})"


def piece_of(node: Any, module: str, gate: frozenset[str] = frozenset()) -> Piece:
    piece = Piece(gate, module.startswith("betadraw"))
    piece.text = _dump(node, module, frozenset(), piece)
    return piece


def _class_pieces(node: ast.ClassDef, module: str) -> Iterator[Piece]:
    yield piece_of(["class", node.bases, node.keywords, node.decorator_list], module)
    bases = (each.value if isinstance(each, ast.Subscript) else each for each in node.bases)
    foreign = {each for base in bases for each in resolve_expression(module, base) or ["built-in"]}
    called_from_outside = any(isinstance(each, str) for each in foreign - _PLAIN_BASES)
    for member in (member for member in node.body if not is_text(member)):
        names = frozenset(bound_names(member))
        is_operator = any(name.startswith("__") for name in names)
        if not (names and names <= PROSE):
            piece = piece_of(member, module, frozenset() if is_operator or called_from_outside else names)
            if not isinstance(member, ast.FunctionDef):  # a class's own statements name its members bare
                piece.attributes |= {each.id for each in ast.walk(member) if isinstance(each, ast.Name)}
            yield piece


def _makes_a_dataclass(call: ast.Call, module: str) -> bool:
    for target in resolve_expression(module, call.func):
        if isinstance(target, str):
            return target == "dataclasses.replace"
        for statement in modules()[target.module].definitions.get(target.name, ()):
            return any("dataclass" in ast.unparse(each) for each in getattr(statement, "decorator_list", ()))
    return False


def _statement_pieces(statement: ast.stmt, module: str) -> Iterator[Piece]:
    match statement:
        case ast.ClassDef():
            yield from _class_pieces(statement, module)
        case ast.FunctionDef():
            unnamed = copy.copy(statement)
            unnamed.name = ""
            yield piece_of(unnamed, module)
        case ast.Assign([ast.Name()], ast.Call() as call) if _makes_a_dataclass(call, module):
            yield piece_of([call.func, call.args], module)
            for keyword in (keyword for keyword in call.keywords if keyword.arg not in PROSE):
                yield piece_of(keyword, module, frozenset([keyword.arg] if keyword.arg else ()))
        case ast.Assign([ast.Name()], value) | ast.AnnAssign(value=value):
            yield piece_of(value, module)
        case _:
            yield piece_of(statement, module)


@functools.cache
def pieces(definition: Definition) -> list[Piece]:
    module = modules()[definition.module]
    if definition.name in module.untimed:
        return []
    if definition.name:
        statements = module.definitions[definition.name]
        return [piece for each in statements for piece in _statement_pieces(each, definition.module)]
    members = []  # of a module that is passed round as a value
    for name in sorted({*module.definitions, *module.imports}):
        references = [each for each in resolve(definition.module, name) if isinstance(each, Definition)]
        members.append(Piece(frozenset([name]), in_library=True, text=name, references=references))
    return members
