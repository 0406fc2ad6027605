"""One machine's study in brief: the main ratios, the winners, typical times, and agreement with another machine."""

import statistics
from typing import NamedTuple

import pandas as pd

from betabench.analyse.claims.paper import MainStudy
from betabench.analyse.claims.verdicts import MARGIN, Verdict, effects, judged_cells, paper_verdicts
from betabench.analyse.ratios import marks
from betabench.analyse.views import fact, measured_views, study_times
from betabench.model.shapes import Shapes
from betabench.model.status import Status

Winners = dict[Shapes, list[str]]
"""The label of the fastest coded method, and then of those that tie with it."""


class Agreement(NamedTuple):
    view: str
    same_verdicts: int
    verdicts: int
    """Those that are clear on both machines."""
    same_winners: int
    pairs: int


def study_views(cells: pd.DataFrame) -> list[str]:
    """The views in which the study's tables were timed, R first."""
    return measured_views(study_times(cells))


def _study_cells(cells: pd.DataFrame, view: str) -> pd.DataFrame:
    return judged_cells(study_times(cells), view).drop_duplicates(["row_shapes", "method"])


def not_installed(cells: pd.DataFrame) -> list[str]:
    """Why each package that the paper itself ran has no times, and how to install it."""
    cells = study_times(cells)
    absent = cells[(cells["status"] == Status.NOT_INSTALLED) & (fact(cells, "stand_in") != "")]
    return list(absent["note"].unique())


def main_ratios(paper: MainStudy, cells: pd.DataFrame, view: str) -> pd.DataFrame:
    """The `effects` of those of the paper's main ratios that one machine's cells have in this view."""
    return effects(paper.main_ratios, _study_cells(cells, view))


def _coded(paper: MainStudy, cells: pd.DataFrame, view: str) -> pd.DataFrame:
    cells = _study_cells(cells, view)
    return cells[cells["method"].isin(paper.coded_methods)]


def winners(paper: MainStudy, cells: pd.DataFrame, view: str) -> Winners:
    """The winners at each pair of shapes at which at least two coded methods were timed."""
    coded = _coded(paper, cells, view).sort_values("per_variate")
    leaders = coded[marks(coded, ["row_shapes"]) != ""]
    return {shapes: list(labels) for shapes, labels in leaders.groupby("row_shapes")["label"]}


def printed_winners(paper: MainStudy, cells: pd.DataFrame, view: str) -> Winners:
    """The winners by the paper's own times, among the methods and shapes of these cells."""
    coded = _coded(paper, cells, view).dropna(subset="published")
    leaders = coded[coded["published"] == coded.groupby("row_shapes")["published"].transform("min")]
    return {shapes: list(labels) for shapes, labels in leaders.groupby("row_shapes")["label"]}


def typical_times(paper: MainStudy, cells: pd.DataFrame, view: str, column: str) -> list[float | None]:
    """Geometric means over the shapes of this column, for the built-in generator and for the best coded method."""
    cells = _study_cells(cells, view).dropna(subset=column)
    sides = (cells[cells["method"].isin(methods)] for methods in ([paper.built_in], paper.coded_methods))
    best = (side.groupby("row_shapes")[column].min() for side in sides)
    return [statistics.geometric_mean(times) if len(times) else None for times in best]


def agreement(paper: MainStudy, cells: pd.DataFrame, other: pd.DataFrame) -> Agreement | None:
    """How far two machines' verdicts and winners agree, in the first view that both have."""
    view = next((view for view in study_views(cells) if view in study_views(other)), None)
    if view is None:
        return None
    both = paper_verdicts(paper, cells, view).merge(paper_verdicts(paper, other, view), on="claim")
    clear = both[(both["verdict_x"] != Verdict.UNCLEAR) & (both["verdict_y"] != Verdict.UNCLEAR)]
    same_field = other[other["method"].isin(cells["method"])]
    ours, theirs = winners(paper, cells, view), winners(paper, same_field, view)
    shared = [not set(ours[shapes]).isdisjoint(theirs[shapes]) for shapes in ours.keys() & theirs.keys()]
    return Agreement(view, int((clear["verdict_x"] == clear["verdict_y"]).sum()), len(clear), sum(shared), len(shared))


def failures(paper: MainStudy, cells: pd.DataFrame) -> pd.DataFrame:
    """For each failure that the paper reports: at how many of its pairs, and of the others, the method failed here."""
    cells, rows = _study_cells(cells, paper.own_view), []
    for words, method, where in paper.failures:
        tried = cells[(cells["method"] == method) & (cells["ok"] | (cells["status"] == Status.SETUP_FAILED.value))]
        if len(tried):
            named, failed = tried["row_shapes"].map(lambda shapes, where=where: where(*shapes)), ~tried["ok"]
            rows.append((words, (failed & named).sum(), named.sum(), (failed & ~named).sum(), (~named).sum()))
    return pd.DataFrame(rows, columns=["words", "failed", "pairs", "others_failed", "other_pairs"])


def matching_counts(paper: MainStudy, cells: pd.DataFrame) -> tuple[int, int]:
    """How many of the paper's printed counts of trials lie within the margin of ours, and of how many."""
    counts = cells[(cells["paper"] == paper.id) & (cells["measure"] == "iterations") & ~cells["own"]]
    quotients = (counts["value"] / counts["published"]).dropna()
    return int(quotients.between(1 / MARGIN, MARGIN).sum()), len(quotients)
