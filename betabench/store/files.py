"""Whole files or none."""

import gzip
import hashlib
import json
import os
import re
from pathlib import Path
from typing import Any

from betabench.model.text import printable_line

_RESERVED = re.compile(r"con|prn|aux|nul|(com|lpt)\d")
_SUSPECT_ESCAPE = re.compile(rb"\\(?:[bfnrt]|u(?:00[01789]|202|206|d[89a-f]|fff))", re.IGNORECASE)


def slug(name: str) -> str:
    """A file name that is safe on every system, and differs for different names."""
    plain = "-".join(re.findall(r"[a-z0-9]+", name.lower()))[:60]
    if plain and plain == name and not _RESERVED.fullmatch(plain):
        return plain
    return f"{plain or 'x'}-{hashlib.sha256(name.encode(errors='replace')).hexdigest()[:6]}"


def write_bytes(path: Path, content: bytes, scratch: Path | None = None) -> None:
    """Write beside the target, or in `scratch`, and rename only when all of it is on disk."""
    temporary = (scratch or path.parent) / f".{path.name}.tmp"
    try:
        with temporary.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        temporary.replace(path)
    finally:
        temporary.unlink(missing_ok=True)


def write_content(path: Path, content: bytes, scratch: Path | None = None) -> None:
    """Like `write_bytes`, but zipped if the name ends in .gz."""
    write_bytes(path, gzip.compress(content, mtime=0) if path.suffix == ".gz" else content, scratch)


def write_json(path: Path, value: Any, scratch: Path | None = None) -> None:
    text = json.dumps(value, separators=(",", ":")) if path.suffix == ".gz" else json.dumps(value, indent=1) + "\n"
    write_content(path, text.encode(), scratch)


def unzipped(path: Path) -> bytes:
    raw = path.read_bytes()
    return gzip.decompress(raw) if path.suffix == ".gz" else raw


def read_json(path: Path) -> Any:
    return json.loads(unzipped(path))


def with_printable_text(value: Any) -> Any:
    """Any JSON value, with each of its keys and strings made safe to show."""
    if isinstance(value, dict):
        return {printable_line(key): with_printable_text(item) for key, item in value.items()}
    if isinstance(value, list):
        return [with_printable_text(item) for item in value]
    return printable_line(value) if isinstance(value, str) else value


def printable_json(content: bytes) -> bytes:
    """The same for a whole file. Few hold such text, and the rest are not parsed for it."""
    if content.isascii() and b"\x7f" not in content and not _SUSPECT_ESCAPE.search(content):
        return content
    return json.dumps(with_printable_text(json.loads(content))).encode()
