"""An experiment's results in the paper's layout: shapes down the side, methods across."""

from collections.abc import Callable
from dataclasses import replace

from betabench import papers
from betabench.analyse import ranking
from betabench.analyse.benches import Result, Series, Study
from betabench.model.shapes import show_number, show_shapes
from betabench.model.status import Status
from betabench.model.workloads import WORKLOADS
from betabench.plan import published
from betabench.render.document import NO_VALUE, Entry, estimate_entry, figure_text, number_entry
from betabench.render.words import Words

say = Words("study_tables")

_SIGNS = {Status.TOO_SLOW: "*", Status.OUTSIDE_DOMAIN: "n/a"}
_LEGEND = {Status.TOO_SLOW: say("too_slow"), Status.OUTSIDE_DOMAIN: say("outside_domain")}


def absent(result: Result) -> Entry:
    hint = f"{result.status}: {result.record.note}"
    mark = "failed" if result.status.is_fault else "absent"
    return Entry(_SIGNS.get(result.status, "n/a" if result.ok else result.status), hint=hint, mark=mark)


def merged_columns(shown: list[Series]) -> list[list[Series]]:
    """Methods under one heading share a column."""
    groups: dict[str, list[Series]] = {}
    for series in shown:
        if series.results[0].status is not Status.NOT_INSTALLED:
            groups.setdefault(series.column.heading, []).append(series)
    return list(groups.values())


def pick(group: list[Series], row: int) -> Series:
    """The method of a shared column whose domain holds the row."""
    return next((series for series in group if series.results[row].status is not Status.OUTSIDE_DOMAIN), group[0])


def heading(group: list[Series]) -> str:
    nudged = any(series.column.nudged for series in group)
    approximate = any(result.record.error for series in group for result in series.results)
    return group[0].column.heading + (" †" if nudged else "") + (" ≈" if approximate else "")


def _terms(terms: tuple[float, ...]) -> Entry:
    parts = ([str(terms.count(1))] if 1 in terms else []) + [f"1/{show_number(term)}" for term in terms if term != 1]
    return Entry(" + ".join(parts), sum(1 / term for term in terms))


def row_keys(study: Study) -> tuple[list[str], list[list[Entry]]]:
    layout = study.layout
    if layout.workload == "power":
        headings = ["a", "c"]
        rows = [[Entry(show_number(shapes[0]), shapes[0]), _terms(shapes[1:])] for shapes, _ in layout.rows]
    elif (numbers := WORKLOADS[layout.workload].numbers) and all(
        len(shapes) == len(numbers) for shapes, _ in layout.rows
    ):
        headings = list(numbers)
        rows = [[Entry(show_number(shape), shape) for shape in shapes] for shapes, _ in layout.rows]
    else:
        headings, rows = ["α"], [[Entry(show_shapes(shapes), row)] for row, (shapes, _) in enumerate(layout.rows)]
    if len(layout.full_size) > 1:
        headings.append("size")
        for keys, (_, size) in zip(rows, layout.rows, strict=True):
            keys.append(Entry(f"{size:,}", size))
    return headings, rows


def printed_text(study: Study, row: int, series: Series, lag: int = 0) -> str:
    printed = study.printed(row, series.column, lag)
    if printed is None:
        return ""
    value, reason = printed
    if value is None:
        return "*" if reason == published.TOO_SLOW else "none"
    if (unit := papers.printed_unit(study)) and unit.nanoseconds:
        return figure_text(value * unit.nanoseconds)
    if study.layout.measure == "time":
        return f"{value:.2f}"
    return show_number(value) if value < 1e5 else figure_text(value, 2)


def notes(shown: list[Series]) -> list[str]:
    """The key to the signs that a table uses."""
    statuses = {result.status for series in shown for result in series.results}
    found = [text for status, text in _LEGEND.items() if status in statuses]
    if any(series.column.nudged for series in shown):
        found.append(say("nudged"))
    for series in shown:
        label = series.column.label
        if error := next((result.record.error for result in series.results if result.record.error), None):
            found.append(say("approximate", label=label, error=error))
        if series.results[0].status is Status.NOT_INSTALLED:
            found.append(say("was_skipped", label=label, note=series.results[0].record.note))
        if failed := next((result for result in series.results if result.status.is_fault), None):
            shapes = show_shapes(failed.cell.shapes)
            found.append(say("failed", label=label, status=failed.status, shapes=shapes, note=failed.record.note))
    if any(result.record.error for series in shown for result in series.results):
        found.append(say("u_error"))
    return found


def timing_notes(shown: list[Series]) -> list[str]:
    """How the times were come by, where that is not simply by whole, quiet calls."""
    kinds: dict[str, Callable[[Result], object]] = {
        say("sliced"): lambda result: result.record.slice,
        say("by_pyperf"): lambda result: result.timer == "pyperf",
        say("not_whole"): lambda result: result.record.not_whole,
        say("long"): lambda result: result.times.caveat == "long",
        say("disturbed"): lambda result: result.times.caveat == "disturbed",
    }
    found = []
    for text, applies in kinds.items():
        labels = []
        for series in shown:
            answers = [bool(applies(result)) for result in series.results if result.timed]
            if any(answers):
                labels.append(series.column.label + (say("some_rows") if not all(answers) else ""))
        if labels:
            found.append(f"{text}: {', '.join(labels)}.")
    return found


def grid(
    study: Study,
    shown: list[Series],
    entries: Callable[[int, list[Series]], list[Entry]],
    parts: tuple[str, ...] = ("",),
) -> tuple[list[str], list[list[Entry]]]:
    """Headings and rows. `entries` gives a row's cells, `parts` of them for each column."""
    headings, rows = row_keys(study)
    groups = merged_columns(shown)
    headings += [f"{heading(group)} {part}".strip() for group in groups for part in parts]
    return headings, [keys + entries(row, [pick(group, row) for group in groups]) for row, keys in enumerate(rows)]


def time_entries(study: Study, row: int, chosen: list[Series], per_variate: bool) -> list[Entry]:
    entries = []
    for series, mark in zip(chosen, ranking.marks([series.results[row] for series in chosen]), strict=True):
        result = series.results[row]
        entry = absent(result)
        if result.estimate:
            time = result.estimate.scaled(1e9 / result.cell.size if per_variate else 1e3)
            entry = replace(estimate_entry(time), mark=mark)
        entries.append(replace(entry, printed=printed_text(study, row, series)))
    return entries


def setup_entries(row: int, chosen: list[Series]) -> list[Entry]:
    results = [series.results[row] for series in chosen]
    return [estimate_entry(result.setup.scaled(1e6)) if result.setup else absent(result) for result in results]


def trial_entries(study: Study, row: int, chosen: list[Series]) -> list[Entry]:
    """Counted, closed form and printed, side by side."""
    entries = []
    for series in chosen:
        result = series.results[row]
        expected = result.record.expected_trials
        entries.append(estimate_entry(result.estimate, 4) if result.estimate else absent(result))
        entries.append(number_entry(expected, 4) if expected else NO_VALUE)
        if study.layout.published:
            entries.append(Entry(printed_text(study, row, series), study.printed_value(row, series.column)))
    return entries


def value_entries(study: Study, row: int, chosen: list[Series]) -> list[Entry]:
    """For the measures that need no scaling. An efficiency is printed as the reciprocal of the uniforms."""
    entries = []
    for series in chosen:
        result = series.results[row]
        for index, lag in enumerate(study.lags):
            entry = estimate_entry(result.estimates[index]) if result.estimates else absent(result)
            if (unit := papers.printed_unit(study)) and unit.reciprocal:
                entries.append(entry)
                entry = number_entry(1 / entry.number) if entry.number else entry
            entries.append(replace(entry, printed=printed_text(study, row, series, lag)))
    return entries
