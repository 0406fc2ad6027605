"""Writing the report's files."""

import contextlib
from collections.abc import Iterator
from pathlib import Path

import jinja2

from betabench.analyse.benches import Bench
from betabench.errors import InputError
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


def _written_before(out: Path) -> set[str]:
    manifest = out / MANIFEST
    return set(manifest.read_text(encoding="utf-8", errors="replace").splitlines()) if manifest.is_file() else set()


def _list_files(out: Path, names: set[str]) -> None:
    write_bytes(out / MANIFEST, "".join(f"{name}\n" for name in sorted(names)).encode())


def _remove(out: Path, name: str) -> None:
    if (path := out / name).is_file() and path.resolve().is_relative_to(out.resolve()):
        path.unlink()
        with contextlib.suppress(OSError):  # the folder goes only once it is empty
            path.parent.rmdir()


def render_site(benches: list[Bench], out: Path) -> None:
    with plot_settings():
        pages, menu = all_pages(benches)
    files, ours = dict(file for page in pages for file in _files(page, menu)), _written_before(out)
    changed = [name for name in files if not (out / name).is_file() or (out / name).read_bytes() != files[name]]
    if theirs := [name for name in changed if name not in ours and (out / name).exists()]:
        raise InputError(
            f"{out / theirs[0]} was not written by betabench, and would be overwritten; "
            "move it, or give --out another folder"
        )
    out.mkdir(parents=True, exist_ok=True)
    _list_files(out, ours | files.keys())  # first, so that an interrupted rendering knows its own files
    for name in changed:
        (out / name).parent.mkdir(parents=True, exist_ok=True)
        write_bytes(out / name, files[name])
    for name in ours - files.keys():
        _remove(out, name)
    _list_files(out, set(files))
