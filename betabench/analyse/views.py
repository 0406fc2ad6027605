"""Picking cells: those of the study's tables, and those of one view (R, interpreted Python or compiled code)."""

import pandas as pd

from betabench.model.engines import VIEWS


def fact(cells: pd.DataFrame, name: str) -> pd.Series:
    """One of the `Facts` that each cell's method declared."""
    return cells["facts"].map(lambda facts: getattr(facts, name))


def study_times(cells: pd.DataFrame) -> pd.DataFrame:
    """The cells of the main paper's timing tables, as shipped."""
    return cells[(cells["page"] == "tables") & ~cells["own"] & (cells["measure"] == "time")]


def with_shipped(cells: pd.DataFrame) -> pd.DataFrame:
    """The cells of shipped experiments, with the columns that the user set beside them."""
    return cells[~cells["own"] | cells["added"]]


def in_view(cells: pd.DataFrame, view: str) -> pd.DataFrame:
    """The cells that their tables show in this view."""
    return cells[cells["views"].map(lambda views: view in views).astype(bool)]


def measured_views(cells: pd.DataFrame) -> list[str]:
    """The views in which some coded method has a value. The compiled one also stands for the libraries."""
    engines = set(cells.loc[cells["ok"], "engine"])
    return [view for view in VIEWS if view in engines or (view == "compiled" and engines)]


def grid(cells: pd.DataFrame, view: str) -> pd.DataFrame:
    """One machine's cells of one view that have a value: each method once at each row's shapes, whatever its table."""
    shown = in_view(cells[cells["ok"]], view)
    if view != "compiled":
        shown = shown[(shown["engine"] != "compiled") | shown["every_view"]]
    return shown.drop_duplicates(["row_shapes", "method"]) if view in measured_views(cells) else shown.iloc[:0]
