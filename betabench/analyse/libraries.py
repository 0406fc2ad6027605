"""Libraries beside betadraw's default and beside their language's built-in generator, and where they failed."""

import statistics

import pandas as pd

from betabench.analyse.ratios import About, Pairs, matched, ratios
from betabench.analyse.tables import Tables
from betabench.analyse.views import fact
from betabench.model.engines import PYTHON, R
from betabench.model.facts import Owner, Role
from betabench.model.layouts import Layout
from betabench.model.records import ProcessCost
from betabench.model.status import Status
from betabench.model.workloads import WRITTEN
from betabench.model.written_calls import show_call
from betabench.plan.experiment import load
from betabench.plan.files import shipped

_SAME_WORK = ["experiment", "row"]
_FAULTS = [Status.FAILED, Status.CRASHED, Status.SETUP_FAILED]


def library_cells(cells: pd.DataFrame) -> pd.DataFrame:
    """The shipped cells of the default, the built-ins and other projects, each with the name of its `library`."""
    cells = cells[~cells["own"]]
    role = fact(cells, "role")
    cells = cells.assign(
        library=[facts.library or label for facts, label in zip(cells["facts"], cells["label"], strict=True)],
        is_default=role == Role.DEFAULT,
        built_in=role == Role.BUILT_IN,
    )
    return cells[cells["is_default"] | cells["built_in"] | (fact(cells, "owner") == Owner.PEER)]


def _is_outdated(layout: Layout) -> bool:
    """Whether a stored experiment no longer ships, or now has other shapes or sizes."""
    if layout.name not in shipped():
        return True
    present = load(shipped()[layout.name])
    same_shapes = {shapes for shapes, _ in layout.rows} == set(present.shapes)
    return not (same_shapes and set(layout.full_size) == set(present.size))


def call_cells(tables: Tables) -> pd.DataFrame:
    """One machine's `library_cells` in the experiments that declare a kind of call, in the order of those calls.

    They gain the `call`'s title and `headline`, their run's `release`, and whether their experiment is
    `outdated`. An experiment that only stands in for another counts where the other is absent.
    """
    declared = {row.experiment: row.declared.call for row in tables.experiments.itertuples() if not row.own}
    calls = {name: call for name, call in declared.items() if call}
    full_titles = {call.title for call in calls.values() if not call.stands_in}
    rows = [
        (name, call.title, call.headline)
        for name, call in sorted(calls.items(), key=lambda each: (each[1].place, not each[1].headline))
        if not (call.stands_in and call.title in full_titles)
    ]
    kinds = pd.DataFrame(rows, columns=["experiment", "call", "headline"])
    cells = kinds.astype({"headline": bool}).merge(library_cells(tables.cells), on="experiment")
    titles = [title.replace("{size}", f"{size:,}") for title, size in zip(cells["call"], cells["size"], strict=True)]
    releases = dict(zip(tables.runs["run"], tables.runs["release"], strict=True))
    layouts = (row.layout for row in tables.experiments.itertuples() if row.experiment in calls)
    outdated = [layout.name for layout in layouts if _is_outdated(layout)]
    return cells.assign(call=titles, release=cells["run"].map(releases), outdated=cells["experiment"].isin(outdated))


def whole_processes(tables: Tables) -> tuple[ProcessCost, ...]:
    """What a short script costs on one machine, with NumPy and with betadraw. It is empty if no run timed that."""
    rows = tables.experiments.itertuples()
    return next((row.processes for row in rows if row.declared.whole_process and row.processes), ())


def _compared(pairs: Pairs, by: list[str]) -> pd.DataFrame:
    """`ratios`, with the `worst` (least) ratio, and each side's geometric mean of seconds a variate."""
    top, bottom = pairs.top, pairs.bottom
    each = top[by].assign(
        top=top["per_variate"], bottom=bottom["per_variate"], ratio=top["per_variate"] / bottom["per_variate"]
    )
    times = each.groupby(by, sort=False).agg(
        worst=("ratio", "min"),
        top_seconds=("top", statistics.geometric_mean),
        bottom_seconds=("bottom", statistics.geometric_mean),
    )
    return ratios(pairs, by, About.RUNS).join(times.reset_index(drop=True))  # both keep the groups in their first order


def _beside_default(pairs: Pairs, by: list[str]) -> pd.DataFrame:
    """`_compared`, for libraries over the default, with what each row rests on."""
    library, default = pairs.top, pairs.bottom
    each = library[[*by, "outdated"]].assign(release=default["release"], other_run=library["run"] != default["run"])
    sources = each.groupby(by, sort=False).agg(
        release=("release", lambda releases: ", ".join(sorted(set(releases)))),
        other_run=("other_run", "any"),
        outdated=("outdated", "any"),
    )
    table = _compared(pairs, by).join(sources.reset_index(drop=True))
    return table.rename(columns={"top_seconds": "seconds", "bottom_seconds": "default_seconds"})


def gains(tables: Tables) -> pd.DataFrame:
    """How many times as fast the default is on one machine: a row for each kind of `call` and each `library`.

    Where an experiment times the default through several interfaces, the first counts.

    `ratio` is the geometric mean over so many `cells`, from `low` to `high`, and `worst` is the least. `seconds` and
    `default_seconds` are for a variate or a vector. `usual` marks the usual choice in Python, which is NumPy wherever
    NumPy offers the call. `headline` is as the call declares.

    `release` names the releases of the default in the row. `other_run` says that the library was timed in another run
    than the default, and `outdated` that the experiment has since changed.
    """
    cells = call_cells(tables)
    cells = cells.assign(usual=cells["built_in"] & (cells["language"] == PYTHON))
    default = cells[cells["is_default"]].drop_duplicates(_SAME_WORK)
    pairs = matched(cells[~cells["is_default"]], default, _SAME_WORK)
    table = _beside_default(pairs, ["call", "library", "usual", "headline"])
    return table.astype({"usual": bool, "headline": bool})


def written_gains(tables: Tables) -> pd.DataFrame:
    """The figures of `gains` for each written call alone, with its text as the `call`. Its seconds are for one call."""
    cells = call_cells(tables)
    cells = cells[cells["workload"] == WRITTEN]
    cells = cells.assign(call=cells["row_shapes"].map(show_call))
    pairs = matched(cells[~cells["is_default"]], cells[cells["is_default"]], _SAME_WORK)
    return _beside_default(pairs, ["call", "library"])


def r_packages(cells: pd.DataFrame) -> pd.DataFrame:
    """Each R package's time over the built-in's, by `library`, `size` and whether a shape is `below_one`."""
    cells = library_cells(cells)
    cells = cells[(cells["language"] == R) & (cells["measure"] == "time") & (cells["workload"] == "fixed")]
    cells = cells.assign(below_one=cells["row_shapes"].map(min) < 1)
    pairs = matched(cells[~cells["built_in"]], cells[cells["built_in"]], _SAME_WORK)
    once = ~pairs.top.duplicated(["method", "row_shapes", "size"])
    by = ["library", "size", "below_one"]
    table = _compared(pairs.where(once), by).sort_values(by)
    return table.rename(columns={"top_seconds": "seconds", "bottom_seconds": "built_in_seconds"})


def by_size(tables: Tables) -> pd.DataFrame:
    """The timed cells of the experiment that tries the most sample sizes at one pair of shapes, if any tries two."""
    cells = call_cells(tables)
    cells = cells[cells["ok"] & (cells["workload"] == "fixed")]
    cells = cells[~(cells["is_default"] & cells.duplicated([*_SAME_WORK, "is_default"]))]  # its first interface
    sizes = cells.groupby("experiment")["size"].nunique()
    return cells[cells["experiment"].isin(sizes[sizes > 1].nlargest(1).index)]


def failures(cells: pd.DataFrame) -> pd.DataFrame:
    """The cells in which a library failed its check, crashed or could not set up, once for each set of shapes."""
    cells = library_cells(cells)
    return cells[cells["status"].isin(_FAULTS)].drop_duplicates(["method", "status", "row_shapes"])
