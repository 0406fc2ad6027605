"""Checksums of a run's files. They are of what a file says, so that saving it in another way does no harm."""

import hashlib
import json
from typing import Any


def checksum(content: bytes) -> str:
    """Of a file's content, once unzipped."""
    return hashlib.sha256(content).hexdigest()[:20]


def header_checksum(stored: dict[str, Any]) -> str:
    """Of all that run.json holds but this checksum, whatever its layout, order of keys and spelling of numbers."""
    others = {name: value for name, value in stored["checksums"].items() if name != "run.json"}
    with_floats = json.loads(json.dumps(stored | {"checksums": others}), parse_int=float)
    return checksum(json.dumps(with_floats, sort_keys=True).encode())
