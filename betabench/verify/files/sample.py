"""Opening a sample, whatever kind of file holds it."""

import contextlib
import csv
import dataclasses
import gzip
import io
import shutil
import sys
import tempfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from betabench.model.errors import InputError
from betabench.verify.files import npy, parquet, text, xlsx
from betabench.verify.files.reading import MAX_BYTES, MAX_VALUES, Reading
from betabench.verify.precision import Floats

_SEEKING_READERS = {b"PAR1": parquet.read, b"PK\x03\x04": xlsx.read}
_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old Excel file",
    b"X\n\x00\x00": "an R data file",
    b"RDX": "an R data file",
    b"\x89HDF": "an HDF5 file",
}


class _Replayed(io.RawIOBase):
    """A pipe cannot be wound back, so what has been read of it is given again."""

    def __init__(self, head: bytes, rest: Any) -> None:
        self._head, self._rest = io.BytesIO(head), rest

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        return self._head.readinto(buffer) or self._rest.readinto(buffer)


def _reading(file: Any, column: str | None, stack: contextlib.ExitStack) -> Reading:
    head = file.read(text.HEAD_BYTES)
    whole = io.BufferedReader(_Replayed(head, file))
    if head.startswith(b"\x1f\x8b") and not isinstance(file, gzip.GzipFile):
        return _reading(gzip.GzipFile(fileobj=whole), column, stack)
    if reader := _SEEKING_READERS.get(head[:4]):
        if isinstance(file, gzip.GzipFile) or not file.seekable():
            file = stack.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
            shutil.copyfileobj(whole, file)
        file.seek(0)
        return reader(file, column)
    for mark, kind in _OTHER_FORMATS.items():
        if head.startswith(mark):
            raise InputError(f"it is {kind}; save the values as CSV, plain text or .npy")
    return npy.read(whole, column) if head.startswith(b"\x93NUMPY") else text.read(head, whole, column)


def _limited(chunks: Iterator[Floats]) -> Iterator[Floats]:
    count = 0
    for chunk in chunks:
        count += chunk.size
        if count > MAX_VALUES:
            raise InputError(f"it has more than the limit of {MAX_VALUES:,} values")
        if chunk.size:
            yield chunk


@contextlib.contextmanager
def opened(name: str, column: str | None) -> Iterator[Reading]:
    """`-` is standard input. An error while it is open names the file."""
    try:
        with contextlib.ExitStack() as stack:
            file = sys.stdin.buffer if name == "-" else stack.enter_context(Path(name).open("rb"))
            if name != "-" and Path(name).stat().st_size > MAX_BYTES:
                raise InputError(f"it is larger than the limit of {MAX_BYTES / 1e9:g} GB")
            reading = _reading(file, column, stack)
            yield dataclasses.replace(reading, chunks=_limited(reading.chunks))
    except (InputError, EOFError, csv.Error, zlib.error, gzip.BadGzipFile) as error:
        raise InputError(f"{'standard input' if name == '-' else name}: {error}") from None
