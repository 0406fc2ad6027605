"""The tables and plots of a page as files. Each carries the page's provenance."""

import io
import zipfile
import zlib
from pathlib import Path
from urllib.parse import quote
from xml.sax.saxutils import escape

from betabench.render.document import Figure, Page, Table
from betabench.render.formats.latex import as_latex
from betabench.render.formats.plain import as_csv, as_markdown

_FORMATS = {"csv": as_csv, "md": as_markdown, "tex": as_latex}
_TYPES = {"csv": "text/csv", "md": "text/markdown", "tex": "text/x-tex", "svg": "image/svg+xml"}


def _described(svg: bytes, text: str) -> bytes:
    printable = "".join(filter(str.isprintable, text))
    end = svg.index(b">", svg.index(b"<svg")) + 1
    return svg[:end] + f"<desc>{escape(printable)}</desc>".encode() + svg[end:]


def pictures(page: Page) -> dict[str, bytes]:
    return {
        f"{block.name}{ending}.svg": _described(svg, f"{block.caption} {page.provenance}")
        for block in page.blocks
        if isinstance(block, Figure)
        for ending, svg in block.panels.items()
    }


def table_files(page: Page) -> dict[str, bytes]:
    return {
        f"{block.name}.{suffix}": convert(block, page.provenance).encode()
        for block in page.blocks
        if isinstance(block, Table)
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


def unpacked(path: Path) -> dict[str, bytes]:
    """Nothing, if the archive is missing or damaged."""
    try:
        with zipfile.ZipFile(path) as zipped:
            return {name: zipped.read(name) for name in zipped.namelist()}
    except (OSError, EOFError, RuntimeError, ValueError, zipfile.BadZipFile, zlib.error):
        return {}
