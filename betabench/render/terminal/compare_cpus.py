"""`betabench compare`, for different CPUs. The words are in compare.txt."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import pandas as pd

from betabench.analyse.comparing import cpus, winners
from betabench.analyse.comparing.cells import shared
from betabench.analyse.comparing.fairness import differences, seeded_output
from betabench.analyse.comparing.reading import Sides, read_sides
from betabench.analyse.estimates import Estimate
from betabench.analyse.ratios import Pairs
from betabench.model.engines import ENGINES, LANGUAGES
from betabench.model.text import printable_line
from betabench.model.workloads import show_row
from betabench.render.document import Table, figure_text, table_of
from betabench.render.terminal.compare_changes import runs_behind
from betabench.render.terminal.text import filled, from_to
from betabench.store.picking import Choice

_WORK = {1: "better", 0: "level", -1: "worse"}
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


def _speeds(heading: str, names: Iterable[str], speeds: pd.DataFrame) -> Table:
    rows = []
    for name, row in zip(names, speeds.itertuples(), strict=True):
        times = [name, from_to(row.ns_first, row.ns_second), Estimate(row.ratio, row.low, row.high)]
        if math.isnan(row.design):
            rows.append([*times, None, None, None, ""])
        else:
            design = Estimate(row.design, row.design_low, row.design_high)
            verdict = "unknown" if row.other_release else _WORK[row.direction]
            rows.append([*times, row.clock, design, from_to(row.cycles_first, row.cycles_second), verdict])
    headings = [heading, "ns a draw", "times as fast", "= clock", "× work a cycle", "cycles", "design"]
    shown = len(headings) if speeds["design"].notna().any() else headings.index("= clock")
    return table_of("speeds", "", headings[:shown], [row[:shown] for row in rows])


def _by_language(pairs: Pairs) -> list[Table]:
    speeds = cpus.language_speeds(pairs)
    return [_speeds("language", speeds["engine"].map(LANGUAGES), speeds)]


def _call(row: Any) -> str:
    sizes = dict.fromkeys(
        f"{size:,}" if size < 1e6 else figure_text(size, 1) for size in (row.least_size, row.most_size)
    )
    return f"{row.workload} {'–'.join(sizes)}"


def _by_call(pairs: Pairs) -> list[Table]:
    """A table for each interface and language of one method."""
    return [
        _speeds(
            _short(f"{method} ({engine})" if ENGINES[engine].interpreted else method), map(_call, own.itertuples()), own
        )
        for (method, engine), own in cpus.call_speeds(pairs).groupby(["method", "engine"])
    ]


def _shifts(shifts: pd.DataFrame) -> Table:
    rows = []
    for engine, language in LANGUAGES.items():
        own = shifts[shifts["engine"] == engine].sort_values("ratio")
        gains, losses = (
            [f"{_short(row.label)} {row.ratio - 1:+.0%}" for row in each.itertuples()]
            for each in (own[own["direction"] > 0][::-1], own[own["direction"] < 0])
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
            f"{show_row(row['row_shapes'], row['workload'])} × {row['full_size']:,}",
            f"{row['lead_first'] - 1:.0%}, {row['lead_second'] - 1:.0%}",
        ]
        for row in changes.head(_MOST_CHANGES).to_dict("records")
    ]
    return table_of("changes", "", ["language", "from", "to", "cases", "clearest at", "each one's lead"], rows)


def _figures(sides: Sides, pairs: Pairs, suite: int) -> dict[str, object]:
    return {
        "cells": len(pairs),
        "suite": suite,
        "outside_suite": cpus.outside_suite(pairs) if suite else [],
        "differences": [] if suite else list(differences(pairs).itertuples()),
        "timers": sorted({*pairs.top["timer"], *pairs.bottom["timer"]}),
        "runs": runs_behind(sides, pairs),
        "with_cycles": (pairs.top["ghz"] * pairs.bottom["ghz"]).notna().any(),
    }


def _among_methods(pairs: Pairs) -> dict[str, object]:
    contests = winners.winners(pairs)
    changes = winners.clear_changes(contests)
    return {
        "speeds": _by_language(pairs),
        "shifts": _shifts(cpus.method_shifts(pairs)),
        "winner_counts": _winner_counts(winners.winner_counts(pairs, contests)),
        "changes": _changes(changes),
        "all_changes": len(changes),
    }


def _screen(first: Choice, second: Choice, titles: tuple[str, str], method: str | None) -> dict[str, object]:
    """What the template shows of one machine against the first."""
    sides = read_sides(first, second, titles, True, method)
    seeded = seeded_output(shared(sides.first, sides.second).with_values())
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
    on_the_study = not one_cpu and method is None
    if emulated or not (pairs := cpus.cpu_pairs(sides.first, sides.second, prefer_suite=on_the_study)):
        return screen
    suite = max([*pairs.top["suite"].dropna(), *pairs.bottom["suite"].dropna()], default=0) if on_the_study else 0
    tables = _among_methods(pairs) if method is None else {"speeds": _by_call(pairs)}
    return screen | _figures(sides, pairs, suite) | tables


def cpus_text(choices: Sequence[Choice], method: str | None) -> str:
    """Each later machine against the first. Machines that would share a title go by what the user typed."""
    titles = [choice.alias or choice.name.title for choice in choices]
    first, *later = [
        printable_line(choice.argument) if titles.count(title) > 1 else title
        for choice, title in zip(choices, titles, strict=True)
    ]
    screens = [
        _screen(choices[0], choice, (first, title), method) for choice, title in zip(choices[1:], later, strict=True)
    ]
    return filled("compare", comparisons=screens, one_method=method is not None)
