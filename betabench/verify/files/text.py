"""Text and CSV, as R, pandas, a spreadsheet or printf writes them."""

import codecs
import csv
import io
import itertools
import math
from collections.abc import Iterator
from typing import IO

import numpy as np

from betabench.model.errors import InputError
from betabench.verify.files.layout import POSITION, Layout, is_empty, layout_of, number, split
from betabench.verify.files.reading import Reading
from betabench.verify.precision import Floats
from betabench.verify.sampling import CHUNK

HEAD_BYTES = 1 << 17
_LONGEST_ROW = _PIECE = 1 << 20
_LONGEST_WORD = 2000
_MARKS = {codecs.BOM_UTF32_LE: "utf-32", codecs.BOM_UTF16_LE: "utf-16", codecs.BOM_UTF16_BE: "utf-16"}


def _encoding(head: bytes) -> str:
    if marked := next((name for mark, name in _MARKS.items() if head.startswith(mark)), None):
        return marked
    even, odd = head[::2].count(0), head[1::2].count(0)
    if abs(even - odd) > len(head) / 4:  # UTF-16 without a mark: ASCII has a zero in every other byte
        return "utf-16-le" if odd > even else "utf-16-be"
    try:
        codecs.getincrementaldecoder("utf-8")().decode(head)
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8-sig"


def _not_a_number(line: int, field: str) -> InputError:
    mend = (
        "write it as a fraction, not a percentage" if field.endswith("%") else "keep only the sample below the heading"
    )
    return InputError(f"line {line:,}: {field[:60]!r} is not a number; {mend}")


def _slowly(piece: str, delimiter: str, first_line: int) -> Iterator[float]:
    for place, line in enumerate(piece.split("\n"), first_line):
        if is_empty(line):
            continue
        fields = split(line, delimiter)
        for field in fields if fields == [""] else filter(None, fields):
            if (value := number(field) if field else math.nan) is not None:
                yield value
            elif not POSITION.fullmatch(field):
                raise _not_a_number(place, field)


def _words(file: IO[str], layout: Layout) -> Iterator[Floats]:
    """A line may be of any length."""
    line, rest, separators = layout.skipped + 1, "", ("\n", layout.delimiter)
    while piece := rest + (more := file.read(_PIECE)):
        end = (piece.rfind("\n") + 1 or piece.rfind(layout.delimiter) + 1) if more else len(piece)
        piece, rest = piece[:end], piece[end:]
        if not end and len(rest) > _LONGEST_WORD:
            raise _not_a_number(line, rest)
        try:
            yield np.array(piece.replace(separators[1], " ").replace(",", ".").split(), dtype=np.float64)
        except ValueError:
            yield np.fromiter(_slowly(piece, layout.delimiter, line), np.float64)
        line += piece.count("\n")


def _cells(file: IO[str], layout: Layout) -> Iterator[float]:
    for place, line in enumerate(iter(lambda: file.readline(_LONGEST_ROW), ""), layout.skipped + 1):
        if is_empty(line):
            continue
        row = [field for field in split(line, layout.delimiter) if not POSITION.fullmatch(field)]
        if len(row) != layout.width:
            raise InputError(f"line {place:,} has {len(row):,} fields, and the rows before it have {layout.width}")
        if layout.counter is not None and not row[layout.counter].isdigit():
            raise InputError(f"line {place:,} begins with {row[0][:60]!r}, not a row's number; keep only the sample")
        for column in layout.columns:
            if (value := number(row[column]) if row[column] else math.nan) is None:  # pandas writes NaN as nothing
                raise _not_a_number(place, row[column])
            yield value


def _rows(file: IO[str], layout: Layout) -> Iterator[Floats]:
    cells = _cells(file, layout)
    while (chunk := np.fromiter(itertools.islice(cells, CHUNK), np.float64)).size:
        yield chunk


def _chunks(file: IO[str], layout: Layout) -> Iterator[Floats]:
    for _ in range(layout.skipped):
        file.readline()
    parts: list[Floats] = [np.empty(0)]
    try:
        for part in _words(file, layout) if layout.width is None else _rows(file, layout):
            parts.append(part)
            if sum(map(len, parts)) >= CHUNK:
                yield np.concatenate(parts)
                parts = [np.empty(0)]
    except csv.Error as error:
        raise InputError(f"it is not valid CSV: {error}") from None
    yield np.concatenate(parts)


def read(head: bytes, file: IO[bytes], column: str | None) -> Reading:
    encoding = _encoding(head)
    opening = io.TextIOWrapper(io.BytesIO(head), encoding, errors="replace").read()
    if "\0" in opening:
        raise InputError("it is neither text nor .npy; raw binary values need a .npy header, as numpy.save writes")
    lines = opening.split("\n")
    if len(head) == HEAD_BYTES:  # the last line is cut short
        lines = lines[:-1] if len(lines[-1]) < len(opening) / 2 else [*lines[:-1], lines[-1].rstrip('eE+-,;. \t"')]
    try:
        layout = layout_of(lines, column)
    except csv.Error as error:
        raise InputError(f"it is not valid CSV: {error}") from None
    return Reading(_chunks(io.TextIOWrapper(file, encoding, errors="replace"), layout), layout.how)
