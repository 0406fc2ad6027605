"""Several CPUs at once, on the study's cells that they all timed."""

import numpy as np
import pandas as pd

from betabench.analyse.between_runs import CELL
from betabench.analyse.comparing.cpus import CpuTables, compare_cpus
from betabench.analyse.comparing.pairs import timing_cells, tried
from betabench.analyse.tables import Tables
from betabench.analyse.views import study_times

SAMPLE_SIZE = 10_000


def _timed_study_cells(tables: Tables) -> pd.DataFrame:
    cells = timing_cells(study_times(tables.cells), tables.runs[tables.runs["emulator"] == ""])
    return cells[cells["ok"]]


def _suite_cells(cells: pd.DataFrame) -> pd.DataFrame:
    """The cells that some machine timed within the suite, or all of them if there are none."""
    in_suite = cells.groupby(CELL)["suite"].transform("count") > 0
    return cells[in_suite] if in_suite.any() else cells


def _common_cells(cells: pd.DataFrame, reference: str) -> pd.DataFrame:
    """For each engine, the cells that all machines timed. A machine that would leave none is left out of the engine."""
    kept = []
    for _, own in cells.groupby("engine"):
        numbers = own.groupby(CELL).ngroup()
        timed = {title: set(each) for title, each in numbers.groupby(own["machine_title"])}
        common, titles = timed.get(reference, set()), list[str]()
        for title in sorted(timed, key=lambda title: len(timed[title]), reverse=True):
            if common & timed[title]:
                common, titles = common & timed[title], [*titles, title]
        kept.append(own[numbers.isin(common) & own["machine_title"].isin(titles)])
    return pd.concat(kept) if kept else cells


def _against(cells: pd.DataFrame, repeats: pd.DataFrame, reference: str, title: str) -> CpuTables | None:
    first, second = (cells[cells["machine_title"] == each] for each in (reference, title))
    return compare_cpus(first, second, repeats[repeats["machine_title"].isin([reference, title])], prefer_suite=False)


def cpu_comparisons(machines: Tables, repeats: Tables, reference: str) -> dict[str, CpuTables]:
    """Each real CPU against the reference, by title. The first is the reference against itself."""
    cells, every = tried(_timed_study_cells(machines)), _timed_study_cells(repeats)
    cells = _common_cells(_suite_cells(cells[cells["cpu_target"] == "native"]), reference)
    titles = sorted(set(cells["machine_title"]), key=lambda title: (title != reference, title))
    return {title: tables for title in titles if (tables := _against(cells, every, reference, title))}


def cpu_times(comparisons: dict[str, CpuTables]) -> pd.DataFrame:
    """A row for each machine and engine: the geometric mean `milliseconds` for 10,000 variates over its `cells`, and
    the `ratio` of that time to the reference's, from `low` to `high`.
    """
    rows = []
    for title, tables in comparisons.items():
        per_variate = np.exp(tables.pairs.groupby("engine")["log_second"].mean())
        milliseconds = tables.speeds["engine"].map(1e3 * SAMPLE_SIZE * per_variate)
        rows.append(tables.speeds.assign(machine_title=title, milliseconds=milliseconds))
    return pd.concat(rows, ignore_index=True)


def target_ratios(machines: Tables, repeats: Tables) -> pd.DataFrame:
    """For each CPU target but the native one, the `ratio` of its compiled methods' times to the native target's."""
    cells, every = _timed_study_cells(machines), _timed_study_cells(repeats)
    cells = cells[cells["engine"] == "compiled"]
    targets = cells[["machine_title", "machine", "fingerprint", "cpu_target"]].drop_duplicates("machine_title")
    is_native = targets["cpu_target"] == "native"
    pairs = targets[~is_native].merge(targets[is_native], on=["machine", "fingerprint"], suffixes=("", "_native"))
    rows = [
        (title, *tables.speeds.loc[0, ["ratio", "low", "high"]])
        for title, native in sorted(zip(pairs["machine_title"], pairs["machine_title_native"], strict=True))
        if (tables := _against(cells, every, native, title))
    ]
    return pd.DataFrame(rows, columns=["machine_title", "ratio", "low", "high"])
