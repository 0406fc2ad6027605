"""Errors that the command line reports without a traceback."""

import difflib
import errno
import traceback
from collections.abc import Iterable
from pathlib import Path

from betabench.model.text import printable

_HARNESS = Path(__file__).parents[1]


class InputError(Exception):
    """Bad usage or input: exit status 2. The message often quotes that input."""

    def __str__(self) -> str:
        return printable(super().__str__())


class GeneratorError(Exception):
    """A generator broke its contract. The message says how, and what to do."""


def is_full_disk(error: OSError) -> bool:
    return error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


def nearest(word: str, valid: Iterable[str]) -> str:
    return difflib.get_close_matches(word.lower()[:200], sorted(valid), n=1, cutoff=0)[0]


def _source_line(error: BaseException) -> str:
    """The innermost line of the code that the harness called, and not of the libraries that that code calls."""
    called: list[traceback.FrameSummary] = []
    for frame in traceback.extract_tb(error.__traceback__):
        if Path(frame.filename).is_relative_to(_HARNESS):
            called.clear()
        elif frame.filename.endswith(".py") and Path(frame.filename).parent.name != "importlib":
            called.append(frame)
    if not called:
        return ""
    home = Path(called[0].filename).parent
    inside = [frame for frame in called if Path(frame.filename).is_relative_to(home)]
    frame = [each for each in inside if "site-packages" not in Path(each.filename).relative_to(home).parts][-1]
    return f" ({Path(frame.filename).name}, line {frame.lineno}, in {frame.name})"


def describe(error: BaseException) -> str:
    """One line with the cause and the place. It names no folder, since it may be stored with the results."""
    if isinstance(error, InputError | GeneratorError):
        return printable(str(error))
    return printable(f"{type(error).__name__}: {' '.join(str(error).split())[:400]}{_source_line(error)}")
