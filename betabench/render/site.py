"""Writing the report's files."""

import importlib
import pkgutil
from pathlib import Path

from betabench.machine.progress import Progress
from betabench.render import pages
from betabench.render.folder import write_files
from betabench.render.formats.downloads import archive
from betabench.render.page import ARCHIVE, Files, Page, page_files
from betabench.render.plots.style import plot_settings
from betabench.render.report import Report

MANIFEST = ".files"


def declared_pages() -> list[Page]:
    modules = (
        importlib.import_module(f"{pages.__name__}.{file.name}") for file in pkgutil.iter_modules(pages.__path__)
    )
    return sorted((module.PAGE for module in modules), key=lambda page: page.place)


def _with_archive(files: Files) -> Files:
    inside = {name.removeprefix(f"{ARCHIVE}/"): files[name] for name in sorted(files) if name.startswith(f"{ARCHIVE}/")}
    outside = {name: content for name, content in files.items() if not name.startswith(f"{ARCHIVE}/")}
    return outside | {ARCHIVE: archive(inside)}


def render_site(report: Report, out: Path) -> None:
    every, contents, files = declared_pages(), {}, Files()
    with plot_settings(), Progress("Rendering", len(every)) as progress:
        for page in every:
            if content := page.content(report):
                contents[page] = content
            progress.advance()
    for page, content in contents.items():
        files |= page_files(page, content, report, list(contents))
    write_files(_with_archive(files), out, MANIFEST)
