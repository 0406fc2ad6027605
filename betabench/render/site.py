"""Writing the report's files."""

from pathlib import Path

from betabench.analyse.replication.edition import Edition
from betabench.model.engines import VIEWS
from betabench.render.document import Figure, Page
from betabench.render.folder import write_files
from betabench.render.formats.downloads import archive, downloads
from betabench.render.pages.contents import all_pages
from betabench.render.plots.style import plot_settings
from betabench.render.templating import PAGES

ARCHIVE = "downloads.zip"
MANIFEST = ".files"


def _files(pages: list[Page]) -> dict[str, bytes]:
    files, archived = dict[str, bytes](), dict[str, bytes]()
    for page in pages:
        own, shown = downloads(page), {view for block in page.blocks for view in block.views}
        switch = {view: title for view, title in VIEWS.items() if view in shown}
        for suffix in ("html", "md"):
            text = PAGES.get_template(f"page.{suffix}").render(page=page, files=own, switch=switch, zip=ARCHIVE)
            files[f"{page.name}.{suffix}"] = text.encode()
        archived |= {f"{page.name}/{name}": content for name, content in own.items()}
        for figure in (block for block in page.blocks if isinstance(block, Figure) and block.alt):
            names = [f"{page.name}/{figure.name}{ending}.svg" for ending in figure.panels]
            files |= {name: archived[name] for name in names}
    return files | {ARCHIVE: archive(archived)}


def render_site(edition: Edition, out: Path) -> None:
    with plot_settings():
        pages = all_pages(edition)
    write_files(_files(pages), out, MANIFEST)
