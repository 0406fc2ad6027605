"""Writing the report's files. The pages of a machine whose runs have not changed are left as they are."""

from pathlib import Path

from betabench.analyse.replication.edition import Edition
from betabench.machine.progress import Progress
from betabench.model.engines import VIEWS
from betabench.render.document import Figure, Page
from betabench.render.folder import write_files
from betabench.render.formats.downloads import archive, pictures, table_files, unpacked
from betabench.render.pages.contents import Part, parts
from betabench.render.plots.style import plot_settings
from betabench.render.reuse import RECORD, Files, Rendered
from betabench.render.templating import PAGES

ARCHIVE = "downloads.zip"
MANIFEST = ".files"


def _page_files(page: Page) -> Files:
    """Its downloads are named as if the archive were a folder."""
    own, shown = pictures(page), {view for block in page.blocks for view in block.views}
    files: Files = {}
    if page.has_downloads:
        own |= table_files(page)
        files |= {f"{ARCHIVE}/{page.name}/{name}": content for name, content in own.items()}
    switch = {view: title for view, title in VIEWS.items() if view in shown}
    for suffix in ("html", "md"):
        text = PAGES.get_template(f"page.{suffix}").render(page=page, files=own, switch=switch, zip=ARCHIVE)
        files[f"{page.name}.{suffix}"] = text.encode()
    for figure in (block for block in page.blocks if isinstance(block, Figure) and block.alt):
        names = [f"{figure.name}{ending}.svg" for ending in figure.panels]
        files |= {f"{page.name}/{name}": own[name] for name in names}
    return files


def _part_files(part: Part) -> Files:
    return {name: content for page in part.pages() for name, content in _page_files(page).items()}


def _with_archive(files: Files) -> Files:
    inside = {name.removeprefix(f"{ARCHIVE}/"): files[name] for name in sorted(files) if name.startswith(f"{ARCHIVE}/")}
    outside = {name: content for name, content in files.items() if not name.startswith(f"{ARCHIVE}/")}
    return outside | ({ARCHIVE: archive(inside)} if inside else {})


def render_site(edition: Edition, out: Path) -> None:
    archived = {f"{ARCHIVE}/{name}": content for name, content in unpacked(out / ARCHIVE).items()}
    rendered, files, every = Rendered(out, archived), Files(), parts(edition)
    with plot_settings(), Progress("Rendering", sum(part.effort for part in every)) as progress:
        for part in every:
            if (own := rendered.files_of(part.inputs)) is None:
                own = _part_files(part)
            rendered.note(part.inputs, own)
            files |= own
            progress.advance(part.effort)
    write_files(_with_archive(files) | {RECORD: rendered.record()}, out, MANIFEST)
