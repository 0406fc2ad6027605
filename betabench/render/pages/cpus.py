"""The page of CPUs: which is faster, how much of that is the design, and what vectors and threads are worth."""

import math
from collections.abc import Iterator
from typing import Any

import pandas as pd

from betabench.analyse.comparing import cpus, winners, worth
from betabench.analyse.estimates import Estimate
from betabench.analyse.ratios import Pairs
from betabench.analyse.tables import stacked
from betabench.model.engines import VIEWS
from betabench.model.workloads import show_row
from betabench.render.document import Entry, Figure, Table, count_entry, table_of
from betabench.render.page import Content, Page
from betabench.render.plots.cpu_shifts import shift_map
from betabench.render.plots.cpu_times import time_bars
from betabench.render.report import Report
from betabench.subjects.costs.operations import OPERATIONS

_OPERATIONS = {name: OPERATIONS[name] for name in ("log", "pow", "uniform", "branch")} | {
    worth.JUMP: "an indirect jump"
}
_OTHER_RELEASE = Entry("other release", mark="absent")
_BLANK = Entry("")
_RUN = ["machine_title", "run"]


def _call_name(row: Any) -> str:
    library = "betadraw" if row.is_default else row.library
    return f"{library}, Dirichlet" if row.vectors else library


def _named_calls(speeds: pd.DataFrame) -> pd.DataFrame:
    """A CPU is named with its release wherever the code depends on that."""
    rows = list(speeds.itertuples())
    names = [f"{row.machine_title}, release {row.release}" if row.is_default else row.machine_title for row in rows]
    return speeds.assign(group=list(map(_call_name, rows)), name=names)


def _against_reference(row: Any) -> list[object]:
    if row.other_release:
        return [_OTHER_RELEASE] * 3
    design = None if math.isnan(row.design) else Estimate(row.design, row.design_low, row.design_high)
    return [Estimate(row.ratio, row.low, row.high), row.clock, design]


def _speed_rows(speeds: pd.DataFrame, reference: str) -> Iterator[list[object]]:
    """CPUs that share other cells with the reference, or only another timer, get a row of the reference's own."""
    for group, own in speeds.groupby("group", sort=False):
        reference_name = own.loc[own["machine_title"] == reference, "name"].iloc[0]
        for _, alike in own.groupby("ns_first", sort=False):
            first = next(alike.itertuples())
            name = group if first.cells == own["cells"].max() else f"{group}, {first.cells} cases"
            yield [name, reference_name, first.ns_first, first.ghz_first, first.cycles_first, *[_BLANK] * 3]
            for row in alike[alike["machine_title"] != reference].sort_values("ns_second").itertuples():
                yield [name, row.name, row.ns_second, row.ghz_second, row.cycles_second, *_against_reference(row)]


def _speeds(name: str, caption: str, heading: str, speeds: pd.DataFrame, reference: str) -> Table:
    headings = [heading, "CPU", "ns", "GHz", "cycles", "speed, these runs", "= clock", "× work a cycle, the designs"]
    in_csv = {
        "speed, these runs": f"speed ÷ that of {reference}",
        "= clock": f"clock rate ÷ that of {reference}",
        "× work a cycle, the designs": f"work a cycle ÷ that of {reference}",
    }
    return table_of(name, caption, headings, _speed_rows(speeds, reference), keys=2, csv_headings=in_csv)


def _call_plot(calls: pd.DataFrame) -> Figure:
    """Only the CPUs that timed all of a call's cells stand side by side."""
    whole = calls[calls["cells"] == calls.groupby("group")["cells"].transform("max")]
    times = whole.assign(ns=whole["ns_second"], cycles=whole["cycles_second"])
    panels = {
        f"-{place}": time_bars(f"{group}: ns", own.sort_values("ns"), times["ghz_second"].max())
        for place, (group, own) in enumerate(times.groupby("group", sort=False), 1)
    }
    caption = (
        "Shorter is faster. Blue is the design: its time at the fastest of these clocks, computed from its cycles."
    )
    return Figure("call-by-cpu", caption, panels, narrow=True, titles=tuple(times["group"].unique()))


def _instruction_sets(gains: pd.DataFrame, titles: dict[str, str]) -> Table:
    sets = list(gains["instruction_set"].unique())
    rows = []
    for (cpu, experiment), own in gains.groupby(["machine_title", "experiment"], sort=False):
        times, newest = dict(zip(own["instruction_set"], own["ns"], strict=True)), own.iloc[-1]
        gain = Estimate(newest["ratio"], newest["low"], newest["high"]) if len(own) > 1 else None
        rows.append([f"{cpu}, release {newest['release']}", titles[experiment], *map(times.get, sets), gain])
    headings = ["CPU", "call", *sets, "newest set's speed ÷ oldest's"]
    in_csv = {name: f"{name} (ns)" for name in sets}
    return table_of(
        "instruction-sets", "Nanoseconds for a variate or a vector", headings, rows, keys=2, csv_headings=in_csv
    )


def _threads(gains: pd.DataFrame) -> Table:
    rows = [
        [
            f"{row.machine_title}, release {row.release}",
            row.threads,
            row.ns,
            Estimate(row.ratio, row.low, row.high) if row.threads > 1 else _BLANK,
        ]
        for row in gains.sort_values(["machine_title", "threads"]).itertuples()
    ]
    headings = ["CPU", "threads", "ns a variate", "speed ÷ one thread's"]
    return table_of("threads", "One large sample, drawn on several threads", headings, rows, keys=2)


def _operations(cycles: pd.DataFrame) -> Table:
    found = {
        (row.operation, row.machine_title): Estimate(row.value, row.low, row.high)
        for row in cycles.dropna().itertuples()
    }
    titles = list(cycles["machine_title"].unique())
    rows = [[words, *(found.get((name, title)) for title in titles)] for name, words in _OPERATIONS.items()]
    return table_of(
        "operations",
        "Cycles for one operation in compiled code (computed)",
        ["operation", *titles],
        rows,
        unit="cycles",
    )


def _shifts(others: dict[str, Pairs], reference: str) -> Figure | None:
    shifts = stacked(cpus.method_shifts(pairs).assign(machine_title=title) for title, pairs in others.items())
    views = [view for view in VIEWS if (shifts["engine"] == view).any()]
    panels = {f"-{view}": shift_map(shifts[shifts["engine"] == view], VIEWS[view]) for view in views}
    titles = tuple(VIEWS[view] for view in views)
    caption = f"Gains in speed (blue) and losses (red), against {reference}."
    return Figure("method-by-cpu", caption, panels, narrow=len(others) <= 4, titles=titles) if panels else None


def _lead(method: str, ratio: float) -> Entry:
    percent = f"{100 * (ratio - 1):.0f}"
    return Entry(f"{method}, by {percent}%", parts=(("", method), ("leads by (%)", percent)))


def _winners(others: dict[str, Pairs], reference: str) -> tuple[Table, Table]:
    counts, changes = list[list[object]](), list[list[object]]()
    for title, pairs in others.items():
        contests = winners.winners(pairs)
        for row in winners.winner_counts(pairs, contests).itertuples():
            repeat = None if math.isnan(row.repeat) else round(row.repeat)
            counts.append([title, VIEWS[row.field], count_entry(row.changed, row.contests), repeat, row.clear])
        for row in winners.clear_changes(contests).itertuples():
            leads = _lead(row.second, row.lead_second), _lead(row.first, row.lead_first)
            changes.append([title, VIEWS[row.field], *leads, row.places, show_row(row.row_shapes, row.workload)])
    of_counts = ["CPU", "language", "changes", "in a repeat run", "clear changes"]
    of_changes = ["CPU", "language", "its winner", f"winner on {reference}", "pairs", "clearest at"]
    return (
        table_of("winner-counts", "Pairs of shapes with another winner", of_counts, counts, keys=2),
        table_of("winner-changes", "The clear changes", of_changes, changes, keys=2, folded=True),
    )


def _study(study: dict[str, Pairs], reference: str) -> dict[str, object]:
    speeds = worth.speeds_by_cpu(study, ["engine"])
    by_view = stacked(speeds[speeds["engine"] == view].assign(group=name) for view, name in VIEWS.items())
    caption = "The paper's algorithms: one variate"
    others = {title: pairs for title, pairs in study.items() if title != reference}
    counts, changes = _winners(others, reference)
    return {
        "languages": _speeds(
            "cpu-times", caption, "language", by_view.assign(name=by_view["machine_title"]), reference
        ),
        "outside_suite": list(dict.fromkeys(title for pairs in others.values() for title in cpus.outside_suite(pairs))),
        "mixed_timers": len({timer for pairs in study.values() for timer in pairs.bottom["timer"]}) > 1,
        "shifts": _shifts(others, reference) if others else None,
        "counts": counts,
        "changes": changes,
    }


def content(report: Report) -> Content:
    machines = worth.real_cpus(report.machines, report.title)
    if not machines:
        return Content(report.here.runs, {"measured": False})
    study, calls = worth.study_pairs(machines, report.title), worth.call_pairs(machines, report.title)
    sets, threads = worth.instruction_set_gains(machines), worth.thread_gains(machines)
    operations = worth.operation_cycles(report.machines, list(machines))
    titles = {row.experiment: row.declared.short_title for row in report.machines.experiments.itertuples()}
    fields: dict[str, object] = {
        "measured": bool(study or calls or len(sets) or len(threads)),
        "several": len(machines) > 1,
        "calls": None,
        "study": _study(study, report.title) if study else None,
        "sets": _instruction_sets(sets, titles),
        "threads": _threads(threads),
        "operations": _operations(operations) if len(operations) else None,
    }
    if calls:
        speeds = _named_calls(worth.speeds_by_cpu(calls, ["vectors", "is_default", "library"]))
        fields["calls"] = _speeds("cpu-calls", "What people call: one variate or vector", "call", speeds, report.title)
        fields["plot"] = _call_plot(speeds)
    used = [sets, threads, operations, *(pairs.bottom for pairs in (*study.values(), *calls.values()))]
    runs = report.runs_of(stacked(each[_RUN] for each in used))
    return Content(runs if len(runs) else report.here.runs, fields)


PAGE = Page("cpus", "CPUs", 3, content)
