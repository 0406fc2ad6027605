"""The reader's own experiments, on whichever machines ran them."""

from collections import Counter

from betabench.render.experiments.blocks import ExperimentBlocks
from betabench.render.page import Content, Page
from betabench.render.ranking_tables import ranking_tables
from betabench.render.report import Report
from betabench.store.files import slug


def content(report: Report) -> Content | None:
    experiments, every = report.machines.experiments, report.machines.cells
    own, sections, uses = every[every["own"] & ~every["added"]], [], Counter[str]()
    if own.empty:
        return None
    for each in experiments[experiments["own"]].itertuples():
        cells = own[(own["machine_title"] == each.machine_title) & (own["experiment"] == each.experiment)]
        uses[name := slug(each.experiment)] += 1
        name += f"_{uses[name]}" if uses[name] > 1 else ""
        blocks = list(ExperimentBlocks(name, each.layout, cells))
        if each.layout.measure == "time":
            blocks += ranking_tables(name, each.experiment, cells)
        sections.append((each.machine_title, each.layout, blocks))
    return Content(report.runs_of(own), {"sections": sections})


PAGE = Page("own", "Your experiments", 7, content)
