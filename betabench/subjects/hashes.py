"""Hashes of source files, which leave out comments, docstrings and layout."""

import ast
import functools
import hashlib
import importlib.util
import re
from collections.abc import Iterable, Iterator
from pathlib import Path

import betabench
import betadraw
from betabench.model.records import HASH_OF_FILES

_PACKAGES = {package.__name__: Path(str(package.__file__)).parent for package in (betadraw, betabench)}
_R_TOKEN = re.compile(r""""(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|`[^`]*`|#.*|\n|[\w.]+|<<?-|%[^%\n]*%|[<>=!]=|\S""")
_R_CONTINUES = re.compile(r"[-+*/^,=<>&|!~({\[%\n]$")
"""After a token that ends like this, a line break is only layout."""


def short_hash(parts: Iterable[str]) -> str:
    return hashlib.sha256("\0".join(parts).encode(errors="backslashreplace")).hexdigest()[:12]


def code_hash(parts: Iterable[str]) -> str:
    """What a cell stores for its code, given the hashes of its files."""
    return HASH_OF_FILES + short_hash(parts)


def _is_docstring(node: object) -> bool:
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)


def _dump(node: object) -> str:
    """Like ast.dump, but the same in every version of Python, since empty fields come and go and are left out."""
    if isinstance(node, ast.JoinedStr):  # only some versions keep the empty pieces of an f-string
        return "f" + _dump([each for each in node.values if getattr(each, "value", None) != ""])
    if isinstance(node, list):
        return f"[{','.join(_dump(each) for each in node if not _is_docstring(each))}]"
    if not isinstance(node, ast.AST):
        return ascii(node)
    fields = ((name, _dump(value)) for name, value in ast.iter_fields(node) if value is not None)
    return f"{type(node).__name__}({','.join(f'{name}={text}' for name, text in fields if text != '[]')})"


def r_statements(text: str) -> Iterator[list[str]]:
    """The tokens of each top-level statement of R code, without comments."""
    tokens: list[str] = []
    brackets: list[str] = []
    for token in (token for token in _R_TOKEN.findall(text + "\n") if not token.startswith("#")):
        if token == "\n":
            if not tokens or _R_CONTINUES.search(tokens[-1]) or (brackets and brackets[-1] != "{"):
                continue
            if not brackets:
                yield tokens
                tokens = []
                continue
        elif token in "({[":
            brackets.append(token)
        elif token in ")}]" and brackets:
            brackets.pop()
            if tokens[-1] == "\n":
                tokens.pop()
        tokens.append(token)
    if tokens:
        yield tokens


def file_hash(file: Path) -> str:
    """The hash of a Python file's code, or of any other file's bytes."""
    content = file.read_bytes()
    return short_hash([_dump(ast.parse(content))]) if file.suffix == ".py" else hashlib.sha256(content).hexdigest()


@functools.cache
def our_file_hash(file: Path) -> str:
    """The hash of the code in one of our own Python or R files. It is read once in a process."""
    if file.suffix == ".R":
        return short_hash(" ".join(tokens) for tokens in r_statements(file.read_text(encoding="utf-8")))
    return file_hash(file)


def our_file(name: str) -> Path:
    """The path of a file that is named as betadraw/_engines.py is."""
    package, _, rest = name.partition("/")
    return _PACKAGES[package] / rest


def library_files() -> list[Path]:
    """Every source file of betadraw."""
    return sorted(_PACKAGES["betadraw"].rglob("*.py"), key=Path.as_posix)


def imported_names(tree: ast.AST, package: str) -> Iterator[tuple[str, str]]:
    """Each name that an import binds, with the dotted name of what it gets."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from ((each.asname or each.name, each.name) for each in node.names)
        elif isinstance(node, ast.ImportFrom) and (package or not node.level):
            origin = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
            yield from ((each.asname or each.name, f"{origin}.{each.name}") for each in node.names)


@functools.cache
def imports_of(file: Path) -> list[str]:
    """The dotted names that one of our files imports, anywhere in it."""
    return [dotted for _, dotted in imported_names(ast.parse(file.read_bytes()), "")] if file.suffix == ".py" else []


def _module_file(dotted: str) -> Path:
    """The file of one of our modules, or of the module that holds the name."""
    path = our_file(dotted.replace(".", "/"))
    for file in (path / "__init__.py", path.with_suffix(".py")):
        if file.is_file() and path.name.islower():  # some file systems would take HUNG for hung.py
            return file
    return _module_file(dotted.rpartition(".")[0])


def with_imports(module: str, package: str) -> list[Path]:
    """The module's file, and those of the package that it imports, directly or not."""
    files = [_module_file(module)]
    for file in files:
        imported = (_module_file(dotted) for dotted in imports_of(file) if dotted.startswith(f"{package}."))
        files += [each for each in dict.fromkeys(imported) if each not in files]
    return files
