"""The failures of `betabench verify` as files: a page to paste into a bug report, and a picture of each."""

from pathlib import Path

from betabench.model.shapes import show_number, show_shapes
from betabench.render.folder import write_files
from betabench.render.plots.misfit import misfit
from betabench.render.plots.style import plot_settings
from betabench.render.templating import HTML
from betabench.store.files import slug
from betabench.verify.outcome import Checked

PAGE = "failures.md"
_MOST_PICTURES = 12


def write_failures(failed: list[Checked], out: Path) -> None:
    files, pictures = dict[str, bytes](), dict[int, str]()
    for place, each in enumerate(failed):
        if each.law and each.tally and not (each.tally.nans or each.tally.outside) and len(files) < _MOST_PICTURES:
            pictures[place] = f"{slug(each.name)}_{'_'.join(map(show_number, each.shapes[:4]))}.svg"
            with plot_settings():
                files[pictures[place]] = misfit(f"{each.name[:80]} at {show_shapes(each.shapes)}", each.tally, each.law)
    page = HTML.get_template(PAGE).render(failed=failed, pictures=pictures, show_shapes=show_shapes)
    write_files(files | {PAGE: page.encode()}, out, ".failures")
