"""The paper's tables, as measured on this machine. The other shipped experiments go into the downloads."""

import pandas as pd

from betabench.analyse.views import with_shipped
from betabench.model.status import Status
from betabench.render.document import Table, table_of
from betabench.render.experiments.blocks import ExperimentBlocks
from betabench.render.page import Content, Page
from betabench.render.report import Report
from betabench.store.files import slug


def _method_names(cells: pd.DataFrame) -> Table:
    methods = cells[cells["status"] != Status.NOT_INSTALLED].drop_duplicates("method")
    rows = [[each.label, each.method, each.facts.summary] for each in methods.itertuples()]
    headings = ["name", "in commands", "what it is"]
    return table_of("method-names", "What each name means", headings, rows, prose=True)


def content(report: Report) -> Content:
    here = report.here
    shipped = with_shipped(here.cells)
    study, others = list[ExperimentBlocks](), list[ExperimentBlocks]()
    for each in here.experiments[~here.experiments["own"]].itertuples():
        cells, on_page = shipped[shipped["experiment"] == each.experiment], each.declared.page == "tables"
        blocks = ExperimentBlocks(slug(each.experiment), each.layout, cells, plots=on_page, switched=on_page)
        (study if on_page else others).append(blocks)
    cells = shipped[shipped["page"] == "tables"]
    fields = {
        "sections": [(each.layout, list(each)) for each in study],
        "downloads": [table for each in others for table in each],
        "timers": set(cells["timer"]),
        "has_r": "r" in set(cells.loc[cells["ok"], "engine"]),
        "names": _method_names(cells),
    }
    return Content(here.runs if shipped.empty else report.runs_of(shipped), fields)


PAGE = Page("tables", "Tables 1–10", 2, content)
