"""Whole files or none."""

import gzip
import hashlib
import json
import os
import re
from pathlib import Path
from typing import Any

_RESERVED = re.compile(r"con|prn|aux|nul|(com|lpt)\d")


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


def write_json(path: Path, value: Any, scratch: Path | None = None) -> None:
    if path.suffix == ".gz":
        write_bytes(path, gzip.compress(json.dumps(value, separators=(",", ":")).encode(), mtime=0), scratch)
    else:
        write_bytes(path, json.dumps(value, indent=1).encode() + b"\n", scratch)


def read_json(path: Path) -> Any:
    raw = path.read_bytes()
    return json.loads(gzip.decompress(raw) if path.suffix == ".gz" else raw)
