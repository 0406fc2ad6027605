"""A reader's machine beside the published one of its design, which the front page and the terminal share."""

from betabench.analyse.comparing.cpus import language_speeds
from betabench.analyse.comparing.worth import against_its_design
from betabench.analyse.estimates import Estimate
from betabench.model.engines import LANGUAGES
from betabench.render.document import Entry, Table, table_of
from betabench.render.report import Report

_VERDICTS = {
    0: Entry("in line", mark="holds"),
    1: Entry("fewer cycles", mark="part"),
    -1: Entry("more cycles", mark="fails"),
}


def cycles_table(report: Report) -> Table | None:
    """None unless a published machine has this design, and both have cycles from a full run."""
    pairs = report.published_title and against_its_design(report.machines, report.title, report.published_title)
    if not pairs:
        return None
    rows = [
        [
            LANGUAGES[row.engine],
            row.cycles_first,
            row.cycles_second,
            Estimate(row.design, row.design_low, row.design_high),
            _VERDICTS[row.direction],
        ]
        for row in language_speeds(pairs).itertuples()
    ]
    headings = ["language", "published", "here", "published ÷ here", "verdict"]
    return table_of("same-design", "Cycles for one variate", headings, rows)
