"""The effect and the verdict of each claim, by the rule of docs/measuring.md."""

import math
import statistics
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from enum import StrEnum
from typing import NamedTuple

import pandas as pd

from betabench.analyse.claims.paper import Claim, Paper
from betabench.analyse.ratios import ratios, row_by_row
from betabench.analyse.tables import Tables
from betabench.analyse.views import fact, in_view, measured_views, study_times
from betabench.model.engines import ENGINES, OTHER_LANGUAGES
from betabench.model.shapes import Shapes

MARGIN = 1.05
_EFFECT_COLUMNS = ["published", "effect", "low", "high", "verdict", "pairs", "words"]
VERDICT_COLUMNS = ["claim", "paper", "machine", "cpu_target", "view", *_EFFECT_COLUMNS]


class Verdict(StrEnum):
    SAME_DIRECTION = "same direction"
    NO_DIFFERENCE = "no difference"
    OPPOSITE = "opposite"
    UNCLEAR = "unclear"


class _Figure(NamedTuple):
    value: float
    row: int
    """Its position in the table of cells."""


_Figures = dict[Shapes, dict[str, _Figure]]
_Contest = tuple[_Figure, _Figure]
"""The figure that a claim calls greater, and the one that it calls less."""


def verdict_of(low: float, high: float) -> Verdict:
    """The verdict on an effect with this interval."""
    if low > MARGIN:
        return Verdict.SAME_DIRECTION
    if high < 1 / MARGIN:
        return Verdict.OPPOSITE
    return Verdict.NO_DIFFERENCE if low >= 1 / MARGIN and high <= MARGIN else Verdict.UNCLEAR


def judged_cells(cells: pd.DataFrame, view: str) -> pd.DataFrame:
    """The cells that a verdict in this view may rest on, under the names by which claims know their methods.

    In R these are only the cells that run in R, and a package takes the name of the method that it stands in for.
    """
    cells = in_view(cells, view)
    if view in OTHER_LANGUAGES:
        cells = cells[cells["language"] == ENGINES[view].language]
        stand_in = fact(cells, "stand_in")
        cells = cells.assign(method=stand_in.where(stand_in != "", cells["method"]))
    return cells


def _figures(cells: pd.DataFrame, column: str) -> _Figures:
    """Each method's figure at each pair of shapes, from the first table that has one."""
    figures: _Figures = defaultdict(dict)
    for row, (shapes, method, value) in enumerate(
        zip(cells["row_shapes"], cells["method"], cells[column], strict=True)
    ):
        if value > 0:
            figures[shapes].setdefault(method, _Figure(value, row))
    return figures


def _contests(claim: Claim, figures: _Figures) -> dict[Shapes, _Contest]:
    def best(methods: str, shapes: Shapes) -> _Figure | None:
        row = figures.get(shapes, {})
        return min((row[method] for method in methods.split() if method in row), default=None)

    contests = {}
    for shapes in figures:
        if claim.where(*shapes):
            loser, winner = best(claim.losers, shapes), best(claim.winners, claim.winners_at(*shapes))
            if loser and winner:
                contests[shapes] = loser, winner
    return contests


def _extremes(contests: list[_Contest]) -> list[_Contest]:
    """Two contests whose ratios multiply to the losers' spread over the winners'."""
    varying, steady = zip(*contests, strict=True)
    return [(max(varying), min(varying)), (min(steady), max(steady))]


def effects(claims: Iterable[Claim], cells: pd.DataFrame, printed: pd.DataFrame | None = None) -> pd.DataFrame:
    """A row for each claim that one machine's `judged_cells` bear on, with the paper's effect at the same shapes.

    The paper's figures come from the cells of `printed`, if they are not in these.
    """
    our_figures = _figures(cells, "per_variate")
    their_figures = _figures(cells if printed is None else printed, "published")
    methods, rows, contests = set(cells["method"]), [], []
    for claim in claims:
        ours, theirs = _contests(claim, our_figures), _contests(claim, their_figures)
        shared = [shapes for shapes in ours if shapes in theirs or not theirs]
        power = 2 if claim.of_spreads else 1
        if len(shared) < power or not methods.issuperset(f"{claim.winners} {claim.losers}".split()):
            continue
        here, there = [ours[shapes] for shapes in shared], [theirs[shapes] for shapes in shared if theirs]
        if claim.of_spreads:
            here, there = _extremes(here), there and _extremes(there)
        published = claim.stated or math.nan
        if there:
            published = statistics.geometric_mean(top.value / bottom.value for top, bottom in there) ** power
        rows.append((claim.name, claim.words, published, len(shared), power))
        contests += [(claim.name, top.row, bottom.row) for top, bottom in here]
    if not rows:
        return pd.DataFrame(columns=["claim", *_EFFECT_COLUMNS])
    names, tops, bottoms = map(list, zip(*contests, strict=True))
    table = pd.DataFrame(rows, columns=["claim", "words", "published", "pairs", "power"])
    table = table.merge(ratios(row_by_row(cells.iloc[tops].assign(claim=names), cells.iloc[bottoms]), ["claim"]))
    table[["effect", "low", "high"]] = table[["ratio", "low", "high"]].pow(table["power"], axis=0)
    table["verdict"] = [verdict_of(low, high).value for low, high in zip(table["low"], table["high"], strict=True)]
    return table[["claim", *_EFFECT_COLUMNS]]


def _effects_by_experiment(paper: Paper, cells: pd.DataFrame, view: str) -> Iterator[pd.DataFrame]:
    for experiment in dict.fromkeys(claim.experiment for claim in paper.claims):
        own = cells[(cells["experiment"] == experiment) & ~cells["own"]] if experiment else study_times(cells)
        claims = [claim for claim in paper.claims if claim.experiment == experiment]
        if (own["measure"] != "time").any():  # a count is the same in every language
            yield effects(claims, in_view(own, "compiled"))
        elif view in measured_views(own):
            yield effects(claims, judged_cells(own, view))


def paper_verdicts(paper: Paper, cells: pd.DataFrame, view: str) -> pd.DataFrame:
    """The `effects` of a paper's claims in one view of one machine's cells, in the paper's order."""
    parts = [part for part in _effects_by_experiment(paper, cells, view) if len(part)]
    if not parts or (view in OTHER_LANGUAGES and view not in measured_views(cells)):
        return pd.DataFrame(columns=["claim", *_EFFECT_COLUMNS])
    return pd.DataFrame({"claim": [claim.name for claim in paper.claims]}).merge(pd.concat(parts))


def verdict_table(papers: Sequence[Paper], tables: Tables) -> pd.DataFrame:
    """A row for each claim that was measured, machine and view, with the `VERDICT_COLUMNS`."""
    parts = [
        verdicts.assign(
            paper=paper.id, machine=cells["machine"].iloc[0], cpu_target=cells["cpu_target"].iloc[0], view=view
        )
        for _, cells in tables.cells.groupby("machine_title", sort=False)
        for paper in papers
        for view in paper.views
        if len(verdicts := paper_verdicts(paper, cells, view))
    ]
    return pd.concat(parts, ignore_index=True)[VERDICT_COLUMNS] if parts else pd.DataFrame(columns=VERDICT_COLUMNS)
