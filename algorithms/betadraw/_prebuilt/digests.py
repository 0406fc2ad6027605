"""Hashes of the package's files. Every import of betadraw takes them, so this does without pathlib."""

import hashlib
import os

_PACKAGE = os.path.dirname(os.path.dirname(__file__))


def digest(name: str) -> str | None:
    """A file's hash, whatever its line endings. None if it is not there, as in a program that was frozen."""
    try:
        with open(f"{_PACKAGE}/{name}", "rb", buffering=0) as file:
            content = file.read()
    except OSError:
        return None
    return hashlib.sha256(content.replace(b"\r\n", b"\n") if b"\r" in content else content).hexdigest()[:16]
