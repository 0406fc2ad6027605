"""Writing the report's files."""

import contextlib
from collections.abc import Iterator
from pathlib import Path

import jinja2

from betabench.analyse.benches import Bench
from betabench.render.document import Figure, Page, Table
from betabench.render.formats import as_csv, as_latex, as_markdown, markdown_text
from betabench.render.pages import all_pages
from betabench.render.style import plot_settings
from betabench.store.files import write_bytes

MANIFEST = ".files"
"""Lists what the last rendering wrote, so that only those files are ever removed."""

_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("betabench.render"),
    autoescape=jinja2.select_autoescape(["html"]),
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    keep_trailing_newline=True,
)
_TEMPLATES.filters |= {"markdown": markdown_text, "markdown_table": as_markdown}


def _files(page: Page, menu: list[tuple[str, str]]) -> Iterator[tuple[str, bytes]]:
    for suffix in ("html", "md"):
        yield f"{page.name}.{suffix}", _TEMPLATES.get_template(f"page.{suffix}").render(page=page, menu=menu).encode()
    for section in page.sections:
        for block in section.blocks:
            if isinstance(block, Figure):
                yield f"{page.name}/{block.name}.svg", block.svg
            elif isinstance(block, Table):
                for suffix, convert in (("csv", as_csv), ("md", as_markdown), ("tex", as_latex)):
                    yield f"{page.name}/{block.name}.{suffix}", convert(block).encode()


def _remove_stale(out: Path, current: dict[str, bytes]) -> None:
    if not (out / MANIFEST).is_file():
        return
    for name in (out / MANIFEST).read_text(encoding="utf-8", errors="replace").splitlines():
        path = out / name
        if name not in current and path.is_file() and path.resolve().is_relative_to(out.resolve()):
            path.unlink()
            with contextlib.suppress(OSError):  # the folder goes only once it is empty
                path.parent.rmdir()


def render_site(benches: list[Bench], out: Path) -> None:
    with plot_settings():
        pages, menu = all_pages(benches)
    files = dict(file for page in pages for file in _files(page, menu))
    _remove_stale(out, files)
    files[MANIFEST] = "".join(f"{name}\n" for name in sorted(files)).encode()
    for name, content in files.items():
        path = out / name
        if not path.is_file() or path.read_bytes() != content:
            path.parent.mkdir(parents=True, exist_ok=True)
            write_bytes(path, content)
