"""`betabench compare`, before and after a change, and its gate. The words are in changes.txt and gate.txt."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from betabench.analyse.comparing.cells import shared
from betabench.analyse.comparing.changes import METHOD, cell_changes, from_different_runs, method_changes
from betabench.analyse.comparing.fairness import differences
from betabench.analyse.comparing.gate import objections
from betabench.analyse.comparing.reading import Sides
from betabench.analyse.estimates import Estimate
from betabench.analyse.ratios import Pairs
from betabench.model.engines import ENGINES
from betabench.model.errors import InputError
from betabench.model.workloads import WRITTEN
from betabench.model.written_calls import show_call
from betabench.render.document import figure_text, table_of
from betabench.render.terminal.text import filled, from_to

_MOST_CELLS = 120
"""Beyond this, the cells that stayed are counted and not listed."""
_DIRECTIONS = {-1: "faster", 0: "stayed", 1: "slower"}


def runs_behind(sides: Sides, pairs: Pairs) -> list[Any]:
    """The rows of the runs that the pairs come from."""
    used = {(cell.machine_title, cell.run) for pair in pairs.rows("machine_title", "run") for cell in pair}
    return [run for run in sides.runs.itertuples() if (run.machine_title, run.run) in used]


def _label(row: Any) -> str:
    name = row.name_after if row.name_before == row.name_after else f"{row.name_before} → {row.name_after}"
    details = [row.engine] if ENGINES[row.engine].interpreted else []
    if row.workload != "fixed":
        details.append(row.workload)
    return f"{name} ({', '.join(details)})" if details else name


def _place(row: Any) -> str:
    if row.workload == WRITTEN:
        return show_call((float(row.shapes),))
    size = row.size_after if pd.notna(getattr(row, "size_after", None)) else row.size
    return f"({row.shapes.replace(' ', ', ')}) × {size:,.0f}"


def _verdict(row: Any) -> list[object]:
    return ["", ""] if pd.isna(row.ratio) else [Estimate(row.ratio, row.low, row.high), _DIRECTIONS[row.direction]]


def _cell_row(row: Any, with_cycles: bool) -> list[object]:
    before, after = 1e9 * row.per_variate_before, 1e9 * row.per_variate_after
    times = (
        f"{figure_text(before) if row.ok_before else row.status_before} → "
        f"{figure_text(after) if row.ok_after else row.status_after}"
    )
    cycles = [from_to(before * row.ghz_before, after * row.ghz_after)] if with_cycles else []
    return [_label(row), _place(row), times, *cycles, *_verdict(row)]


def _method_row(row: Any) -> list[object]:
    code = "changed" if row.edited else "unknown" if row.unknown_code else "same"
    counts = ", ".join(f"{getattr(row, word)} {word}" for word in _DIRECTIONS.values() if getattr(row, word))
    return [_label(row), code, *_verdict(row), counts]


def changes_text(sides: Sides) -> str:
    if not (pairs := from_different_runs(shared(sides.first, sides.second))):
        return filled("changes", titles=sides.titles, means=None)
    cells = cell_changes(pairs)
    methods = method_changes(pairs, cells)
    listed = methods[METHOD].merge(cells if len(cells) <= _MOST_CELLS else cells[cells["direction"] != 0])
    in_cycles = set(cells["in_cycles"].dropna())
    with_cycles = True in in_cycles
    headings = ["method", "shapes and size", "ns", *(["cycles"] if with_cycles else []), "after ÷ before", ""]
    mean_headings = ["method", "code", "after ÷ before", "", "timings"]
    return filled(
        "changes",
        titles=sides.titles,
        runs=runs_behind(sides, pairs),
        differences=list(differences(pairs).query("kind not in ['code', 'unknown code']").itertuples()),
        cells=table_of("cells", "", headings, (_cell_row(row, with_cycles) for row in listed.itertuples())),
        in_cycles=in_cycles,
        means=table_of("means", "", mean_headings, map(_method_row, methods.itertuples())),
    )


def gate_text(comparisons: Sequence[Sides], percent: float, passed_over: list[str]) -> tuple[str, int]:
    """The gate's last line, and its exit status. `passed_over` tells of later runs that were not read."""
    rows, compared = list[tuple[Any, tuple[str, str]]](), 0
    for sides in comparisons:
        if not (pairs := shared(sides.first, sides.second)):
            raise InputError("--fail-if-slower has nothing to judge; run the same experiment before and after")
        pairs = from_different_runs(pairs)
        rows += [(row, sides.titles) for row in objections(sides.first, sides.second, pairs, percent).itertuples()]
        compared += len(pairs.with_values())
    faults = [each for each in rows if each[0].fails]
    reasons = [
        filled("objection", row=row, titles=titles, label=_label, place=_place) for row, titles in faults or rows
    ]
    reasons = reasons if faults else passed_over + reasons
    status = 1 if faults else 3 if reasons else 0
    return filled("gate", status=status, reasons=reasons, percent=percent, compared=compared), status
