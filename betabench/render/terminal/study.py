"""The study in a few lines, for the end of `betabench run` and `betabench report`."""

from betabench.analyse.claims.summary import agreement, not_installed, study_views
from betabench.analyse.tables import Tables
from betabench.model.engines import VIEWS
from betabench.papers import MAIN
from betabench.render.main_ratios import ratio_table
from betabench.render.report import Report
from betabench.render.same_design import cycles_table
from betabench.render.terminal.text import filled


def study_text(tables: Tables) -> str:
    """One machine's main ratios beside the paper's. It is empty if none was measured."""
    views = study_views(tables.cells)
    table = ratio_table("ratios", "", {VIEWS[view]: (tables.cells, view) for view in views}, intervals=False)
    if not table.rows:
        return ""
    return filled(
        "study", paper=MAIN, table=table, in_own_view=MAIN.own_view in views, not_installed=not_installed(tables.cells)
    )


def agreement_text(report: Report) -> str:
    """How far a reader's run agrees with the published one. It is empty for the published report."""
    if report.published_title is None:
        return ""
    agreed = agreement(MAIN, report.here.cells, report.machines.of_machine(report.published_title).cells)
    if not agreed:
        return ""
    return filled(
        "agreement", agreed=agreed, cycles=cycles_table(report), published=report.published_title, VIEWS=VIEWS
    )
