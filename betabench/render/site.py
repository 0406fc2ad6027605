"""Writing the report's files."""

import contextlib
from pathlib import Path

import jinja2

from betabench.analyse.replication.edition import Edition
from betabench.model.engines import VIEWS
from betabench.model.errors import InputError
from betabench.render.document import Figure, Page
from betabench.render.formats.downloads import archive, data_address, downloads
from betabench.render.formats.plain import as_markdown, markdown_text
from betabench.render.pages.contents import all_pages
from betabench.render.plots.style import plot_settings
from betabench.store.files import write_bytes

ARCHIVE = "downloads.zip"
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
_TEMPLATES.filters |= {"markdown": markdown_text, "markdown_table": as_markdown, "data_address": data_address}


def _files(pages: list[Page]) -> dict[str, bytes]:
    files, archived = dict[str, bytes](), dict[str, bytes]()
    for page in pages:
        own, shown = downloads(page), {view for block in page.blocks for view in block.views}
        switch = {view: title for view, title in VIEWS.items() if view in shown}
        for suffix in ("html", "md"):
            text = _TEMPLATES.get_template(f"page.{suffix}").render(page=page, files=own, switch=switch, zip=ARCHIVE)
            files[f"{page.name}.{suffix}"] = text.encode()
        archived |= {f"{page.name}/{name}": content for name, content in own.items()}
        for figure in (block for block in page.blocks if isinstance(block, Figure) and block.alt):
            names = [f"{page.name}/{figure.name}{ending}.svg" for ending in figure.panels]
            files |= {name: archived[name] for name in names}
    return files | {ARCHIVE: archive(archived)}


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


def render_site(edition: Edition, out: Path) -> None:
    with plot_settings():
        pages = all_pages(edition)
    files, ours = _files(pages), _written_before(out)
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
