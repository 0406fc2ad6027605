"""Finding experiment files, and reading them however they were saved."""

import codecs
import tomllib
from pathlib import Path
from typing import Any

from betabench.errors import InputError, nearest

_PACKAGE = Path(__file__).parents[1]
# A wheel carries the folder inside the package; a checkout has it beside.
SHIPPED = _PACKAGE / "experiments" if (_PACKAGE / "experiments").is_dir() else _PACKAGE.parent / "experiments"
MAX_BYTES = 1_000_000

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]


def shipped() -> dict[str, Path]:
    return {path.stem: path for path in sorted(SHIPPED.glob("*.toml"))}


def _group(word: str) -> list[Path]:
    prefixes = {"all": ("",), "paper": ("table",), "default": ("table", "peers-short")}.get(word, (f"{word}-",))
    return [path for name, path in shipped().items() if name.startswith(prefixes)]


def locate(argument: str) -> list[Path]:
    """The files that a command-line argument means: a path, a shipped name, or a group of shipped names."""
    if Path(argument).is_file():
        return [Path(argument)]
    name = argument.lower()
    if name in shipped():
        return [shipped()[name]]
    if group := _group(name):
        return group
    raise InputError(
        f"{argument}: no such file or shipped experiment; the nearest name is {nearest(name, shipped())!r}"
    )


def _decode(raw: bytes, path: Path) -> str:
    encoding = next((name for mark, name in _MARKS if raw.startswith(mark)), "utf-8-sig")
    if encoding == "utf-8-sig" and b"\0" in raw:  # UTF-16 without a mark: ASCII has a zero in every other byte
        encoding = "utf-16-le" if raw[1::2].count(0) > raw[::2].count(0) else "utf-16-be"
    try:
        text = raw.decode(encoding)
    except UnicodeDecodeError as error:
        line = raw[: error.start].count(b"\n") + 1
        raise InputError(f"{path}: line {line} is not UTF-8 or UTF-16 text; save the file as UTF-8") from None
    return text.replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff").rstrip("\x1a")


def read_toml(path: Path) -> dict[str, Any]:
    try:
        if path.stat().st_size > MAX_BYTES:
            raise InputError(f"{path}: an experiment file may hold at most {MAX_BYTES:,} bytes")
        return tomllib.loads(_decode(path.read_bytes(), path))
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: not valid TOML: {error}") from None
