"""An experiment's cells in the paper's layout: shapes down the side, methods across."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import pandas as pd

from betabench.analyse.estimates import Estimate
from betabench.analyse.views import fact
from betabench.model.facts import Owner
from betabench.model.layouts import Layout
from betabench.model.records import Measure
from betabench.model.shapes import show_number, show_shapes
from betabench.model.status import Status
from betabench.model.text import is_blank
from betabench.model.workloads import WORKLOADS, WRITTEN
from betabench.model.written_calls import show_call
from betabench.plan import published
from betabench.render.document import Entry, Table, estimate_entry
from betabench.render.templating import HTML

Entries = Callable[[Any], dict[str, Entry]]
"""What a cell shows, under each ending of its method's heading."""
_NOTED = [
    *("label", "heading", "published_note", "shapes", "status", "nudged", "error", "timer", "caveat", "record"),
    *("no_trials", "added", "run"),
]
_SIGNS = {Status.TOO_SLOW: "*", Status.OUTSIDE_DOMAIN: "n/a", Status.OK: "n/a", Status.NOT_INSTALLED: "not measured"}


def absent_entry(cell: Any) -> Entry:
    status = Status(cell.status)
    hint = f"{status}: {cell.record.note}" if cell.record.note else ""
    return Entry(_SIGNS.get(status, status), hint=hint, mark="failed" if status.is_fault else "absent")


def value_entry(cell: Any, scale: float = 1.0, digits: int = 3) -> Entry:
    if not cell.ok:
        return absent_entry(cell)
    return estimate_entry(Estimate(cell.value, cell.low, cell.high).scaled(scale), digits)


def operations_entry(cell: Any) -> Entry:
    if not cell.ok:
        return absent_entry(cell)
    counts = tuple(re.findall(r"(\S+)=(\S+)", cell.operations))
    return Entry(cell.operations.replace(" ", ", "), cell.value, parts=counts)


def with_published(entry: Entry, cell: Any, write: Callable[[float], str]) -> Entry:
    """The entry with the paper's figure, or the sign for why the paper has none."""
    if pd.notna(cell.published):
        return replace(entry, printed=write(cell.published))
    if pd.isna(cell.published_note):
        return entry
    return replace(entry, printed="*" if cell.published_note == published.TOO_SLOW else "none")


def _terms(terms: tuple[float, ...]) -> Entry:
    parts = ([str(terms.count(1))] if 1 in terms else []) + [f"1/{show_number(term)}" for term in terms if term != 1]
    return Entry(" + ".join(parts), sum(1 / term for term in terms))


def _row_names(layout: Layout) -> tuple[list[str], list[list[Entry]]]:
    """The headings and entries of the columns that name each row."""
    numbers, every = WORKLOADS[layout.workload].numbers, [shapes for shapes, _ in layout.rows]
    if layout.workload == "power":
        headings, rows = ["a", "c"], [[Entry(show_number(each[0]), each[0]), _terms(each[1:])] for each in every]
    elif layout.workload == WRITTEN:
        headings, rows = ["call"], [[Entry(show_call(each), each[0])] for each in every]
    elif all(len(shapes) == len(numbers) for shapes in every):
        headings, rows = list(numbers), [[Entry(show_number(shape), shape) for shape in shapes] for shapes in every]
    else:
        headings, rows = ["α"], [[Entry(show_shapes(shapes), row)] for row, shapes in enumerate(every)]
    if len(layout.full_size) == 1:
        return headings, rows
    return [*headings, "size"], [[*row, Entry(f"{n:,}", n)] for row, (_, n) in zip(rows, layout.rows, strict=True)]


def with_visible_headings(cells: pd.DataFrame) -> pd.DataFrame:
    """The cells, with the method's label for any blank heading, which a stored run may hold."""
    blank = cells["heading"].map(is_blank).astype(bool)
    return cells.assign(heading=cells["heading"].mask(blank, cells["label"]))


def _reports_no_trials(cells: pd.DataFrame) -> pd.Series:
    """Whether each cell was to count the trials of a user's function, and could not."""
    counts_a_function = (cells["measure"] == Measure.ITERATIONS) & (fact(cells, "owner") == Owner.USER)
    return counts_a_function & (cells["status"] == Status.NOT_OFFERED)


def _with_a_column(cells: pd.DataFrame) -> pd.DataFrame:
    """The cells of the methods that get a column. The notes tell of the others.

    A package that the paper itself ran keeps its column where it is not installed, to hold the paper's figures.
    """
    holds_printed = (fact(cells, "stand_in") != "") & cells["published_note"].notna()
    missing = (cells["status"] == Status.NOT_INSTALLED) & ~holds_printed
    reporting_no_trials = set(cells.loc[_reports_no_trials(cells), "method"]) - set(cells.loc[cells["ok"], "method"])
    return cells[~missing & ~cells["method"].isin(reporting_no_trials)]


def one_to_a_heading(cells: pd.DataFrame) -> pd.DataFrame:
    """The cells that a table shows. Of methods that share a heading, each row keeps the one that takes its shapes."""
    cells = _with_a_column(cells)
    inside_first = cells.sort_values("status", key=lambda status: status == Status.OUTSIDE_DOMAIN, kind="stable")
    return inside_first.drop_duplicates(["heading", "row", "lag"]).sort_index()


def notes_on(cells: pd.DataFrame) -> list[str]:
    """The fixed notes that apply to a table of these cells."""
    kinds = cells.drop_duplicates(["label", "status", "note", "error", "timer", "caveat", "published_note"])
    kinds = kinds.assign(no_trials=_reports_no_trials(kinds))
    return HTML.get_template("table_notes.txt").render(cells=list(kinds[_NOTED].itertuples())).splitlines()


def grid_table(name: str, caption: str, layout: Layout, cells: pd.DataFrame, entries: Entries, **options: Any) -> Table:
    """A table of cells that are `one_to_a_heading`."""
    headings, rows = _row_names(layout)
    keys, columns = len(headings), dict[str, dict[int, Entry]]()
    nudged, approximate = set(cells["heading"][cells["nudged"]]), set(cells["heading"][cells["error"] != ""])
    for cell in cells.itertuples():
        heading = cell.heading + " †" * (cell.heading in nudged) + " ≈" * (cell.heading in approximate)
        for ending, entry in entries(cell).items():
            columns.setdefault(f"{heading} {ending}".strip(), {})[cell.row] = entry
    rows = [row + [column.get(place, Entry("")) for column in columns.values()] for place, row in enumerate(rows)]
    caption += " (quick run)" if cells["quick"].any() else ""
    whole = f"{layout.title}. {caption}"
    options |= {"section_note": layout.note, "has_users_column": any(f.owner == Owner.USER for f in cells["facts"])}
    return Table(name, whole, [*headings, *columns], rows, keys=keys, short_caption=caption, **options)
