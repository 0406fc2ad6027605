"""Which code a machine has.

This file is sent to the workers as text, so that it runs on any Python, and where betabench is missing or is another
version. So it imports only the standard library.
"""

import hashlib
import importlib.util
from pathlib import Path

_CODE = (".py", ".R")


def code_digest() -> str:
    """Empty if betabench is not installed."""
    total = hashlib.sha256()
    for package in ("betadraw", "betabench"):
        if not ((spec := importlib.util.find_spec(package)) and spec.origin):
            return ""
        root = Path(spec.origin).parent
        for name in sorted(path.relative_to(root).as_posix() for path in root.rglob("*") if path.suffix in _CODE):
            total.update(name.encode() + (root / name).read_bytes().replace(b"\r\n", b"\n"))
    return total.hexdigest()[:12]
