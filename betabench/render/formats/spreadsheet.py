"""A table as CSV. A column of figures holds only numbers, and whatever stands with them gets a column of its own."""

import csv
import io
import re

from betabench.render.document import Entry, Table

_NUMBER = re.compile(r"-?(\d+|\d{1,3}(,\d{3})+)(\.\d+)?(e[-+]?\d+)?")
_STATUS, _PUBLISHED_STATUS = "status", "published status"
_SIGNS = {"*": "too slow"}


def spreadsheet_text(text: str) -> str:
    """A spreadsheet runs a cell that starts like a formula; a leading apostrophe keeps it text."""
    return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text


def _field(text: str) -> str:
    return text.replace(",", "") if _NUMBER.fullmatch(text) else spreadsheet_text(text)


def _is_missing(entry: Entry) -> bool:
    return entry.mark in ("absent", "failed")


def _is_figure(entry: Entry) -> bool:
    texts = [text for _, text in entry.parts] or [entry.text.removesuffix("%")]
    return any(map(_NUMBER.fullmatch, texts))


def _holds_figures(entries: list[Entry]) -> bool:
    present = [entry for entry in entries if entry.text and not _is_missing(entry)]
    return not present or any(map(_is_figure, present))


def _fields(entry: Entry, among_figures: bool) -> dict[str, str]:
    """What an entry holds, by the ending of each column's heading."""
    if entry.parts:
        fields = dict(entry.parts)
    elif among_figures and _is_missing(entry):
        fields = {_STATUS: _SIGNS.get(entry.text, entry.text)}
    elif entry.text.endswith("%") and _is_figure(entry):
        fields = {"(%)": entry.text.removesuffix("%")}
    else:
        fields = {"": entry.text} if entry.text else {}
    if entry.bounds:
        fields["low"], fields["high"] = entry.bounds
    if _NUMBER.fullmatch(entry.printed):
        fields["published"] = entry.printed
    elif entry.printed:
        fields[_PUBLISHED_STATUS] = _SIGNS.get(entry.printed, entry.printed)
    return fields


def _columns(table: Table, index: int) -> list[list[str]]:
    """The columns that one of the table's becomes, each with its heading first."""
    entries = [row[index] for row in table.rows]
    figures = index >= table.keys and _holds_figures(entries)
    rows = [_fields(entry, figures) for entry in entries]
    endings = list(dict.fromkeys(ending for row in rows for ending in row))
    last = [ending for ending in ("low", "high", "published", _STATUS, _PUBLISHED_STATUS) if ending in endings]
    first = [ending for ending in endings if ending not in last] or [""]
    heading = table.csv_headings.get(table.headings[index], table.headings[index])
    columns = []
    for ending in first + last:
        has_unit = table.unit and figures and ending not in (_STATUS, _PUBLISHED_STATUS)
        words = [heading, ending, f"({table.unit})" if has_unit else ""]
        columns.append([" ".join(filter(None, words)), *(row.get(ending, "") for row in rows)])
    return columns


def as_csv(table: Table, provenance: str) -> str:
    """The caption and the provenance stand in the first row of the last two columns."""
    columns = [column for index in range(len(table.headings)) for column in _columns(table, index)]
    for heading, text in (("caption", table.caption), ("provenance", provenance)):
        columns.append([heading, *(text if row == 0 else "" for row in range(len(table.rows)))])
    out = io.StringIO()
    csv.writer(out, lineterminator="\n").writerows(map(_field, row) for row in zip(*columns, strict=True))
    return out.getvalue()
