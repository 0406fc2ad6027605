"""The tables of the paper's methods on vectors, for the Claims page."""

from dataclasses import replace

import pandas as pd

from betabench.analyse.claims.on_vectors import ratios_to_built_in, verdicts_on_vectors
from betabench.analyse.estimates import Estimate
from betabench.model.shapes import show_shapes
from betabench.papers import MAIN
from betabench.render.document import Entry, Table, estimate_entry, table_of
from betabench.render.main_ratios import VERDICT_MARKS


def _ratio_table(ratios: pd.DataFrame) -> Table:
    """Each method at the pairs where it was timed at the most sizes. The fastest at the largest size comes first."""
    vectors, loops = ratios[ratios["on_vectors"]], ratios[~ratios["on_vectors"]]
    sizes_timed = vectors.groupby(["row_shapes", "method"])["size"].transform("size")
    vectors = vectors[sizes_timed == sizes_timed.groupby(vectors["method"]).transform("max")]
    sizes = sorted(set(vectors["size"]))
    in_loops = {(row.row_shapes, row.method): row.ratio for row in loops.itertuples()}
    ranked = vectors.sort_values(["row_shapes", "size", "ratio"], ascending=[True, False, True])
    rows = []
    for key, own in ranked.groupby(["row_shapes", "method"], sort=False):
        by_size = {row.size: Estimate(row.ratio, row.low, row.high) for row in own.itertuples()}
        first = own.iloc[0]
        rows.append([show_shapes(first["row_shapes"]), first["label"], *map(by_size.get, sizes), in_loops.get(key)])
    headings = ["Shapes", "Method", *(f"n = {size:,}" for size in sizes), f"As a loop, n = {MAIN.size:,}"]
    return table_of("vector_ratios", "Time ÷ rbeta's, by sample size", headings, rows, keys=2)


def _verdict_table(verdicts: pd.DataFrame) -> Table:
    rows = []
    for row in verdicts.itertuples():
        mark = VERDICT_MARKS[row.verdict]
        effect = replace(estimate_entry(Estimate(row.effect, row.low, row.high)), mark=mark)
        rows.append([row.words, row.published, row.in_loops, effect, Entry(row.verdict, mark=mark)])
    headings = ["Claim", "Paper's effect", "In our loops", "On vectors", "Verdict on vectors"]
    return table_of("vector_verdicts", "The claims about coded methods, on vectors", headings, rows)


def vector_tables(cells: pd.DataFrame) -> list[Table]:
    """Those that one machine's cells can fill."""
    ratios, verdicts = ratios_to_built_in(MAIN, cells), verdicts_on_vectors(MAIN, cells)
    tables = [_ratio_table(ratios)] if len(ratios) else []
    return [*tables, _verdict_table(verdicts)] if len(verdicts) else tables
