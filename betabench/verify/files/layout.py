"""Telling, from the first lines of a text file, where its values are."""

import csv
import math
import re
from collections import Counter
from dataclasses import dataclass

from betabench.model.errors import InputError
from betabench.verify.files.reading import EVERY_COLUMN, column_names, named_column, several_columns

POSITION = re.compile(r"\[\d+\]")
"""R prints one at the start of each line."""
_DECIMAL_COMMA = re.compile(r"[-+]?\d*(,\d+)?([eE][-+]?\d+)?")
_MISSING = {"NA", "#N/A", "#NUM!", "missing"}


def number(field: str) -> float | None:
    """A missing value is NaN, as R and spreadsheets write NaN in that way."""
    field = field.strip().replace("−", "-")
    try:
        return float(field.replace(",", "."))
    except ValueError:
        return math.nan if field in _MISSING else None


def split(line: str, delimiter: str) -> list[str]:
    if '"' in line:
        line = line.strip() if delimiter == " " else line
        fields = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    else:
        fields = line.split(None if delimiter == " " else delimiter)
    return [field.strip() for field in fields]


def is_empty(line: str) -> bool:
    """A spreadsheet writes a blank row as separators alone. `""` is what pandas writes for NaN."""
    bare = line.strip()
    return (bare.startswith("#") and bare not in _MISSING) or (not bare.strip(',;|\t "\x1a') and bare != '""')


@dataclass(frozen=True)
class Layout:
    skipped: int
    """The lines before the first value."""
    delimiter: str
    width: int | None
    """The fields of a row; None if every word is a value, however they are spread over the lines."""
    columns: tuple[int, ...] = ()
    counter: int | None = None
    """A column that numbers the rows."""
    how: str = ""


def _delimiter(lines: list[str]) -> str:
    bare = [re.sub(r'"[^"]*"', "q", line).strip(" \r\n") for line in lines]
    for delimiter in "\t;|":
        if 2 * sum(delimiter in line for line in bare) > len(bare):
            return delimiter
    with_comma = [line for line in bare if "," in line]
    words = [word for line in with_comma for word in line.split() if word != "q" and not POSITION.fullmatch(word)]
    if 10 * sum(not _DECIMAL_COMMA.fullmatch(word) for word in words) > len(words):
        return ","
    return " "


def _kinds(row: list[str]) -> tuple[bool, ...]:
    return tuple(number(field) is not None for field in row)


def _counts_rows(fields: list[str]) -> bool:
    whole = [int(field) for field in fields if field.isascii() and field.isdigit() and len(field) < 19]
    return len(whole) == len(fields) > 1 and len(set(whole)) == len(whole)


def _candidates(columns: list[list[str]], numeric: list[int]) -> list[int]:
    """Not the numbers of the rows, nor a constant such as a shape, nor whole numbers, while any other is left."""
    values = {place: {number(field) for field in columns[place]} - {None} for place in numeric}
    left = [place for place in numeric if not _counts_rows(columns[place])] or numeric
    left = [place for place in left if len(values[place]) > 1] or left
    return [place for place in left if any(abs(value or 0) % 1 > 0 for value in values[place])] or left


def _every_word(rows: dict[int, list[str]], first: int, delimiter: str) -> Layout:
    """pandas calls a column that has no name 0, which a sample without another 0 or 1 is unlikely to begin with."""
    later = [number(field) for line, row in rows.items() if line > first for field in row]
    if rows[first] == ["0"] and len(later) > 1 and not {0, 1} & {*later}:
        return Layout(first + 1, delimiter, None, how="every number under the heading 0")
    return Layout(first, delimiter, None, how="every number")


def layout_of(lines: list[str], column: str | None) -> Layout:
    filled = {place: line for place, line in enumerate(lines) if not is_empty(line)}
    if not filled:
        return Layout(0, " ", None, how="no number")
    delimiter = _delimiter(list(filled.values())[len(filled) // 2 :])
    rows = {place: split(line, delimiter) for place, line in filled.items()}
    rows = {place: [field for field in row if not POSITION.fullmatch(field)] for place, row in rows.items()}
    if not (patterns := Counter(kinds for kinds in map(_kinds, rows.values()) if any(kinds))):
        raise InputError(f"it holds no numbers; its last line that was read is {[*filled.values()][-1].strip()[:60]!r}")
    usual = max(patterns, key=lambda kinds: (patterns[kinds], sum(kinds)))
    data = [place for place, row in rows.items() if _kinds(row) == usual]
    above = [row for place, row in rows.items() if place < data[0]]
    columns = [list(each) for each in zip(*(rows[place] for place in data), strict=True)]
    numeric = [place for place, is_number in enumerate(usual) if is_number]
    heading = above[-1] if above and len(usual) - 1 <= len(above[-1]) <= len(usual) else []
    names = [""] * (len(usual) - len(heading)) + heading  # R gives its row names no heading
    counter = next((place for place in numeric if len(numeric) > 1 and _counts_rows(columns[place])), None)
    if column is None and len(data) > 2 and all(_counts_rows(columns[place]) for place in numeric):
        raise InputError("its only numbers are whole and all different, as those of rows are; the sample is missing")
    one_stream = len(data) == 1 or (delimiter == " " and not heading) or len(usual) == 1
    if all(usual) and counter is None and one_stream and column in (None, EVERY_COLUMN):
        first = next(place for place, row in rows.items() if all(_kinds(row)))
        return _every_word(rows, first, delimiter)
    chosen = _candidates(columns, numeric) if column in (None, EVERY_COLUMN) else [named_column(column or "", names)]
    if len(chosen) > 1 and column is None:
        raise several_columns(names, chosen)
    fractions = any((number(field) or 0) % 1 for place in chosen for field in columns[place])
    if delimiter == "," and not fractions and len(numeric) - (counter is not None) > 1 and column is None:
        raise InputError("its commas may be decimal commas as well as separators; save it with semicolons or points")
    first = next(
        place
        for place, row in rows.items()
        if place >= data[0] or (counter is not None and len(row) == len(usual) and row[counter].isdigit())
    )
    return Layout(first, delimiter, len(usual), tuple(chosen), counter, f"column {column_names(names, chosen)}")
