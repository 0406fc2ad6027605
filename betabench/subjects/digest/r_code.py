"""The digest of R code: its top-level definitions, as far as they are reached, without comments or layout."""

import functools
import re
from collections.abc import Iterator
from pathlib import Path

from betabench.subjects.digest.reach import short_hash

_TOKEN = re.compile(r""""(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|`[^`]*`|#.*|\n|[\w.]+|<<?-|%[^%\n]*%|[<>=!]=|\S""")
_CONTINUES = re.compile(r"[-+*/^,=<>&|!~({\[%\n]$")
"""After a token that ends like this, a line break is only layout."""


def statements(text: str) -> Iterator[list[str]]:
    tokens: list[str] = []
    brackets: list[str] = []
    for token in (token for token in _TOKEN.findall(text + "\n") if not token.startswith("#")):
        if token == "\n":
            if not tokens or _CONTINUES.search(tokens[-1]) or (brackets and brackets[-1] != "{"):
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


@functools.cache
def r_digest(scripts: tuple[Path, ...], roots: tuple[str, ...] | None) -> str:
    """Of the named functions (None names all), of every statement that defines nothing, and of all that those name."""
    defined: dict[str, list[list[str]]] = {}
    for tokens in (each for path in scripts for each in statements(path.read_text(encoding="utf-8"))):
        defined.setdefault(tokens[0] if tokens[1:2] == ["<-"] else "", []).append(tokens)
    names = list(defined) if roots is None else ["", *roots]
    for name in names:
        mentioned = {token.strip("\"'") for tokens in defined.get(name, ()) for token in tokens}
        names += sorted((mentioned & defined.keys()) - {*names})
    return short_hash(" ".join(tokens) for name in sorted(names) for tokens in defined.get(name, ()))
