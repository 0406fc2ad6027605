"""A table as Markdown, in which titles and names stay text."""

import re

from betabench.model.text import printable
from betabench.render.document import Entry, Table


def markdown_text(text: str) -> str:
    text = re.sub(r"([\\`*_\[\]<>|&#~$!])", r"\\\1", printable(" ".join(text.split())))
    # These begin a list or a rule only at the start of a line.
    text = re.sub(r"^(\d+)([.)])(?= |$)", r"\1\\\2", text)
    return re.sub(r"^(?=[-+=](?: |$)|--|==)", r"\\", text)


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
