"""A table as Markdown and CSV. Titles and names stay text in each."""

import csv
import io
import re

from betabench.model.text import printable
from betabench.render.document import Entry, Table


def markdown_text(text: str) -> str:
    text = re.sub(r"([\\`*_\[\]<>|&#~$!])", r"\\\1", printable(" ".join(text.split())))
    # These begin a list or a rule only at the start of a line.
    text = re.sub(r"^(\d+)([.)])(?= |$)", r"\1\\\2", text)
    return re.sub(r"^(?=[-+=](?: |$)|--|==)", r"\\", text)


def spreadsheet_text(text: str) -> str:
    """A spreadsheet runs a cell that starts like a formula; a leading apostrophe keeps it text."""
    return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text


def _markdown_entry(entry: Entry) -> str:
    text = markdown_text(entry.text)
    text = {"best": f"**{text}**", "tie": f"*{text}*"}.get(entry.mark, text)
    if entry.interval:
        text += f" ({entry.interval})"
    return text + (f" \\[{markdown_text(entry.printed)}\\]" if entry.printed else "")


def as_markdown(table: Table, provenance: str = "") -> str:
    align = ["---" if table.prose or index < table.keys else "--:" for index in range(len(table.headings))]
    rows = [list(map(markdown_text, table.headings)), align, *(list(map(_markdown_entry, row)) for row in table.rows)]
    body = "\n".join(f"| {' | '.join(row)} |" for row in rows)
    below = [markdown_text(note) for note in [" ".join([table.reading, *table.notes]).strip(), provenance] if note]
    return "\n\n".join([f"**{markdown_text(table.caption)}**", body, *below]) + "\n"


def as_csv(table: Table, provenance: str) -> str:
    """Intervals and published figures get columns of their own. The provenance stands in the first row of the last."""
    headings: list[str] = []
    columns: list[list[str]] = []
    for heading, entries in zip(table.headings, zip(*table.rows, strict=True), strict=False):
        parts = {"": [entry.text for entry in entries]}
        if any(entry.interval for entry in entries):
            parts[" low"], parts[" high"] = map(list, zip(*(each.bounds or ("", "") for each in entries), strict=True))
        if any(entry.printed for entry in entries):
            parts[" published"] = [entry.printed for entry in entries]
        headings += [heading + suffix for suffix in parts]
        columns += parts.values()
    headings.append("provenance")
    columns.append([provenance if row == 0 else "" for row in range(len(table.rows))])
    out = io.StringIO()
    for row in [headings, *zip(*columns, strict=True)]:
        cells = [text if re.fullmatch(r"-[\d.]+", text) else spreadsheet_text(text) for text in row]
        csv.writer(out, lineterminator="\n").writerow(cells)
    return out.getvalue()
