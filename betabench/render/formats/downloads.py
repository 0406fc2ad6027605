"""The tables and plots of a page as files. Each carries the page's provenance."""

import io
import zipfile
from urllib.parse import quote
from xml.sax.saxutils import escape

from betabench.render.document import Figure, Table
from betabench.render.formats.latex import as_latex
from betabench.render.formats.plain import as_markdown
from betabench.render.formats.spreadsheet import as_csv

_FORMATS = {"csv": as_csv, "md": as_markdown, "tex": as_latex}
_TYPES = {"csv": "text/csv", "md": "text/markdown", "tex": "text/x-tex"}


def _described(svg: bytes, text: str) -> bytes:
    printable = "".join(filter(str.isprintable, text))
    end = svg.index(b">", svg.index(b"<svg")) + 1
    return svg[:end] + f"<desc>{escape(printable)}</desc>".encode() + svg[end:]


def picture_files(figures: list[Figure], provenance: str) -> dict[str, bytes]:
    return {
        name: _described(svg, f"{each.descriptions[name]} {provenance}")
        for each in figures
        for name, svg in each.files.items()
    }


def table_files(tables: list[Table], provenance: str) -> dict[str, bytes]:
    return {
        f"{table.name}.{suffix}": convert(table, provenance).encode()
        for table in tables
        for suffix, convert in _FORMATS.items()
    }


def data_address(content: bytes, suffix: str) -> str:
    """A file inside a link. A browser would strip the spaces at its ends, and there are none."""
    return f"data:{_TYPES[suffix]};charset=utf-8," + quote(content, safe=" ,/:;=()[]{}|*$\\@+")


def archive(files: dict[str, bytes]) -> bytes:
    """With no dates, so that the same results give the same bytes."""
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as zipped:
        for name, content in files.items():
            zipped.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return out.getvalue()
