"""Text and CSV, as R, pandas, a spreadsheet or printf writes them."""

import codecs
import io
from typing import IO

from betabench.model.errors import InputError
from betabench.verify.files import lists
from betabench.verify.files.layout import layout_of
from betabench.verify.files.lines import LineReader
from betabench.verify.files.reading import Reading

HEAD_BYTES = 1 << 17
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


def read(head: bytes, file: IO[bytes], column: str | None, delimiter: str | None = None) -> Reading:
    """Read a file that begins with `head`, from its start."""
    encoding = _encoding(head)
    opening = io.TextIOWrapper(io.BytesIO(head), encoding, errors="replace").read()
    if "\0" in opening:
        raise InputError("it is neither text nor .npy; raw binary values need a .npy header, as numpy.save writes")
    text = io.TextIOWrapper(file, encoding, errors="replace")
    if lists.OPENING.match(opening):
        return lists.read(text, column)
    lines = opening.split("\n")
    if len(head) == HEAD_BYTES:  # the last line is cut short
        lines = lines[:-1] if len(lines[-1]) < len(opening) / 2 else [*lines[:-1], lines[-1].rstrip('eE+-,;. \t"')]
    reader = LineReader(text, layout_of(lines, column, delimiter), column)
    return Reading(reader.chunks(), reader.layout.how, reader.account)
