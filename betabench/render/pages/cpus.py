"""The page of CPUs: which is faster, and whether the best method changes."""

import math
from dataclasses import replace

import pandas as pd

from betabench.analyse.comparing.cpu_times import SAMPLE_SIZE, cpu_comparisons, cpu_times, target_ratios
from betabench.analyse.comparing.cpus import CpuTables, outside_suite
from betabench.analyse.estimates import Estimate
from betabench.analyse.views import study_times
from betabench.model.engines import VIEWS
from betabench.model.workloads import show_row
from betabench.render.document import Entry, Figure, Table, count_entry, estimate_entry, figure_text, table_of
from betabench.render.page import Content, Page
from betabench.render.plots.cpu_shifts import shift_map
from betabench.render.report import Report

_LANGUAGES = VIEWS | {"library": "Libraries"}


def _time_entry(row: pd.Series, is_reference: bool) -> Entry:
    time = Entry(figure_text(row["milliseconds"]), row["milliseconds"])
    ratio = estimate_entry(Estimate(row["ratio"], row["low"], row["high"]))
    return time if is_reference else replace(time, text=f"{time.text}, ×{ratio.text}", bounds=ratio.bounds)


def _times(times: pd.DataFrame, reference: str) -> Table:
    """The CPUs that are fastest on the whole come first."""
    entries = {
        (row["machine_title"], row["engine"]): _time_entry(row, row["machine_title"] == reference)
        for _, row in times.iterrows()
    }
    engines = [engine for engine in _LANGUAGES if engine in set(times["engine"])]
    titles = times.groupby("machine_title")["ratio"].median().sort_values().index
    rows = [[title, *(entries.get((title, engine)) for engine in engines)] for title in titles]
    headings = ["CPU", *(_LANGUAGES[engine] for engine in engines)]
    return table_of("cpu-times", f"Milliseconds for {SAMPLE_SIZE:,} variates", headings, rows)


def _shifts(others: dict[str, CpuTables], reference: str) -> Figure:
    shifts = pd.concat(tables.method_shifts.assign(machine_title=title) for title, tables in others.items())
    engines = [engine for engine in VIEWS if engine in set(shifts["engine"])] or ["library"]
    panels = {f"-{each}": shift_map(shifts[shifts["engine"] == each], _LANGUAGES[each]) for each in engines}
    return Figure(
        "method-by-cpu",
        f"Gains in speed (blue) and losses (red), against {reference}.",
        panels,
        narrow=len(others) <= 4,
    )


def _counts(others: dict[str, CpuTables]) -> Table:
    rows = [
        [title, _LANGUAGES[engine], count_entry(changed, pairs), None if math.isnan(repeat) else round(repeat), clear]
        for title, tables in others.items()
        for engine, pairs, changed, clear, repeat in tables.winner_counts.itertuples(index=False)
    ]
    headings = ["CPU", "language", "changes", "in a repeat run", "clear changes"]
    return table_of("winner-counts", "Pairs of shapes with another winner", headings, rows, keys=2)


def _changes(others: dict[str, CpuTables], reference: str) -> Table:
    rows = [
        [
            title,
            _LANGUAGES[row["field"]],
            f"{row['second']}, by {row['lead_second'] - 1:.0%}",
            f"{row['first']}, by {row['lead_first'] - 1:.0%}",
            row["places"],
            show_row(row["row_shapes_first"], row["workload"]),
        ]
        for title, tables in others.items()
        for row in tables.clear_changes.to_dict("records")
    ]
    headings = ["CPU", "language", "its winner", f"winner on {reference}", "pairs", "clearest at"]
    return table_of("winner-changes", "The clear changes", headings, rows, keys=2, folded=len(rows) > 12)


def content(report: Report) -> Content:
    comparisons = cpu_comparisons(report.machines, report.repeats, report.title)
    targets = target_ratios(report.machines, report.repeats)
    rows = [[title, Estimate(*ratio)] for title, *ratio in targets.itertuples(index=False)]
    caption = "Time ÷ the time when compiled for the CPU itself"
    fields: dict[str, object] = {"times": None, "targets": table_of("targets", caption, ["CPU", "ratio"], rows)}
    if not comparisons:
        return Content(report.here.runs, fields)
    others = {title: tables for title, tables in comparisons.items() if title != report.title}
    pairs = pd.concat(tables.pairs for tables in comparisons.values())
    fields |= {
        "times": _times(cpu_times(comparisons), report.title),
        "several": bool(others),
        "outside_suite": outside_suite(pairs) if others else [],
        "mixed_timers": len({*pairs["timer_first"], *pairs["timer_second"]}) > 1,
        "shifts": _shifts(others, report.title) if others else None,
        "counts": _counts(others),
        "changes": _changes(others, report.title),
    }
    cells = report.machines.cells
    used = pairs[["machine_title_second", "run_second"]].set_axis(["machine_title", "run"], axis="columns")
    for_targets = study_times(cells[cells["machine_title"].isin(targets["machine_title"])])
    return Content(report.runs_of(pd.concat([used, for_targets[["machine_title", "run"]]])), fields)


PAGE = Page("cpus", "CPUs", 3, content)
