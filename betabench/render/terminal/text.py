"""Tables as plain text, and the templates that hold the terminal's words."""

import math
import re
import textwrap
from collections.abc import Iterator

import jinja2

from betabench.render.document import FILTERS, Table, figure_text

WIDTH = 100


def aligned(rows: list[list[str]]) -> Iterator[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        yield "  " + "  ".join(text.ljust(width) for text, width in zip(row, widths, strict=True)).rstrip()


def from_to(first: float, second: float) -> str:
    """One figure on each of two sides."""
    return " → ".join("n/a" if math.isnan(each) else figure_text(each) for each in (first, second))


def table_text(table: Table) -> str:
    """The headings and rows. Where several columns name a row, the first does not repeat itself."""
    rows = [[entry.text + (f" ({entry.interval})" if entry.interval else "") for entry in row] for row in table.rows]
    for row, above in reversed(list(zip(rows[1:], rows, strict=False))):
        row[0] = "" if table.keys > 1 and row[0] == above[0] else row[0]
    return "\n".join(aligned([table.headings, *rows]))


def _wrapped(text: str) -> str:
    return "".join(textwrap.fill(line, WIDTH, break_on_hyphens=False) + "\n" for line in text.splitlines())


_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("betabench.render", "templates/terminal"),
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_TEMPLATES.filters |= FILTERS | {"wrapped": _wrapped, "table": table_text}


def filled(template: str, **fields: object) -> str:
    """The text of templates/terminal/TEMPLATE.txt."""
    return re.sub(r"\n{3,}", "\n\n", _TEMPLATES.get_template(f"{template}.txt").render(fields)).strip()
