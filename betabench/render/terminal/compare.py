"""`betabench compare`, for different CPUs. The words are in compare.txt."""

import math
import re
import textwrap
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from importlib import resources

import jinja2
import pandas as pd

from betabench.analyse import comparison, noise
from betabench.analyse.benches import ok_pairs
from betabench.analyse.cell_table import cell_table, cells_to_read, run_table
from betabench.analyse.cpus import SIDES, CpuTables, compare_cpus
from betabench.analyse.selection import Choice
from betabench.render.document import figure_text
from betabench.render.terminal.text import aligned

_WIDTH = 100
_LIST_WIDTH = 40
_NAME_WIDTH = 20
_MOST_CHANGES = 4
_LANGUAGES = {"r": "R", "python": "Python", "compiled": "compiled", "library": "libraries"}

Rows = list[list[str]]


@dataclass
class _Screen:
    """What the template shows of one machine against the first."""

    first: str
    second: str
    emulated: bool
    one_cpu: bool
    seeded: int = 0
    seeded_differs: int = 0
    seeded_methods: str = ""
    cells: str = ""
    suite: int | None = None
    outside_suite: list[str] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)
    timers: list[str] = field(default_factory=list)
    quick: list[str] = field(default_factory=list)
    noisy: dict[str, tuple[str, ...]] = field(default_factory=dict)
    speeds: Rows = field(default_factory=list)
    shifts: Rows = field(default_factory=list)
    winner_counts: Rows = field(default_factory=list)
    changes: Rows = field(default_factory=list)
    all_changes: int = 0


def _short(name: str) -> str:
    """A name cut at its start, since a user's function ends with what tells it from the others."""
    return name if len(name) <= _NAME_WIDTH else "…" + name[1 - _NAME_WIDTH :]


def _listed(items: Sequence[str], width: int = _LIST_WIDTH) -> str:
    """As many of the items as fit, and a count of the rest."""
    for count in range(len(items), 0, -1):
        text = ", ".join(items[:count]) + (f", {len(items) - count} more" if count < len(items) else "")
        if len(text) <= width or count == 1:
            return text
    return "none"


def _speed_rows(speeds: pd.DataFrame, first: str, second: str) -> Rows:
    rows = []
    for engine, cells, ratio, low, high in speeds.itertuples(index=False):
        faster = "neither" if low <= 1 <= high else first if ratio > 1 else second
        if ratio < 1:
            ratio, low, high = 1 / ratio, 1 / high, 1 / low
        times = f"{figure_text(ratio)} ({figure_text(low)}–{figure_text(high)})"
        rows.append([_LANGUAGES[engine], faster, times, f"{cells:,}"])
    return rows


def _shift_rows(shifts: pd.DataFrame) -> Rows:
    rows = []
    for engine, language in _LANGUAGES.items():
        own = shifts[shifts["engine"] == engine].sort_values("ratio")
        gains, losses = (
            [f"{_short(label)} {1 / ratio - 1:+.0%}" for label, ratio in each[["label", "ratio"]].to_numpy()]
            for each in (own[own["high"] < 1], own[own["low"] > 1][::-1])
        )
        if gains or losses:
            rows.append([language, _listed(gains), _listed(losses)])
    return rows


def _count_rows(counts: pd.DataFrame) -> Rows:
    return [
        [
            _LANGUAGES[engine],
            str(cases),
            str(changed),
            "not measured" if math.isnan(repeat) else f"{repeat:.0f}",
            str(clear),
        ]
        for engine, cases, changed, clear, repeat in counts.itertuples(index=False)
    ]


def _change_rows(changes: pd.DataFrame) -> Rows:
    return [
        [
            _LANGUAGES[row["field"]],
            _short(row["first"]),
            _short(row["second"]),
            str(row["places"]),
            f"({row['shapes'].replace(' ', ', ')}) × {row['full_size']:,}",
            f"{row['lead_first'] - 1:.0%}, {row['lead_second'] - 1:.0%}",
        ]
        for row in changes.head(_MOST_CHANGES).to_dict("records")
    ]


def _add_tables(screen: _Screen, tables: CpuTables) -> None:
    screen.speeds = _speed_rows(tables.speeds, screen.first, screen.second)
    screen.shifts = _shift_rows(tables.method_shifts)
    screen.winner_counts = _count_rows(tables.winner_counts)
    screen.changes, screen.all_changes = _change_rows(tables.clear_changes), len(tables.clear_changes)


def _add_conditions(screen: _Screen, pairs: pd.DataFrame, choices: tuple[Choice, Choice]) -> None:
    """Note what the cells that were compared rest on: the suite, the timers, and any quick or noisy run."""
    screen.cells = f"{len(pairs):,}"
    screen.timers = sorted({*pairs["timer_first"], *pairs["timer_second"]})
    suites = [int(number) for side in SIDES for number in pairs[f"suite_{side}"].dropna().unique()]
    screen.suite = max(suites, default=None)
    for side, name, choice in zip(SIDES, (screen.first, screen.second), choices, strict=True):
        runs = [run for run in choice.runs if (pairs[f"run_{side}"] == run.name).any()]
        if any(run.header.quick for run in runs):
            screen.quick.append(name)
        elif screen.suite and set(pairs[f"suite_{side}"].fillna(0)) != {screen.suite}:
            screen.outside_suite.append(name)
        if reasons := next(filter(None, map(noise.noise_reasons, runs)), None):
            screen.noisy[name] = reasons


def _screen(first: Choice, second: Choice, names: tuple[str, str]) -> _Screen:
    base, other = first.bench, second.bench
    screen = _Screen(*names, comparison.is_emulated(base, other), comparison.is_other_target(base, other))
    shared = ok_pairs(comparison.shared_cells(base, other))
    seeded = comparison.seeded_output(shared)
    differing = Counter(method for method, differs in seeded if differs)
    screen.seeded, screen.seeded_differs = len(seeded), differing.total()
    screen.seeded_methods = _listed([method for method, _ in differing.most_common()], _WIDTH // 2)
    if screen.emulated:
        return screen
    renamed, only = comparison.renamed_functions(base, other), cells_to_read(shared)
    cells = cell_table(base, "first", {}, only), cell_table(other, "second", renamed, only)
    repeats = run_table(first.runs, "first", {}, only), run_table(second.runs, "second", renamed, only)
    if tables := compare_cpus(*cells, pd.concat(repeats, ignore_index=True)):
        _add_tables(screen, tables)
        _add_conditions(screen, tables.pairs, (first, second))
        screen.cautions = [] if screen.suite else comparison.cautions(shared)
    return screen


def _wrapped(text: str) -> str:
    return "".join(textwrap.fill(line, _WIDTH, break_on_hyphens=False) + "\n" for line in text.splitlines())


def cpus_text(choices: Sequence[Choice]) -> str:
    """Each later machine against the first. Machines that would share a title go by what the user typed."""
    titles = [choice.bench.title for choice in choices]
    first, *later = [each.name if titles.count(each.bench.title) > 1 else each.bench.title for each in choices]
    screens = [_screen(choices[0], choice, (first, name)) for choice, name in zip(choices[1:], later, strict=True)]
    environment = jinja2.Environment(undefined=jinja2.StrictUndefined, trim_blocks=True)
    environment.filters |= {"wrapped": _wrapped, "table": lambda headings, rows: "\n".join(aligned(headings + rows))}
    template = environment.from_string((resources.files(__package__) / "compare.txt").read_text(encoding="utf-8"))
    return re.sub(r"\n{3,}", "\n\n", template.render(comparisons=screens)).strip()
