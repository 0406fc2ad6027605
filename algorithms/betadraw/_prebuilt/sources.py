"""The files from which the extension module is built."""

import hashlib
import os
from pathlib import Path

PACKAGE = Path(__file__).parents[1]
_PATTERNS = ("_auto/**/*.py", "_prebuilt/*.[ch]", "_prebuilt/emit.py", "_jit.py", "_special.py")


def source_files() -> list[str]:
    """Their paths within the package."""
    return sorted(path.relative_to(PACKAGE).as_posix() for pattern in _PATTERNS for path in PACKAGE.glob(pattern))


def digest(name: str) -> str | None:
    """A file's hash, whatever its line endings. None if it is not there, as in a program that was frozen."""
    try:
        with open(os.path.join(PACKAGE, name), "rb", buffering=0) as file:
            return hashlib.sha256(file.read().replace(b"\r\n", b"\n")).hexdigest()[:16]
    except OSError:
        return None
