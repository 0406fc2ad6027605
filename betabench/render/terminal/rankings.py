"""What `betabench show` and the end of `betabench run` print: each method against a baseline."""

from betabench.analyse.ranking import timed_as
from betabench.analyse.tables import Tables
from betabench.analyse.views import with_shipped
from betabench.render.document import Table
from betabench.render.ranking_tables import ranking_tables
from betabench.render.terminal.text import filled

_MOST_LINES = 60
"""A run with more times than this is shown by its means alone, with the paper's tables taken together."""
_FAR_FROM_REFERENCE = 1.1
"""A clock rate that stays closer to the reference than this is not worth a warning."""


def rankings_text(tables: Tables, baseline: tuple[str, ...] = ()) -> str:
    timed = tables.cells[tables.cells["measure"] == "time"]
    if (of_interest := timed["own"] | (timed["page"] != "parts")).any():
        timed = timed[of_interest]
    means_only, study = timed["ok"].sum() > _MOST_LINES, with_shipped(timed[timed["page"] == "tables"])
    groups = timed["experiment"]
    if means_only and study["experiment"].nunique() > 1:
        groups = groups.mask(timed.index.isin(study.index), "The paper's tables")
    shown, refused = list[Table](), list[str]()
    for name, cells in timed.groupby(groups, sort=False):
        if baseline and not timed_as(cells, *baseline):
            refused.append(str(name))
        else:
            shown += ranking_tables("ranking", str(name), cells, baseline, means_only)
    return filled("rankings", tables=shown, refused=refused, baseline=baseline)


def run_warnings(tables: Tables) -> list[str]:
    """Why the runs' figures may not be trusted, a line for each reason."""
    return filled("run_warnings", runs=tables.runs.itertuples(), far=_FAR_FROM_REFERENCE).splitlines()
