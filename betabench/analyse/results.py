"""What `betabench.load` returns."""

import functools
import warnings
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from betabench.analyse.cell_table import EXPORTED
from betabench.analyse.claims.paper import Paper
from betabench.analyse.claims.verdicts import VERDICT_COLUMNS, verdict_table
from betabench.analyse.tables import Tables, tables_of
from betabench.store.published import shipped_published
from betabench.store.runs import Run, find_runs


class Results:
    """Measurements as three tidy pandas tables. docs/results.md describes their columns."""

    def __init__(self, tables: Tables, papers: Sequence[Paper]) -> None:
        self._tables, self._papers = tables, papers

    def __repr__(self) -> str:
        return f"<Results: {len(self.runs):,} runs, {len(self.cells):,} cells>"

    @property
    def runs(self) -> pd.DataFrame:
        """A row for each run: its machine, suite, versions and conditions."""
        return self._tables.runs

    @functools.cached_property
    def cells(self) -> pd.DataFrame:
        """A row for each cell, with the columns of `betabench export`."""
        return self._tables.cells[EXPORTED].copy()

    @functools.cached_property
    def verdicts(self) -> pd.DataFrame:
        """A row for each claim, machine and view, with the paper's effect, ours and the verdict."""
        return verdict_table(self._papers, self._tables)[VERDICT_COLUMNS]


def _runs_in(folders: list[Path]) -> list[Run]:
    """Each run once, however many of the folders hold it."""
    runs: dict[tuple[str, ...], Run] = {}
    for folder in folders:
        if not (own := find_runs(folder, warnings.warn)):
            raise FileNotFoundError(f"no finished run in {folder}; make one with `betabench run`")
        runs |= {run.header.key: run for run in own}
    if not runs:
        raise FileNotFoundError("the list of folders is empty")
    return list(runs.values())


def read_results(folders: list[Path] | None, papers: Sequence[Paper]) -> Results:
    """The runs in these folders, or with None the published ones."""
    return Results(tables_of(shipped_published(warnings.warn) if folders is None else _runs_in(folders)), papers)
