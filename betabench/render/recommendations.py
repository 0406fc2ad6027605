"""The table of the paper's recommendations, with which the front page opens."""

from dataclasses import replace

import pandas as pd

from betabench.analyse.claims.verdicts import paper_verdicts
from betabench.analyse.estimates import Estimate
from betabench.model.engines import VIEWS
from betabench.papers import MAIN
from betabench.render.document import Entry, Table, estimate_entry, table_of
from betabench.render.main_ratios import NOT_MEASURED, VERDICT_MARKS


def _effect(verdicts: pd.DataFrame, claim: str) -> Entry:
    if claim not in verdicts.index:
        return NOT_MEASURED
    row = verdicts.loc[claim]
    entry = estimate_entry(Estimate(row["effect"], row["low"], row["high"]))
    return replace(entry, mark=VERDICT_MARKS[row["verdict"]], hint=row["verdict"])


def recommendation_table(cells: pd.DataFrame, views: list[str]) -> Table:
    """The first view is judged in words, and the others show what carries over."""
    by_view = [paper_verdicts(MAIN, cells, view).set_index("claim") for view in views]
    rows = []
    for words, claim in MAIN.recommendations:
        published = next((table.loc[claim, "published"] for table in by_view if claim in table.index), None)
        first, *others = (_effect(table, claim) for table in by_view)
        rows.append([words, published, first, Entry(first.hint, mark=first.mark), *others])
    first_title, *other_titles = (VIEWS[view] for view in views)
    headings = ["The paper's advice", "In the paper", f"Here, in {first_title}", "Verdict", *other_titles]
    caption = "How many times as fast the advised method is as its best rival"
    return table_of("recommendations", caption, headings, rows, prose=True)
