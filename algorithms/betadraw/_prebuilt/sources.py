"""The files from which the extension module is built."""

from pathlib import Path

PACKAGE = Path(__file__).parents[1]
_GENERATORS = ("_prebuilt/emit.py", "_prebuilt/headers.py", "_prebuilt/signatures.py")
_PATTERNS = ("_auto/**/*.py", "_prebuilt/*.[ch]", *_GENERATORS, "_jit.py", "_special.py")


def source_files() -> list[str]:
    """Their paths within the package."""
    return sorted(path.relative_to(PACKAGE).as_posix() for pattern in _PATTERNS for path in PACKAGE.glob(pattern))
