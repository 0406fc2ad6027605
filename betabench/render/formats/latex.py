"""A table as LaTeX floats that fit a default article. One that is too wide or too tall is cut into several."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from betabench.render.document import Entry, Table
from betabench.render.formats.latex_text import latex_text, may_break, width, words

# In points. A default article's text is 345 wide and 550 tall.
_PAGE_WIDTH, _PAGE_HEIGHT, _LINE, _GAP = 340.0, 500.0, 9.5, 7.0
_WIDEST_UNWRAPPED, _NARROWEST_WRAPPED, _BOLD = 75.0, 62.0, 1.16
_MOST_CHARACTERS = 330
_FLOATS_IN_WAITING = 8


@dataclass(frozen=True)
class _Column:
    index: int
    least: float
    natural: float

    @property
    def wraps(self) -> bool:
        return self.natural > self.least


def _clipped(text: str) -> str:
    while len(text) > _MOST_CHARACTERS or width(text) > 6 * _MOST_CHARACTERS:
        text = text[: min(_MOST_CHARACTERS - 1, len(text) * 9 // 10)] + "…"
    return text


def _widest_word(text: str) -> float:
    return max((_NARROWEST_WRAPPED if may_break(word) else width(word) for word in words(text)), default=0.0)


def _column(table: Table, index: int) -> _Column:
    cells = [(row[index].text, _BOLD if row[index].mark in ("best", "tie") else 1.0) for row in table.rows]
    heading = max(_widest_word(table.headings[index]), min(width(table.headings[index]) / 3, _NARROWEST_WRAPPED), 12)
    natural = max([heading, *(width(text) * weight for text, weight in cells)])
    if natural <= _WIDEST_UNWRAPPED:
        return _Column(index, natural, natural)
    return _Column(
        index, max(heading, _NARROWEST_WRAPPED, *(_widest_word(text) * weight for text, weight in cells)), natural
    )


def _room(columns: list[_Column]) -> float:
    return _PAGE_WIDTH - sum(column.least for column in columns) - _GAP * (len(columns) - 1)


def _across(table: Table) -> Iterator[list[_Column]]:
    """Each part repeats the columns that name the row."""
    columns = [_column(table, index) for index in range(len(table.headings))]
    keys, part = columns[: table.keys], list[_Column]()
    for column in columns[table.keys :]:
        if part and _room([*keys, *part, column]) < 0:
            yield keys + part
            part = []
        part.append(column)
    yield keys + part


def _widths(columns: list[_Column]) -> list[float]:
    wanted = sum(column.natural - column.least for column in columns)
    share = min(1.0, max(0.0, _room(columns)) / wanted) if wanted else 0.0
    return [column.least + share * (column.natural - column.least) for column in columns]


def _lines(text: str, room: float) -> int:
    lines, used = 1, 0.0
    for word in words(_clipped(text)):
        if used and used + width(" " + word) > room:
            lines, used = lines + 1, 0.0
        used += width((" " if used else "") + word)
        lines += math.ceil(used / room - 1e-9) - 1
        used = min(used, room)
    return lines


def _down(table: Table, columns: list[_Column], widths: list[float]) -> Iterator[list[list[Entry]]]:
    def height(texts: list[str]) -> float:
        return _LINE * max(_lines(texts[column.index], room) for column, room in zip(columns, widths, strict=True))

    room = _PAGE_HEIGHT - height(table.headings) - 12 * _lines(table.caption, _PAGE_WIDTH * 0.7)
    part, used = list[list[Entry]](), 0.0
    for row in table.rows:
        tall = height([entry.text for entry in row]) if any(column.wraps for column in columns) else _LINE
        if part and used + tall > room:
            yield part
            part, used = [], 0.0
        part.append(row)
        used += tall
    yield part


def _box(text: str, room: float, left: bool, place: str) -> str:
    return rf"\parbox[{place}]{{{room:.1f}pt}}{{\ragged{'right' if left else 'left'}\strut {text}\strut}}"


def _cell(entry: Entry, column: _Column, room: float) -> str:
    text = latex_text(_clipped(entry.text))
    text = {"best": rf"\textbf{{{text}}}", "tie": rf"\textit{{{text}}}"}.get(entry.mark, text)
    return _box(text, room, True, "t") if column.wraps else text


def _float(table: Table, columns: list[_Column], rows: list[list[Entry]], part: str) -> list[str]:
    sized = [
        (column, room, table.prose or column.wraps or column.index < table.keys)
        for column, room in zip(columns, _widths(columns), strict=True)
    ]
    headings = [
        _box(latex_text(_clipped(table.headings[column.index])), room, left, "b") for column, room, left in sized
    ]
    return [
        r"\begin{table}[htbp]",
        rf"\caption{{{latex_text(_clipped(table.caption))}{part}}}",
        rf"\smallskip\centering\footnotesize\setlength{{\tabcolsep}}{{{_GAP / 2}pt}}",
        rf"\begin{{tabular}}{{@{{}}{''.join('l' if left else 'r' for *_, left in sized)}@{{}}}}",
        r"\toprule",
        " & ".join(headings) + r" \\",
        r"\midrule",
        *(" & ".join(_cell(row[column.index], column, room) for column, room, _ in sized) + r" \\" for row in rows),
        r"\bottomrule",
        r"\end{tabular}",
        r"\end{table}",
    ]


def as_latex(table: Table, provenance: str) -> str:
    parts = [(columns, rows) for columns in _across(table) for rows in _down(table, columns, _widths(columns))]
    lines = [r"% Needs \usepackage{booktabs}."]
    for number, (columns, rows) in enumerate(parts, 1):
        lines += _float(table, columns, rows, (f" (part {number} of {len(parts)})" if len(parts) > 1 else ""))
        if number % _FLOATS_IN_WAITING == 0:
            lines.append(r"\clearpage")
    notes = " ".join(map(latex_text, [*table.notes, provenance])).strip()
    return "\n".join([*lines, rf"{{\footnotesize\raggedright {notes}\par}}"]) + "\n"
