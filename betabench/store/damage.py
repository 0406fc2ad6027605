"""Naming a result file that cannot be trusted."""

import contextlib
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path

from betabench.model.text import printable_line

Warn = Callable[[str], None]
_SIGNS = (OSError, EOFError, zlib.error, ValueError, LookupError, TypeError, AttributeError)


class DamagedError(Exception):
    """A result file cannot be read, or does not belong where it is; the message names it."""

    def __init__(self, message: str) -> None:
        super().__init__(printable_line(message))


def _cause(error: Exception) -> str:
    if isinstance(error, OSError) and error.strerror:
        return error.strerror
    if isinstance(error, KeyError):
        return f"it lacks {error}"
    return str(error)[:300]


@contextlib.contextmanager
def reading(path: Path) -> Iterator[Path]:
    try:
        yield path
    except (*_SIGNS, RecursionError, OverflowError) as error:
        raise DamagedError(f"{path} is damaged or missing ({_cause(error)})") from None
