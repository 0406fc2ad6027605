"""How a table is laid out on paper: the widths of its columns, and where it is cut if it is too wide or too tall."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass

from betabench.render.document import Entry, Table
from betabench.render.formats.latex_text import clipped, may_break, width, words

# Lengths are in points.
_GAP, _WIDEST_GAP = 7.0, 16.0
_LINE, _LINE_WITH_INTERVALS, _LINE_OF_PRINTED, _BETWEEN_GROUPS = 9.5, 13.0, 8.5, 3.0
_CAPTION_LINE, _NOTE_LINE, _PROVENANCE_LINE, _RULES_AND_SKIPS = 12.0, 8.0, 6.0, 38.0
_WIDEST_UNWRAPPED, _NARROWEST_WRAPPED, _LEAST_HEIGHT = 75.0, 62.0, 100.0
# Widths of other type, as multiples of the table's own.
_BOLD, _INTERVAL, _PRINTED, _CAPTION, _NOTE, _PROVENANCE = 1.16, 0.85, 0.9, 1.2, 0.84, 0.7
_MOST_SHRINKING = 0.75
"""A table is scaled down to as little as this before it is cut."""


@dataclass(frozen=True)
class Sheet:
    """The size of a page's text."""

    width: float
    height: float


@dataclass(frozen=True)
class Column:
    index: int
    least: float
    natural: float
    intervals: bool
    printed_beside: bool
    """Whether the published figures stand to the right of ours. Otherwise any stand in a line below."""

    @property
    def wraps(self) -> bool:
        return self.natural > self.least

    @property
    def span(self) -> int:
        """How many of LaTeX's columns it takes."""
        return 1 + self.intervals + self.printed_beside


@dataclass(frozen=True)
class Part:
    """What one float holds."""

    widths: dict[Column, float]
    rows: list[list[Entry]]
    scale: float
    """What makes it short enough. LaTeX shrinks it further if it is still too wide."""

    def gap(self, sheet: Sheet) -> float:
        """The space between its columns, which grows where there is room."""
        spare = sheet.width - sum(self.widths.values())
        return min(_WIDEST_GAP, max(_GAP, spare / len(self.widths)))


def group_starts(table: Table, rows: list[list[Entry]]) -> set[int]:
    """The rows at which the first key changes, if a second key tells apart rows that share it."""
    starts = {place for place, row in enumerate(rows) if place == 0 or row[0].text != rows[place - 1][0].text}
    return starts if table.keys > 1 and len(starts) < len(rows) else set()


def _widest_word(text: str) -> float:
    return max((_NARROWEST_WRAPPED if may_break(word) else width(word) for word in words(text)), default=0.0)


def _weight(entry: Entry) -> float:
    return _BOLD if entry.mark == "best" else 1.0


def _column(table: Table, index: int, beside: bool) -> Column:
    entries, title = [row[index] for row in table.rows], table.headings[index]
    heading = max(_widest_word(title), min(width(title) / 1.6, _NARROWEST_WRAPPED), 12)
    text = max((width(entry.text) * _weight(entry) for entry in entries), default=0.0)
    interval = _INTERVAL * max((width(end) for entry in entries for end in entry.bounds or ()), default=0.0)
    printed = _PRINTED * max((width(f" [{entry.printed}]") for entry in entries if entry.printed), default=0.0)
    natural = max(heading, text + interval + printed if beside else max(text + interval, printed))
    least = natural
    if text > _WIDEST_UNWRAPPED and not (interval or printed):
        least = max(heading, _NARROWEST_WRAPPED, *(_widest_word(entry.text) * _weight(entry) for entry in entries))
    return Column(index, least, natural, intervals=interval > 0, printed_beside=beside and printed > 0)


def _least_width(columns: list[Column]) -> float:
    return sum(column.least for column in columns) + _GAP * (len(columns) - 1)


def _widths(columns: list[Column], sheet: Sheet) -> dict[Column, float]:
    """The columns that wrap share whatever room is left."""
    wanted = sum(column.natural - column.least for column in columns)
    share = min(1.0, max(0.0, sheet.width - _least_width(columns)) / wanted) if wanted else 0.0
    return {column: column.least + share * (column.natural - column.least) for column in columns}


def _across(table: Table, sheet: Sheet, beside: bool) -> Iterator[dict[Column, float]]:
    """The columns in the fewest equal parts that fit, so that the last is not left alone. Each repeats the keys."""
    columns = [_column(table, index, beside) for index in range(len(table.headings))]
    keys, rest = columns[: table.keys], columns[table.keys :]
    parts = [keys]
    for count in range(1, len(rest) + 1):
        cuts = [len(rest) * place // count for place in range(count + 1)]
        parts = [keys + rest[start:end] for start, end in itertools.pairwise(cuts)]
        if all(len(part) == len(keys) + 1 or _least_width(part) * _MOST_SHRINKING <= sheet.width for part in parts):
            break
    return (_widths(part, sheet) for part in parts)


def _lines(text: str, room: float) -> int:
    lines, used = 1, 0.0
    for word in words(text):
        if used and used + width(" " + word) > room:
            lines, used = lines + 1, 0.0
        used += width((" " if used else "") + word)
        lines += math.ceil(used / room - 1e-9) - 1
        used = min(used, room)
    return lines


def _row_height(row: list[Entry], widths: dict[Column, float]) -> float:
    wrapped = [_lines(clipped(row[column.index].text), room) for column, room in widths.items() if column.wraps]
    first_line = _LINE_WITH_INTERVALS if any(row[column.index].bounds for column in widths) else _LINE
    height = first_line + _LINE * (max(wrapped, default=1) - 1)
    if any(row[column.index].printed and not column.printed_beside for column in widths):
        height += _LINE_OF_PRINTED
    return height


def _down(table: Table, widths: dict[Column, float], height: float) -> Iterator[Part]:
    """The rows in the fewest parts that fit, of about equal heights."""
    heading_lines = max(_lines(clipped(table.headings[column.index]), room) for column, room in widths.items())
    headings = _LINE * heading_lines
    room = max(_LEAST_HEIGHT, height / _MOST_SHRINKING - headings)
    heights = [_row_height(row, widths) for row in table.rows]
    for place in group_starts(table, table.rows):
        heights[place] += _BETWEEN_GROUPS
    even_share = sum(heights) / max(1, math.ceil(sum(heights) / room))

    def part(rows: list[list[Entry]], used: float) -> Part:
        return Part(widths, rows, scale=min(1.0, max(_MOST_SHRINKING, height / (headings + used))))

    rows, used = list[list[Entry]](), 0.0
    for row, tall in zip(table.rows, heights, strict=True):
        if rows and (used + tall > room or used >= even_share):
            yield part(rows, used)
            rows, used = [], 0.0
        rows.append(row)
        used += tall
    yield part(rows, used)


def parts_of(table: Table, notes: str, provenance: str, sheet: Sheet) -> list[Part]:
    """The published figures stand beside ours, unless it takes fewer floats or less shrinking to put them below."""
    around = (
        _CAPTION_LINE * _lines(f"Table 10: {clipped(table.caption)}", sheet.width / _CAPTION)
        + _NOTE_LINE * _lines(notes, sheet.width / _NOTE)
        + _PROVENANCE_LINE * _lines(provenance, sheet.width / _PROVENANCE)
    )
    height = sheet.height - around - _RULES_AND_SKIPS

    def cut(beside: bool) -> list[Part]:
        return [part for widths in _across(table, sheet, beside) for part in _down(table, widths, height)]

    def cost(parts: list[Part]) -> tuple[int, float]:
        scales = [min(part.scale, sheet.width / _least_width(list(part.widths))) for part in parts]
        return len(parts), -min(scales)

    if not any(entry.printed for row in table.rows for entry in row):
        return cut(beside=True)
    return min(cut(beside=True), cut(beside=False), key=cost)
