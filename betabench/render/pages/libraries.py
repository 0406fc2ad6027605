"""What should I call, and what is wrong? Times by library and kind of call, and where each library fails."""

import tomllib
from importlib.resources import files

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
_GAIN_HEADINGS = ["speed-up", "its ns", f"{_OURS}'s ns", "least speed-up", "cases"]


def _gains(name: str, caption: str, gains: pd.DataFrame, keys: list[str], **options: object) -> Table | None:
    rows = [
        [
            *(getattr(row, key) for key in keys),
            Estimate(row.ratio, row.low, row.high),
            1e9 * row.seconds,
            1e9 * row.default_seconds,
            row.worst,
            row.cells,
        ]
        for row in gains.itertuples()
    ]
    return table_of(name, caption, [*keys, *_GAIN_HEADINGS], rows, keys=len(keys), **options) if rows else None


def _ranking(gains: pd.DataFrame, notes: list[str]) -> Table | None:
    """The libraries, fastest first, in the headline call that has the most of them."""
    if (headlines := gains[gains["headline"]]).empty:
        return None
    call = headlines["call"].value_counts().idxmax()
    return _gains("libraries", call, gains[gains["call"] == call].sort_values("ratio"), ["library"], notes=notes)


def _written(gains: pd.DataFrame) -> Table | None:
    rows = [
        [row.call, Estimate(row.ratio, row.low, row.high), 1e9 * row.seconds, 1e9 * row.default_seconds]
        for row in gains.itertuples()
    ]
    headings = ["call", "speed-up", "NumPy's ns", f"{_OURS}'s ns"]
    return table_of("written_calls", "Calls as people write them", headings, rows) if rows else None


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
            Estimate(1 / row.ratio, 1 / row.high, 1 / row.low),
            1e9 * row.seconds,
            1e9 * row.built_in_seconds,
            row.cells,
        ]
        for row in packages.itertuples()
    ]
    headings = ["package", "shapes", "draws a call", "speed-up", "its ns", "rbeta's ns", "cases"]
    return table_of("r_packages", "R packages beside rbeta", headings, rows, keys=3) if rows else None


def _processes(costs: tuple[ProcessCost, ...]) -> Table | None:
    rows = [[cost.library, cost.seconds, cost.megabytes] for cost in costs]
    caption = "A fresh process that makes eight kinds of call, with a million draws among them"
    return table_of("whole_process", caption, ["library", "seconds", "peak MB"], rows) if rows else None


def _sizes(cells: pd.DataFrame) -> Figure | None:
    cells = cells.assign(library=cells["library"].mask(cells["is_default"], _OURS))
    panels = {}
    for place, (shapes, own) in enumerate(cells.groupby("row_shapes"), 1):
        times = own.pivot_table("per_variate", "size", "library").reindex(columns=cells["library"].unique())
        panels[f"_{place}"] = time_by_size(f"Shapes {show_shapes(shapes)}", 1e9 * times)
    caption = "Time against the size of the sample. A line flattens once the set-up has paid off."
    return Figure("sizes", caption, panels, narrow=True) if panels else None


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
    notes = _caveats(cells, here.runs["cpu"].iloc[0])
    usual = gains[gains["usual"] & gains["in_summary"]]
    fields = {
        "ranking": _ranking(gains, notes),
        "usual": _gains("calls", "Beside the usual choice in Python", usual, ["call", "library"]),
        "written": _written(libraries.written_gains(here)),
        "every": _gains("every_call", "Every library in every kind of call", gains, ["call", "library"], folded=True),
        "r_packages": _r_packages(libraries.r_packages(here.cells)),
        "processes": _processes(libraries.whole_processes(here)),
        "sizes": _sizes(libraries.by_size(here)),
        "failures": _failures(libraries.failures(here.cells)),
        "checked": cells["ok"].any(),
        "known_faults": _known_faults(),
    }
    return Content(report.runs_of(cells), fields)


PAGE = Page("libraries", "Libraries", 5, _content)
