"""A program that prints its values. It is verified and never timed."""

import contextlib
import functools
import os
import shlex
import shutil
import signal
import subprocess
import threading
from typing import IO

import numpy as np
import psutil

from betabench.model.errors import GeneratorError, InputError
from betabench.model.facts import Facts, Owner
from betabench.model.shapes import Case, show_number
from betabench.subjects.base import Source, Subject

PREFIX = "$ "
_DECLINES = 3
_BYTES_A_VALUE = 400
"""Enough for the smallest double, written without an exponent."""
_PIECE = 1 << 16
_FIRST_LINES, _LAST_LINES = 6, 3


def _shown(text: bytes) -> str:
    return repr(text.decode(errors="replace").strip()[:200])


def _excerpt(errors: bytes) -> list[str]:
    """The first and last lines of its standard error, since Node gives the cause first, and Python last."""
    lines = [line.rstrip()[:200] for line in errors.decode(errors="replace").splitlines() if line.strip()]
    if len(lines) > _FIRST_LINES + _LAST_LINES:
        lines[_FIRST_LINES:-_LAST_LINES] = ["…"]
    return ["".join(each if each.isprintable() else " " for each in line) for line in lines]


def _is_number(word: bytes) -> bool:
    try:
        float(word)
    except ValueError:
        return False
    return True


def _numbers(words: list[bytes]) -> np.ndarray:
    try:
        return np.array(list(map(float, words)))
    except ValueError:
        place = next(place for place, word in enumerate(words) if not _is_number(word))
        raise GeneratorError(
            f"its value {place + 1:,} is {_shown(words[place])}; print only numbers, with a decimal point"
        ) from None


def _read(output: IO[bytes], size: int) -> list[bytes]:
    """Its words. It stops soon after there are too many, and a few more may be a reason for declining."""
    words, read, rest = list[bytes](), 0, b""
    while piece := os.read(output.fileno(), _PIECE):
        found, read = (rest + piece).split(), read + len(piece)
        rest = b"" if piece[-1:].isspace() else found.pop()
        words += found
        if len(words) > size + _PIECE or read > _PIECE + _BYTES_A_VALUE * size or len(rest) > _PIECE:
            _numbers(words)
            raise GeneratorError(f"it went on printing, past the {size:,} values that it was asked for")
    return words + rest.split()


def _listen(errors: IO[bytes], heard: bytearray) -> None:
    """Keep the start and the end of what may be endless."""
    with errors:
        while piece := os.read(errors.fileno(), _PIECE):
            heard += piece
            del heard[_PIECE:-_PIECE]


def _stop(process: "subprocess.Popen[bytes]") -> None:
    """Whatever it has left running goes later, with the worker's process group."""
    if process.poll() is None:
        with contextlib.suppress(psutil.Error):
            for child in psutil.Process(process.pid).children(recursive=True):
                child.kill()
        process.kill()
    process.wait()


def _ending(status: int) -> str:
    with contextlib.suppress(ValueError):
        return f"it was killed by {signal.Signals(-status).name}"
    return f"it ended with status {status}"


def _run(words: list[str], size: int) -> np.ndarray:
    try:
        process = subprocess.Popen(words, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.PIPE)
    except OSError as error:
        raise GeneratorError(f"it could not be started: {error.strerror}") from None
    assert process.stdout
    heard = bytearray()
    listener = threading.Thread(target=_listen, args=(process.stderr, heard), daemon=True)
    listener.start()
    try:
        with process.stdout:
            printed = _read(process.stdout, size)
        status = process.wait()
    finally:
        _stop(process)
    if status == _DECLINES:
        raise NotImplementedError
    if status:
        listener.join(1)
        said = _excerpt(bytes(heard))
        raise GeneratorError("\n".join([_ending(status) + (", after saying:" if said else ""), *said]))
    if (values := _numbers(printed)).size != size:
        raise GeneratorError(
            f"it printed {values.size:,} values, and was asked for {size:,} by its third added argument"
        )
    return values


def _words(line: str) -> list[str]:
    """On Windows a backslash is part of a path."""
    try:
        words = shlex.split(line.replace("\\", "\\\\") if os.name == "nt" else line)
    except ValueError as error:
        raise InputError(f"cannot split the command {line!r} into words: {error}") from None
    if not words:
        raise InputError("the command is empty; give a program, and any arguments that come before A B SIZE SEED")
    return words


class CommandSubject(Subject):
    facts = Facts(owner=Owner.USER)
    cost_known = False
    size_matters = True
    writes_text = True
    patience = 15.0
    refuses_by = NotImplementedError
    how_to_decline = f"To decline some shapes, exit with {_DECLINES} there."

    def __init__(self, line: str) -> None:
        self.name = self.label = PREFIX + line
        self._line, self._words = line, _words(line)

    def arguments(self) -> list[str]:
        return ["--command", self._line]

    def inspect(self, timeout: float | None) -> None:
        program = self._words[0]
        if not shutil.which(program):
            here = os.path.isfile(program)
            cause = (
                f"; make it executable, and name it as {os.path.join('.', os.path.basename(program))}" if here else ""
            )
            raise InputError(f"there is no program {program!r} to run{cause}. A command is not given to a shell")

    def load(self, case: Case) -> None:
        """Each call is a fresh process."""

    def source(self, case: Case) -> Source:
        used = set[int]()

        def draw(size: int, rng: np.random.Generator) -> np.ndarray:
            seed = int(rng.integers(1, 1 << 31))  # every language takes 31 bits
            while seed in used:
                seed = int(rng.integers(1, 1 << 31))
            used.add(seed)
            return _run([*self._words, *map(show_number, case.shapes), str(size), str(seed)], size)

        return draw


_subject = functools.cache(CommandSubject)


def recognise(name: str) -> Subject | None:
    return _subject(name.removeprefix(PREFIX)) if name.startswith(PREFIX) else None
