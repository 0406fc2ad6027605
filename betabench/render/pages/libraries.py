"""What should I call, and what is wrong? Times by library and kind of call, and where each library fails."""

import tomllib
from importlib.resources import files
from typing import Any

import pandas as pd

from betabench.analyse import libraries
from betabench.analyse.estimates import Estimate
from betabench.model.records import ProcessCost
from betabench.model.shapes import show_shapes
from betabench.model.workloads import show_row
from betabench.render.document import Figure, Table, table_of
from betabench.render.page import Content, Page
from betabench.render.plots.sizes import time_by_size
from betabench.render.report import Report

_OURS = "betadraw"
_RELEASE = f"{_OURS}'s release"
_OTHER_RUN = "† The library and betadraw were timed in different runs."
_OUTDATED = "‡ The experiment's cases have changed since."


def _release(row: Any) -> str:
    """The release of betadraw in a row of gains, with the sign of each note that applies."""
    signs = [sign for sign, applies in (("†", row.other_run), ("‡", row.outdated)) if applies]
    return " ".join([row.release, *signs])


def _release_notes(gains: pd.DataFrame) -> list[str]:
    return [note for note, column in ((_OTHER_RUN, "other_run"), (_OUTDATED, "outdated")) if gains[column].any()]


def _calls(gains: pd.DataFrame, caveats: list[str]) -> Table | None:
    """Every library in every kind of call, with the fastest first in each."""
    in_order = gains.assign(place=pd.factorize(gains["call"])[0]).sort_values(["place", "ratio"])
    rows = [
        [
            row.call,
            row.library,
            Estimate(row.ratio, row.low, row.high),
            row.worst,
            1e9 * row.seconds,
            1e9 * row.default_seconds,
            row.cells,
            _release(row),
        ]
        for row in in_order.itertuples()
    ]
    headings = ["call", "library", f"its time ÷ {_OURS}'s", "least ratio", "its ns", f"{_OURS}'s ns", "cases", _RELEASE]
    notes = [*_release_notes(gains), *caveats]
    return table_of("calls", "Each library in each kind of call", headings, rows, keys=2, notes=notes) if rows else None


def _written(gains: pd.DataFrame) -> Table | None:
    rows = [
        [row.call, Estimate(row.ratio, row.low, row.high), 1e9 * row.seconds, 1e9 * row.default_seconds, _release(row)]
        for row in gains.itertuples()
    ]
    headings = ["call", f"NumPy's time ÷ {_OURS}'s", "NumPy's ns", f"{_OURS}'s ns", _RELEASE]
    notes = _release_notes(gains)
    return table_of("written_calls", "Calls as people write them", headings, rows, notes=notes) if rows else None


def _caveats(cells: pd.DataFrame, cpu: str) -> list[str]:
    """What the timed libraries declare about this make of CPU."""
    declared = cells[cells["ok"]].drop_duplicates("method")["facts"]
    return [sentence for facts in declared for make, sentence in facts.caveats.items() if make in cpu]


def _r_packages(packages: pd.DataFrame) -> Table | None:
    rows = [
        [
            row.library.removeprefix("R "),
            "one or both below 1" if row.below_one else "both 1 or more",
            f"{row.size:,}",
            Estimate(row.ratio, row.low, row.high),
            1e9 * row.seconds,
            1e9 * row.built_in_seconds,
            row.cells,
        ]
        for row in packages.itertuples()
    ]
    headings = ["package", "shapes", "draws a call", "its time ÷ rbeta's", "its ns", "rbeta's ns", "cases"]
    return table_of("r_packages", "R packages beside rbeta", headings, rows, keys=3) if rows else None


def _processes(costs: tuple[ProcessCost, ...]) -> Table | None:
    rows = [[cost.library, cost.seconds, cost.megabytes] for cost in costs]
    caption = "A fresh process that makes eight kinds of call, with a million draws among them"
    return table_of("whole_process", caption, ["library", "seconds", "peak MB"], rows) if rows else None


def _sizes(cells: pd.DataFrame) -> Figure | None:
    ours = [f"{_OURS} {release}" for release in cells["release"]]
    cells = cells.assign(library=cells["library"].mask(cells["is_default"], ours))
    panels, titles = {}, []
    for place, (shapes, own) in enumerate(cells.groupby("row_shapes"), 1):
        times = own.pivot_table("per_variate", "size", "library").reindex(columns=cells["library"].unique())
        titles.append(f"Shapes {show_shapes(shapes)}")
        panels[f"_{place}"] = time_by_size(titles[-1], 1e9 * times)
    caption = "Time against the size of the sample. A line flattens once the set-up has paid off."
    return Figure("sizes", caption, panels, narrow=True, titles=tuple(titles)) if panels else None


def _failures(cells: pd.DataFrame) -> Table | None:
    rows = [
        [library, ", ".join(map(show_row, own["row_shapes"], own["workload"])), own["note"].iloc[0]]
        for (library, _), own in cells.groupby(["library", "status"])
    ]
    headings = ["library", "shapes, or Dirichlet weights", "what happened at the first of them"]
    return table_of("failures", "Failures in this run", headings, rows, prose=True) if rows else None


def _known_faults() -> list[Table]:
    known = tomllib.loads(files("betabench.subjects.peers").joinpath("known_faults.toml").read_text(encoding="utf-8"))
    captions = {
        "beta": "Known faults in beta variates",
        "dirichlet": "Known faults in Dirichlet vectors",
        "commands": "Known faults in beta variates from JavaScript and Octave, by verify --command at a few pairs",
    }
    return [
        table_of(f"known_faults_{key}", caption, ["library", "where it goes wrong"], known[key].items(), prose=True)
        for key, caption in captions.items()
    ]


def _content(report: Report) -> Content:
    here = report.here
    cells, gains = libraries.library_cells(here.cells), libraries.gains(here)
    fields = {
        "calls": _calls(gains, _caveats(cells, here.runs["cpu"].iloc[0])),
        "several_releases": gains["release"].nunique() > 1,
        "written": _written(libraries.written_gains(here)),
        "r_packages": _r_packages(libraries.r_packages(here.cells)),
        "processes": _processes(libraries.whole_processes(here)),
        "sizes": _sizes(libraries.by_size(here)),
        "failures": _failures(libraries.failures(here.cells)),
        "checked": cells["ok"].any(),
        "known_faults": _known_faults(),
    }
    return Content(report.runs_of(cells), fields)


PAGE = Page("libraries", "Libraries", 5, _content)
