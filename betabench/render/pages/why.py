"""Why does a method win? Counts of operations, and their prices."""

import pandas as pd

from betabench.analyse.estimates import Estimate
from betabench.analyse.parts import LOOP, Breakdown, accuracy, breakdown, prices
from betabench.model.engines import ENGINES, VIEWS
from betabench.model.shapes import Shapes, show_shapes
from betabench.render.document import Entry, Figure, Table, count_entry, table_of
from betabench.render.page import Content, Page
from betabench.render.plots.bars import stacked_times
from betabench.render.report import Report
from betabench.subjects.costs.operations import OPERATIONS

_GROUPS = {
    "random numbers": ["uniform", "normal", "exponential"],
    "logs, powers and roots": ["log", "exp", "pow", "sqrt"],
    "arithmetic and branches": ["arithmetic", "branch"],
}
_METHODS_SHOWN = 4


def _grouped(table: pd.DataFrame) -> pd.DataFrame:
    return pd.DataFrame({name: table.filter(items=members).sum(axis=1) for name, members in _GROUPS.items()})


def _examples(cells: pd.DataFrame) -> dict[Shapes, pd.DataFrame]:
    """The fastest methods at the middle pair of each kind: with two shapes below 1, with one, and with none."""
    pairs = sorted(set(cells["row_shapes"]))
    pairs = [pair for pair in pairs if 1 not in pair] or pairs  # a shape of 1 is a special case
    kinds = ([pair for pair in pairs if sum(shape < 1 for shape in pair) == below] for below in (2, 1, 0))
    middles = [kind[len(kind) // 2] for kind in kinds if kind]
    return {pair: cells[cells["row_shapes"] == pair].nsmallest(_METHODS_SHOWN, "per_variate") for pair in middles}


def _bars(engine: str, parts: Breakdown) -> Figure:
    nanoseconds = 1e9 * _grouped(parts.seconds).assign(**{"loop and set-up": parts.seconds[LOOP]})
    examples = {f"Shapes {show_shapes(pair)}": cells for pair, cells in _examples(parts.cells).items()}
    panels = {
        f"_{place}": stacked_times(
            title, nanoseconds.loc[cells.index].set_axis(cells["label"]), 1e9 * cells["per_variate"]
        )
        for place, (title, cells) in enumerate(examples.items(), 1)
    }
    caption = f"{VIEWS[engine]}: the bars are computed, as counts times prices."
    return Figure(f"parts_{engine}", caption, panels, narrow=True, titles=tuple(examples))


def _counts(name: str, parts: Breakdown, cells: pd.DataFrame) -> Table:
    counts = _grouped(parts.counts)
    rows = (
        [show_shapes(row.row_shapes), row.label, *counts.loc[row.Index], 1e9 * row.predicted, 1e9 * row.per_variate]
        for row in cells.itertuples()
    )
    headings = ["shapes", "method", *_GROUPS, "predicted ns", "measured ns"]
    return table_of(name, "Operations and time for one variate", headings, rows, keys=2)


def _prices(cells: pd.DataFrame, engines: list[str]) -> Table:
    known = [1e9 * prices(cells, engine) for engine in engines]
    names = {LOOP: "the loop around a draw"} | OPERATIONS
    rows = (
        [words, *(Estimate(*price.loc[name]) for price in known)]
        for name, words in names.items()
        if all(name in price.index for price in known)
    )
    headings = ["operation", *(VIEWS[engine] for engine in engines)]
    reading = "The small figures are 95% intervals. A price near zero can come out negative."
    return table_of("prices", "Nanoseconds for one operation (computed)", headings, rows, reading=reading, unit="ns")


def _accuracy(breakdowns: dict[str, Breakdown]) -> Table:
    rows = []
    for engine, parts in breakdowns.items():
        fit = accuracy(parts)
        errors = (Entry(f"{error:.0%}", error) for error in (fit.median_error, fit.high_error))
        rows.append([VIEWS[engine], fit.cases, *errors, count_entry(fit.winners, fit.pairs)])
    headings = ["language", "times predicted", "median error", "90th percentile", "pairs with the right winner"]
    return table_of("accuracy", "Predicted against measured times (computed)", headings, rows)


def _content(report: Report) -> Content:
    cells = report.here.cells
    interpreted = (name for name, engine in ENGINES.items() if engine.interpreted)
    breakdowns = {engine: parts for engine in interpreted if (parts := breakdown(cells, engine))}
    languages = [
        {
            "name": VIEWS[engine],
            "bars": _bars(engine, parts),
            "counts": _counts(f"counts_{engine}", parts, pd.concat(_examples(parts.cells).values())),
            "all_counts": _counts(f"all_counts_{engine}", parts, parts.cells),
        }
        for engine, parts in breakdowns.items()
    ]
    used = pd.concat([cells[cells["page"] == "parts"], *(parts.cells for parts in breakdowns.values())])
    fields = {"languages": languages, "prices": _prices(cells, list(breakdowns)), "accuracy": _accuracy(breakdowns)}
    return Content(report.runs_of(used), fields)


PAGE = Page("why", "Why", 6, _content)
