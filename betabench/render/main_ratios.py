"""The table of the paper's main ratios, which the terminal and the page of claims share."""

from dataclasses import replace

import pandas as pd

from betabench.analyse.claims.summary import main_ratios
from betabench.analyse.claims.verdicts import Verdict
from betabench.analyse.estimates import Estimate
from betabench.papers import MAIN
from betabench.render.document import Entry, Table, estimate_entry, number_entry, table_of

NOT_MEASURED = Entry("not measured", mark="absent")
VERDICT_MARKS = {
    Verdict.SAME_DIRECTION: "holds",
    Verdict.NO_DIFFERENCE: "level",
    Verdict.OPPOSITE: "fails",
    Verdict.UNCLEAR: "part",
}


def ratio_table(name: str, caption: str, columns: dict[str, tuple[pd.DataFrame, str]], intervals: bool = True) -> Table:
    """The main ratios beside the paper's. `columns` has one machine's cells and a view for each heading."""
    measured = [main_ratios(MAIN, cells, view).set_index("claim") for cells, view in columns.values()]

    def entry(table: pd.DataFrame, claim: str) -> Entry:
        if claim not in table.index:
            return NOT_MEASURED
        estimate = Estimate(*table.loc[claim, ["effect", "low", "high"]])
        shown = estimate_entry(estimate) if intervals else number_entry(estimate.value)
        verdict = table.loc[claim, "verdict"]
        return replace(shown, mark=VERDICT_MARKS[verdict], hint=verdict)

    rows = []
    for ratio in MAIN.main_ratios:
        if printed := [table.loc[ratio.name, "published"] for table in measured if ratio.name in table.index]:
            rows.append([ratio.words, printed[0], *(entry(table, ratio.name) for table in measured)])
    return table_of(name, caption, ["Ratio of times", "The paper", *columns], rows)
