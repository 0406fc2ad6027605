"""A table as LaTeX floats for a default article, and the paper's tables as one document."""

import re
import string
from collections.abc import Iterator

import jinja2

from betabench.render.document import Entry, Table
from betabench.render.formats.latex_layout import Column, Part, Sheet, group_starts, parts_of
from betabench.render.formats.latex_text import clipped, latex_paragraph, latex_text, width

_ARTICLE = Sheet(width=345, height=550)
_A4 = Sheet(width=483, height=731)
"""With the margins that the template of the document sets."""
_NUMBERED = re.compile(r"Table (\d+)\. ")
_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("betabench.render", "templates/latex"),
    block_start_string="<%",
    block_end_string="%>",
    variable_start_string="<<",
    variable_end_string=">>",
    comment_start_string="<#",
    comment_end_string="#>",
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    keep_trailing_newline=True,
)
_TEMPLATES.filters |= {"latex": latex_text, "paragraph": latex_paragraph}


def _is_flush_left(table: Table, column: Column) -> bool:
    holds_numbers = any(row[column.index].number is not None for row in table.rows)
    return table.prose or column.wraps or column.index < table.keys or not holds_numbers


def _alignment(table: Table, column: Column) -> str:
    alignment = "l" if _is_flush_left(table, column) else "r"
    if column.intervals:
        alignment += "@{}l"
    if column.printed_beside:
        alignment += r"@{\,}r"
    return alignment


def _box(text: str, room: float, shape: str, place: str) -> str:
    return rf"\parbox[{place}]{{{room:.1f}pt}}{{\{shape}\strut {text}\strut}}"


def _spanning(text: str, column: Column) -> str:
    return rf"\multicolumn{{{column.span}}}{{c}}{{{text}}}" if column.span > 1 else text


def _heading(table: Table, column: Column, room: float) -> str:
    heading = clipped(table.headings[column.index])
    text = latex_text(heading)
    if width(heading) > room:
        shape = "raggedright" if _is_flush_left(table, column) else "raggedleft"
        text = _box(text, room, "centering" if column.span > 1 else shape, "b")
    return _spanning(text, column)


def _printed(entry: Entry) -> str:
    return rf"\benchpaper{{{latex_text(entry.printed)}}}" if entry.printed else ""


def _cells(entry: Entry, column: Column, room: float) -> Iterator[str]:
    text = latex_text(clipped(entry.text))
    text = {"best": rf"\textbf{{{text}}}", "tie": rf"\textit{{{text}}}"}.get(entry.mark, text)
    yield _box(text, room, "raggedright", "t") if column.wraps else text
    if column.intervals:
        yield r"\benchinterval{{{}}}{{{}}}".format(*map(latex_text, entry.bounds)) if entry.bounds else ""
    if column.printed_beside:
        yield _printed(entry)


def _line(cells: list[str]) -> str:
    return " & ".join(cells) + r" \\"


def _body(table: Table, part: Part) -> Iterator[str]:
    """The rows. As in the paper, a first key that several rows share is written once."""
    starts = group_starts(table, part.rows)
    for place, row in enumerate(part.rows):
        if place in starts and place > 0:
            yield r"\addlinespace[3pt]"
        cells = [cell for column, room in part.widths.items() for cell in _cells(row[column.index], column, room)]
        if starts and place not in starts:
            cells[0] = ""
        yield _line(cells)
        below = {column: "" if column.printed_beside else _printed(row[column.index]) for column in part.widths}
        if any(below.values()):
            yield r"\noalign{\vskip-1pt}" + _line([_spanning(text, column) for column, text in below.items()])


def _floats(table: Table, provenance: str, sheet: Sheet) -> str:
    has_intervals = any(entry.bounds for row in table.rows for entry in row)
    notes = _TEMPLATES.get_template("notes.txt").render(
        table=table, notes=map(clipped, table.notes), has_intervals=has_intervals
    )
    parts = [
        {
            "alignment": " ".join(_alignment(table, column) for column in part.widths),
            "gap": part.gap(sheet),
            "scale": part.scale,
            "headings": _line([_heading(table, column, room) for column, room in part.widths.items()]),
            "body": "\n".join(_body(table, part)),
        }
        for part in parts_of(table, notes, provenance, sheet)
    ]
    numbered = _NUMBERED.match(table.caption)
    return _TEMPLATES.get_template("floats.tex").render(
        caption=clipped(table.caption.removeprefix(numbered[0]) if numbered else table.caption),
        label=re.sub(r"[^A-Za-z0-9_-]", "-", table.name),
        parts=parts,
        notes=notes,
        provenance=provenance,
    )


def as_latex(table: Table, provenance: str) -> str:
    """Floats to `\\input`. LaTeX numbers them, so the caption loses any number of its own."""
    return _TEMPLATES.get_template("table.tex").render(floats=_floats(table, provenance, _ARTICLE))


def _numbered(tables: list[Table]) -> dict[str, Table]:
    """The first table with each of the paper's numbers. Any other with a user's column follows it, as 7b and so on."""
    by_number: dict[int, list[Table]] = {}
    for table in tables:
        if (numbered := _NUMBERED.match(table.caption)) and not table.folded:
            same = by_number.setdefault(int(numbered[1]), [])
            if not same or table.has_users_column:
                same.append(table)
    letters = ["", *string.ascii_lowercase[1:]]
    return {
        f"{number}{letter}": table
        for number in sorted(by_number)
        for letter, table in zip(letters, by_number[number], strict=False)
    }


def as_latex_document(tables: list[Table], machine: str, provenance: str) -> str:
    """Those of a page's tables that have a number in the paper, as a file that compiles by itself."""
    floats = {number: _floats(table, "", _A4) for number, table in _numbered(tables).items()}
    return _TEMPLATES.get_template("document.tex").render(tables=floats, machine=machine, provenance=provenance)
