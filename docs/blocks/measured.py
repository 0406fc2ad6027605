"""The tables of measured figures."""

import itertools

import numpy as np
import pandas as pd

from betabench.analyse.claims.summary import typical_times
from betabench.analyse.libraries import gains
from betabench.analyse.ratios import About, cell_ratios, matched
from betabench.analyse.tables import every_run, is_study_table
from betabench.analyse.views import study_times
from betabench.model.engines import ENGINES, VIEWS
from betabench.papers import MAIN
from betabench.store.choosing import by_machine
from blocks import published
from blocks.markdown import number, table

_CELL = ["method", "engine", "shapes"]
IN_THE_README = (
    "One draw through Generator",
    "A small call of beta, however it is written",
    "One draw inside njit, against Numba's own",
    "One draw for each of 3 to 3,000 arms",
    "10,000 draws at one pair",
    "A million draws at one pair",
    "A million draws, with every result kept",
    "A million draws, each with its own shapes",
    "One Dirichlet vector of 3 to 2,000 weights",
    "A small call of dirichlet, however it is written",
)


def _suite_cells(cells: pd.DataFrame) -> pd.DataFrame:
    cells = study_times(cells)
    return cells[cells["ok"] & cells["suite"].notna() & (cells["cpu_target"] == "native")]


def times_by_cpu() -> str:
    rows = []
    for title, cells in _suite_cells(published.report().machines.cells).groupby("machine_title"):
        (rbeta, in_r), (numpy, in_python), (_, compiled) = (typical_times(MAIN, cells, view, "value") for view in VIEWS)
        rows.append([str(title), *(number(1e3 * each) for each in (rbeta, numpy, in_r, in_python, compiled) if each)])
    return table(("CPU", "R's `rbeta`", "NumPy", "algorithm in R", "in Python", "compiled"), rows, 1)


def default_in_brief() -> str:
    """The README's kinds of call, as far as the published runs have them."""
    every = gains(published.report().here)
    usual = every[every["usual"]].drop_duplicates("call").set_index("call")
    shown = usual.loc[[call for call in IN_THE_README if call in usual.index]]
    rows = ([str(call), number(row["ratio"]), number(row["worst"])] for call, row in shown.iterrows())
    return table(("kind of call", "on average", "at worst"), rows, 1)


def two_timers() -> str:
    cells = _suite_cells(published.report().machines.cells).dropna(subset="whole")
    cells = cells.drop_duplicates(["machine_title", *_CELL])
    rows = []
    for (title, engine), own in cells.groupby(["machine_title", "engine"]):
        quantiles = (own["whole"] / own["value"]).quantile([0.1, 0.5, 0.9])
        rows.append([str(title), f"`{engine}`", str(len(own)), *(f"{each:.2f}" for each in quantiles)])
    return table(("machine", "engine", "cells", "a tenth below", "median", "a tenth above"), rows, 2)


def gaps_between(first: pd.DataFrame, second: pd.DataFrame) -> pd.Series:
    """For each engine, the gap within which nine in ten of two runs' shared cells agree in cycles."""
    pairs = matched(first.drop_duplicates(_CELL), second.drop_duplicates(_CELL), _CELL)
    gaps = np.log(cell_ratios(pairs, About.DESIGNS)["ratio"]).abs()
    return np.expm1(gaps.groupby(pairs.top["engine"]).quantile(0.9))


def repeatability() -> str:
    rows = []
    for name, stored in by_machine(published.runs()).items():
        runs = [own for _, own in _suite_cells(every_run(name, stored, is_study_table).cells).groupby("run")]
        for first, second in itertools.pairwise(runs):
            gaps, names = gaps_between(first, second), (each["run"].iloc[0][-4:] for each in (first, second))
            rows.append([name.title, " and ".join(names), *(f"{gaps[engine]:.1%}" for engine in ENGINES)])
    return table(("machine", "runs", *(f"`{engine}`" for engine in ENGINES)), rows, 2)
