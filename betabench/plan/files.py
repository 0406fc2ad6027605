"""Finding experiment files, and reading them however they were saved."""

import codecs
import functools
import re
import tomllib
from pathlib import Path
from typing import Any

import msgspec

from betabench.model.declaration import Declaration
from betabench.model.errors import InputError, nearest

_PACKAGE = Path(__file__).parents[1]
# A wheel carries the folder inside the package; a checkout has it beside.
SHIPPED = _PACKAGE / "experiments" if (_PACKAGE / "experiments").is_dir() else _PACKAGE.parent / "experiments"
MAX_BYTES = 1_000_000
_SEARCHED_WIDTH, _SEARCHED_LINES = 200, 200
"""The search for a mistake takes quadratic time in a line, so it keeps near the place of the error."""

_ENCODING_BY_BOM = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_COMMON_MISTAKES = {
    "[“”‘’„«»]": 'it has curly quotes, which TOML does not take; type straight ones, as in "time"',
    r"[^\S \t]|[\u200b-\u200f\u2060\ufeff]": "it has a no-break or invisible space; type an ordinary one",
    r"[–—−]": "it has a typographic dash or minus; type a plain -",
    r"(?<![\w.\"])\.\d": "a number needs a digit before its point in TOML; write 0.5 for .5",
    r"\d\.(?!\d)": "a number needs a digit after its point in TOML; write 5 or 5.0 for 5.",
    r"=\s*\d+[, ]\d{3}\b|\d,0\d\d\b": "a number may not have a separator of thousands; write 10000 or 10_000",
    r"=.*\(": "a list takes square brackets, as in [[2, 5], [2, 10]]",
    r"=(\s*|.*[\[,]\s*)(?!true|false|inf|nan)[^\W\d]\w*\s*($|[,\]:.])": 'text needs quotes, as in measure = "time"',
    r"^\s*\w+\s*:": "a key takes = and not a colon, as in size = 10000",
}
"""What people type that TOML forbids, outside strings and comments."""


@functools.cache
def shipped() -> dict[str, Path]:
    return dict(sorted((path.stem, path) for path in SHIPPED.rglob("*.toml")))


def declaration(path: Path) -> Declaration:
    try:
        return msgspec.convert(read_toml(path), Declaration)
    except msgspec.ValidationError as error:
        raise InputError(f"{path}: {error}") from None


@functools.cache
def declared(name: str) -> Declaration:
    """What the shipped experiment of this name declares."""
    return declaration(shipped()[name]) if name in shipped() else Declaration()


def _group(word: str) -> list[Path]:
    """Those that declare it, and those whose names begin with it."""
    return [
        path
        for name, path in shipped().items()
        if word == "all" or name.startswith(f"{word}-") or word in declared(name).groups
    ]


def locate(argument: str) -> list[Path]:
    """The files that a command-line argument means: a path, a shipped name, or a group of shipped names."""
    if Path(argument).is_file():
        return [Path(argument)]
    name = argument.lower()
    if Path(argument).parent.name == SHIPPED.name:  # shipped files once lay side by side there
        name = Path(argument).stem
    if name in shipped():
        return [shipped()[name]]
    if group := _group(name):
        return group
    closest = nearest(name, shipped())
    raise InputError(f"{argument}: no such file or shipped experiment; the nearest name is {closest!r}")


def _decode(raw: bytes, path: Path) -> str:
    encoding = next((name for mark, name in _ENCODING_BY_BOM.items() if raw.startswith(mark)), "utf-8-sig")
    if encoding == "utf-8-sig" and b"\0" in raw:  # UTF-16 without a mark: ASCII has a zero in every other byte
        encoding = "utf-16-le" if raw[1::2].count(0) > raw[::2].count(0) else "utf-16-be"
    try:
        text = raw.decode(encoding)
    except UnicodeDecodeError as error:
        try:
            text = raw.decode("cp1252" if encoding == "utf-8-sig" else encoding)  # what Windows editors call ANSI
        except UnicodeDecodeError:
            line = raw[: error.start].count(b"\n") + 1
            raise InputError(f"{path}: line {line} is not UTF-8 or UTF-16 text; save the file as UTF-8") from None
    return text.replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff").rstrip("\x1a")


class Written(float):
    """A number with a point, which remembers its spelling: to some readers 10.000 is ten thousand."""

    text: str

    def __new__(cls, text: str) -> "Written":
        number = super().__new__(cls, text)
        number.text = text
        return number


def _bare(text: str) -> str:
    return re.sub(r"""("[^"]*"|'[^']*')|#.*""", lambda found: '""' if found[1] else "", text)


def _near(line: str, column: int) -> str:
    """The line without its strings and comment. Of a long one, only its start and what surrounds the column."""
    bare, middle = _bare(line), len(_bare(line[:column]))
    if len(bare) <= 2 * _SEARCHED_WIDTH:
        return bare
    start = max(0, middle - _SEARCHED_WIDTH // 2)
    # A cut may fall inside a number or a word, and the added 0 keeps that from looking like a mistake.
    head = bare[: min(start, _SEARCHED_WIDTH)] + "0" if start else ""
    return head + bare[start : start + _SEARCHED_WIDTH] + "0"


def _syntax_message(text: str, error: Exception) -> str:
    """An unclosed list or string is reported at a later line than its cause, so earlier ones are searched too."""
    lines, place = text.split("\n"), re.search(r"line (\d+), column (\d+)", str(error))
    last, column = (int(place[1]), int(place[2])) if place else (len(lines), len(lines[-1]))
    for number in range(last, max(0, last - _SEARCHED_LINES), -1):
        bare = _near(lines[number - 1], column if number == last else 0)
        for pattern, advice in _COMMON_MISTAKES.items():
            if re.search(pattern, bare):
                return f"line {number}: {advice}"
    return f"not valid TOML: {str(error)[-300:]}"


def read_toml(path: Path) -> dict[str, Any]:
    try:
        if path.stat().st_size > MAX_BYTES:
            raise InputError(f"{path}: an experiment file may hold at most {MAX_BYTES:,} bytes")
        text = _decode(path.read_bytes(), path)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    try:
        return tomllib.loads(text, parse_float=Written)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: {_syntax_message(text, error)}") from None
