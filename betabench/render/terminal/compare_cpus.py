"""`betabench compare`, for different CPUs. The words are in compare.txt."""

import math
from collections.abc import Sequence

import pandas as pd

from betabench.analyse.comparing.cpus import CpuTables, compare_cpus, outside_suite
from betabench.analyse.comparing.fairness import differences, seeded_output
from betabench.analyse.comparing.pairs import both_timed, shared
from betabench.analyse.comparing.reading import Sides, read_sides
from betabench.analyse.estimates import Estimate
from betabench.model.text import printable_line
from betabench.model.workloads import show_row
from betabench.render.document import Table, table_of
from betabench.render.terminal.compare_changes import runs_behind
from betabench.render.terminal.text import filled
from betabench.store.picking import Choice

LANGUAGES = {"r": "R", "python": "Python", "compiled": "compiled", "library": "libraries"}
_LIST_WIDTH = 40
_NAME_WIDTH = 20
_MOST_CHANGES = 4


def _short(name: str) -> str:
    """A name cut at its start, since a user's function ends with what tells it from the others."""
    return name if len(name) <= _NAME_WIDTH else "…" + name[1 - _NAME_WIDTH :]


def _listed(items: Sequence[str]) -> str:
    """As many of the items as fit, and a count of the rest."""
    for count in range(len(items), 0, -1):
        text = ", ".join(items[:count]) + (f", {len(items) - count} more" if count < len(items) else "")
        if len(text) <= _LIST_WIDTH or count == 1:
            return text
    return "none"


def _speeds(speeds: pd.DataFrame, first: str, second: str) -> Table:
    rows = []
    for engine, cells, ratio, low, high in speeds.itertuples(index=False):
        faster = "neither" if low <= 1 <= high else first if ratio > 1 else second
        times = Estimate(1 / ratio, 1 / high, 1 / low) if ratio < 1 else Estimate(ratio, low, high)
        rows.append([LANGUAGES[engine], faster, times, f"{cells:,}"])
    return table_of("speeds", "", ["language", "the faster", "times as fast (95%)", "cells"], rows)


def _shifts(shifts: pd.DataFrame) -> Table:
    rows = []
    for engine, language in LANGUAGES.items():
        own = shifts[shifts["engine"] == engine].sort_values("ratio")
        gains, losses = (
            [f"{_short(label)} {1 / ratio - 1:+.0%}" for label, ratio in each[["label", "ratio"]].to_numpy()]
            for each in (own[own["high"] < 1], own[own["low"] > 1][::-1])
        )
        if gains or losses:
            rows.append([language, _listed(gains), _listed(losses)])
    return table_of("shifts", "", ["language", "gain", "lose"], rows)


def _winner_counts(counts: pd.DataFrame) -> Table:
    rows = [
        [LANGUAGES[engine], cases, changed, "not measured" if math.isnan(repeat) else round(repeat), clear]
        for engine, cases, changed, clear, repeat in counts.itertuples(index=False)
    ]
    headings = ["language", "cases", "winner changes", "in a repeat run", "by more than a repeat could"]
    return table_of("counts", "", headings, rows)


def _changes(changes: pd.DataFrame) -> Table:
    rows = [
        [
            LANGUAGES[row["field"]],
            _short(row["first"]),
            _short(row["second"]),
            row["places"],
            f"{show_row(row['row_shapes_first'], row['workload'])} × {row['full_size']:,}",
            f"{row['lead_first'] - 1:.0%}, {row['lead_second'] - 1:.0%}",
        ]
        for row in changes.head(_MOST_CHANGES).to_dict("records")
    ]
    return table_of("changes", "", ["language", "from", "to", "cases", "clearest at", "each one's lead"], rows)


def _figures(sides: Sides, tables: CpuTables, one_cpu: bool) -> dict[str, object]:
    pairs = tables.pairs
    suite = 0 if one_cpu else max(pd.concat([pairs["suite_first"], pairs["suite_second"]]).dropna(), default=0)
    return {
        "cells": len(pairs),
        "suite": suite,
        "outside_suite": outside_suite(pairs) if suite else [],
        "differences": [] if suite else list(differences(pairs).itertuples()),
        "timers": sorted({*pairs["timer_first"], *pairs["timer_second"]}),
        "runs": runs_behind(sides, pairs),
        "speeds": _speeds(tables.speeds, *sides.titles),
        "shifts": _shifts(tables.method_shifts),
        "winner_counts": _winner_counts(tables.winner_counts),
        "changes": _changes(tables.clear_changes),
        "all_changes": len(tables.clear_changes),
    }


def _screen(first: Choice, second: Choice, titles: tuple[str, str]) -> dict[str, object]:
    """What the template shows of one machine against the first."""
    sides = read_sides(first, second, titles, with_repeats=True)
    seeded = seeded_output(both_timed(shared(sides.first, sides.second)))
    emulated = (sides.runs["emulator"] != "").any()
    one_cpu = first.fingerprint == second.fingerprint and first.name.cpu_target != second.name.cpu_target
    screen: dict[str, object] = {
        "first": titles[0],
        "second": titles[1],
        "emulated": emulated,
        "one_cpu": one_cpu,
        "alike": first.fingerprint == second.fingerprint and not one_cpu,
        "cells": 0,
        "seeded": len(seeded),
        "seeded_differs": seeded["differs"].sum(),
        "seeded_methods": _listed(list(seeded.loc[seeded["differs"], "method"].value_counts().index)),
    }
    if emulated:
        return screen
    tables = compare_cpus(sides.first, sides.second, sides.repeats, prefer_suite=not one_cpu)
    return screen | _figures(sides, tables, one_cpu) if tables else screen


def cpus_text(choices: Sequence[Choice]) -> str:
    """Each later machine against the first. Machines that would share a title go by what the user typed."""
    titles = [choice.alias or choice.name.title for choice in choices]
    first, *later = [
        printable_line(choice.argument) if titles.count(title) > 1 else title
        for choice, title in zip(choices, titles, strict=True)
    ]
    screens = [_screen(choices[0], choice, (first, title)) for choice, title in zip(choices[1:], later, strict=True)]
    return filled("compare", comparisons=screens)
