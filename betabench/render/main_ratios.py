"""The table of the paper's main ratios, which the front page, the terminal and the README share."""

import pandas as pd

from betabench.analyse.claims.summary import main_ratios
from betabench.analyse.estimates import Estimate
from betabench.papers import MAIN
from betabench.render.document import Entry, Table, estimate_entry, number_entry, table_of

NOT_MEASURED = Entry("not measured", mark="absent")


def ratio_table(name: str, caption: str, columns: dict[str, tuple[pd.DataFrame, str]], intervals: bool = True) -> Table:
    """The main ratios beside the paper's. `columns` has one machine's cells and a view for each heading."""
    measured = [main_ratios(MAIN, cells, view).set_index("claim") for cells, view in columns.values()]

    def entry(table: pd.DataFrame, claim: str) -> Entry:
        if claim not in table.index:
            return NOT_MEASURED
        estimate = Estimate(*table.loc[claim, ["effect", "low", "high"]])
        return estimate_entry(estimate) if intervals else number_entry(estimate.value)

    rows = []
    for ratio in MAIN.main_ratios:
        if printed := [table.loc[ratio.name, "published"] for table in measured if ratio.name in table.index]:
            rows.append([ratio.words, printed[0], *(entry(table, ratio.name) for table in measured)])
    return table_of(name, caption, ["Ratio of times", "The paper", *columns], rows)
