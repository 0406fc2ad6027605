"""The front page: whether the paper's advice held on this machine, and which method wins."""

import pandas as pd

from betabench.analyse.claims import summary
from betabench.analyse.views import study_times
from betabench.model.engines import VIEWS
from betabench.papers import MAIN
from betabench.render.document import Figure, Table, table_of
from betabench.render.page import Content, Page
from betabench.render.plots.winners import winners_maps
from betabench.render.recommendations import recommendation_table
from betabench.render.report import Report
from betabench.render.same_design import cycles_table


def _maps(cells: pd.DataFrame, views: list[str]) -> Figure | None:
    panels = {f"_{view}": (f"Here: {VIEWS[view]}", summary.winners(MAIN, cells, view)) for view in views}
    panels = {ending: panel for ending, panel in panels.items() if panel[1]}
    if not panels:
        return None
    if printed := summary.printed_winners(MAIN, cells, views[0]):
        panels = {"_paper": (f"The paper: {VIEWS[MAIN.own_view]}", printed)} | panels
    caption, titles = "The fastest coded method at each pair of shapes.", tuple(title for title, _ in panels.values())
    return Figure("winners", caption, winners_maps(panels), narrow=True, titles=titles)


def _times(cells: pd.DataFrame, views: list[str]) -> Table:
    """Milliseconds for the paper's size of sample, to which a quick run's smaller samples are scaled."""
    cells = cells.assign(milliseconds=cells["per_variate"] * MAIN.size * 1000)
    rows = [[f"The paper: {VIEWS[MAIN.own_view]}", *summary.typical_times(MAIN, cells, views[0], "published")]]
    rows += [[f"Here: {VIEWS[view]}", *summary.typical_times(MAIN, cells, view, "milliseconds")] for view in views]
    return table_of(
        "times", f"Milliseconds for {MAIN.size:,} variates", ["", "Built-in", "Best coded method"], rows, unit="ms"
    )


def _content(report: Report) -> Content:
    cells = report.here.cells
    views, timed = summary.study_views(cells), study_times(cells)
    published = report.published_title
    fields = {
        "paper": MAIN,
        "views": views,
        "size": timed["size"].max(),
        "recommendations": recommendation_table(cells, views) if views else None,
        "not_installed": summary.not_installed(cells),
        "maps": _maps(timed, views),
        "times": _times(timed, views) if views else None,
        "published": published,
        "agreed": published and summary.agreement(MAIN, cells, report.machines.of_machine(published).cells),
        "cycles": cycles_table(report),
        "has_own": bool(report.machines.experiments["own"].any()),
    }
    return Content(report.runs_of(timed if views else cells), fields)


PAGE = Page("index", "Summary", 1, _content)
