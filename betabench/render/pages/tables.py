"""The paper's tables, as measured on this machine. Set-up times and the other experiments go into the downloads."""

from dataclasses import replace

import pandas as pd

from betabench.analyse.views import with_shipped
from betabench.model.records import Measure
from betabench.model.status import Status
from betabench.render.document import Figure, Table, table_of
from betabench.render.experiments.blocks import MARKS_NOTE, ExperimentBlocks
from betabench.render.page import Content, Page
from betabench.render.report import Report
from betabench.store.files import slug


def _method_names(cells: pd.DataFrame) -> Table:
    methods = cells[cells["status"] != Status.NOT_INSTALLED].drop_duplicates("method")
    rows = [[each.label, each.method, each.facts.summary] for each in methods.itertuples()]
    headings = ["name", "in commands", "what it is"]
    return table_of("method-names", "What each name means", headings, rows, prose=True)


def _in_brief(table: Table) -> Table:
    """The table without the words on how to read it. The page says those once, and each download says them again."""
    return replace(table, reading="", notes=[note for note in table.notes if note != MARKS_NOTE])


def _for_the_page(blocks: list[Table | Figure]) -> list[Table | Figure]:
    """The plots and the main tables. The folded ones, of set-up times, are only downloads."""
    shown = (each for each in blocks if isinstance(each, Figure) or not each.folded)
    return [_in_brief(each) if isinstance(each, Table) else each for each in shown]


def content(report: Report) -> Content:
    here = report.here
    shipped = with_shipped(here.cells)
    study, others = list[ExperimentBlocks](), list[ExperimentBlocks]()
    for each in here.experiments[~here.experiments["own"]].itertuples():
        cells, on_page = shipped[shipped["experiment"] == each.experiment], each.declared.page == "tables"
        blocks = ExperimentBlocks(slug(each.experiment), each.layout, cells, plots=on_page, switched=on_page)
        (study if on_page else others).append(blocks)
    cells = shipped[shipped["page"] == "tables"]
    sections = [(each.layout, list(each)) for each in study]
    study_tables = [block for _, blocks in sections for block in blocks if isinstance(block, Table)]
    fields = {
        "sections": [(layout, _for_the_page(blocks)) for layout, blocks in sections],
        "downloads": [*study_tables, *(table for each in others for table in each)],
        "paper_times": {each.unit.words for each in study if each.unit and each.layout.measure == Measure.TIME},
        "timers": set(cells["timer"]),
        "has_r": "r" in set(cells.loc[cells["ok"], "engine"]),
        "names": _method_names(cells),
    }
    return Content(here.runs if shipped.empty else report.runs_of(shipped), fields)


PAGE = Page("tables", "Tables 1–10", 2, content)
