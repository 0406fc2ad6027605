"""Telling, from the first lines of a text file, where its values are."""

import re
from collections import Counter
from dataclasses import dataclass

from betabench.model.errors import InputError
from betabench.verify.files.cells import LONG_FRACTION, POSITION, is_whole, may_be_value, number, reason_to_skip, split
from betabench.verify.files.reading import EVERY_COLUMN, column_names, named_column, several_columns

Rows = dict[int, list[str]]
"""The cells of each line that is neither blank nor a comment, by the line's number from 1."""

OCTAVE_VARIABLE = re.compile(r"# name: (\w+)")
_DECIMAL_COMMA = re.compile(r"[-+]?\d*(,\d+)?([eE][-+]?\d+)?%?")
_TRANSPOSED_HEADING = re.compile(r'(?P<corner>(?:"")?[,;])?(?:"V1"|0)(?P<delimiter>[,;])(?:"V2"|1)[,;](?:"V3"|2)[,;]')
_MOST_TITLES = 50


@dataclass(frozen=True)
class Layout:
    first: int
    """The first line that may hold a value. No later line is taken for a title."""
    heading: int | None
    delimiter: str
    how: str


@dataclass(frozen=True)
class Stream(Layout):
    """Every cell is a value, however they are spread over the lines."""

    row_names: bool = False
    open_ended: bool = False
    """Whether a line may end with a delimiter, which otherwise leaves a value missing."""
    variables: tuple[str, ...] = ()
    """The first names in a file from Octave's `save`."""


@dataclass(frozen=True)
class Table(Layout):
    """The values are in some columns of each row."""

    width: int
    """The cells of a row, up to the last that is usually filled."""
    columns: tuple[int, ...]
    counter: int | None
    """A column that numbers the rows."""


def _delimiter(lines: list[str]) -> str:
    bare = [POSITION.sub("", re.sub(r'"[^"]*"', "q", line)).strip(" \r\n") for line in lines]
    for delimiter in "\t;|":
        if 2 * sum(delimiter in line for line in bare) > len(bare):
            return delimiter
    words = [word for line in bare if "," in line for word in line.split() if word != "q"]
    return "," if 10 * sum(not _DECIMAL_COMMA.fullmatch(word) for word in words) > len(words) else " "


def _kinds(row: list[str]) -> tuple[bool, ...]:
    return tuple(number(cell) is not None or is_whole(cell) for cell in row)


def _counts_rows(cells: list[str]) -> bool:
    return len({*cells}) == len(cells) > 1 and all(map(is_whole, cells))


def _candidates(columns: list[list[str]], numeric: list[int]) -> list[int]:
    """The columns that are not row numbers, constants or whole numbers, as long as any such column is left."""
    values = {place: {number(cell) for cell in columns[place]} - {None} for place in numeric}
    left = [place for place in numeric if not _counts_rows(columns[place])] or numeric
    left = [place for place in left if len(values[place]) > 1] or left
    return [place for place in left if any(abs(value or 0) % 1 > 0 for value in values[place])] or left


def _form(cell: str) -> str:
    return re.sub(r"\d+", "0", cell)


def _is_numbered_heading(row: list[str], columns: list[list[str]]) -> bool:
    """Whether it is pandas' heading for columns without names: 0, 1, 2 and so on, above values that are not such."""
    names = row[1:] if row[:1] == [""] else row
    if len(row) != len(columns) or not names or names != [str(place) for place in range(len(names))]:
        return False
    return row[0] == "" or (len(columns[0]) > 2 and not any({0, 1} & {*map(number, each[1:])} for each in columns))


def _first_line(rows: Rows, columns: list[list[str]], numeric: list[int], delimiter: str) -> int:
    """The first line that has anything in common with the rows of values."""
    labels = [{_form(cell) for cell in column} - {""} for column in columns]
    counts = _counts_rows(columns[0]) and len(numeric) > 1

    def may_hold_value(row: list[str]) -> bool:
        if row and row[0].startswith("#"):  # comments are gone, so it is an error cell or hides a value
            return True
        if any(map(LONG_FRACTION.search, row)):
            return True
        if counts and len(row) > 1 and row[0][:1].isalpha() and number(row[0]) is None:
            return False  # a setting, as in alpha,2
        if delimiter == " " and len(row) != len(columns):  # the words of a title are in no column
            return bool(row) and (all(map(may_be_value, row)) or row[0].startswith(("0.", "0,")))
        return row == [""] or any(
            may_be_value(cell) if place in numeric else _form(cell) in labels[place]
            for place, cell in enumerate(row[: len(columns)])
        )

    lines = [line for line, row in rows.items() if may_hold_value(row) or len(row) == len(columns) == sum(_kinds(row))]
    if not lines:
        return min(rows)
    return lines[1] if len(lines) > 1 and _is_numbered_heading(rows[lines[0]], columns) else lines[0]


def _check_titles(titles: Rows) -> None:
    """Refuse a run of text that is more likely to be spoiled values than titles."""
    seen = set()
    for count, (line, row) in enumerate(titles.items()):
        text = " ".join(row).strip()
        if count == _MOST_TITLES or (text in seen and any(map(str.isalnum, text))):
            raise InputError(
                f"line {line:,}: {text[:60]!r} may stand for a value, as it repeats a title or follows very many; "
                f"if lines 1 to {max(titles):,} hold no values, delete them"
            )
        seen.add(text)


def _check_not_a_count(rows: Rows, first: int) -> None:
    later = [number(cell) or 0 for line, row in rows.items() if line > first for cell in row]
    cell, *others = rows[first]
    if all(map(is_whole, rows[first])) and (number(cell) or 0) > 1 and later and not any(each > 1 for each in later):
        raise InputError(f"line {first:,}: {' '.join([cell, *others])!r} looks like a count, not a value; delete it")


def _declared(lines: list[str], filled: dict[int, str]) -> Stream | None:
    """The layout of a file that says what it is: Octave's variables, or the single row of a transposed vector."""
    variables = tuple(match[1] for line in lines if (match := OCTAVE_VARIABLE.fullmatch(line)))
    if variables and any(line.startswith("# type: ") for line in lines):
        return Stream(1, None, " ", "every number of the variable", variables=variables)
    if len(filled) <= 2 and (match := _TRANSPOSED_HEADING.match(filled.get(1, ""))):
        return Stream(2, 1, match["delimiter"], "every number under the heading", row_names=bool(match["corner"]))
    return None


def layout_of(lines: list[str], column: str | None, delimiter: str | None = None) -> Stream | Table:
    filled = {line: text for line, text in enumerate(lines, 1) if not reason_to_skip(text)}
    if declared := _declared(lines, filled):
        return declared
    if not filled:
        return Stream(1, None, " ", "every number")
    delimiter = delimiter or _delimiter(list(filled.values())[len(filled) // 2 :])
    rows = {line: split(text, delimiter) for line, text in filled.items()}
    kinds = {line: _kinds(row) for line, row in rows.items()}
    if not (patterns := Counter(each for each in kinds.values() if any(each))):
        raise InputError(f"no cell up to line {max(filled):,} is a number; that line is {filled[max(filled)][:60]!r}")
    usual = max(patterns, key=lambda each: (patterns[each], sum(each)))
    data = [row for line, row in rows.items() if kinds[line] == usual]
    columns = [list(each) for each in zip(*data, strict=True)]
    numeric = [place for place, is_number in enumerate(usual) if is_number]
    first = _first_line(rows, columns, numeric, delimiter)
    above = {line: row for line, row in rows.items() if line < first}
    _check_titles(above)
    _check_not_a_count(rows, first)

    width = 1 + max(place for place, cells in enumerate(columns) if any(cells))
    names = above[max(above)] if above else []
    if len(names) < width - 1 or (delimiter == " " and len(names) > width):
        names = []
    heading = max(above) if names else None
    names = ([""] * (width - len(names)) + names + [""] * len(usual))[: len(usual)]  # R's row names have no heading
    counter = next((place for place in numeric if len(numeric) > 1 and _counts_rows(columns[place])), None)
    if column is None and len(data) > 2 and all(_counts_rows(columns[place]) for place in numeric):
        raise InputError("its only numbers are whole and all different, as those of rows are; the sample is missing")
    if column not in (None, EVERY_COLUMN):
        chosen = [named_column(column or "", names)]
    else:
        chosen = _candidates(columns, numeric)
        one_row = len(data) == 1
        no_columns = len(usual) == 1 or (delimiter == " " and not heading)
        all_wanted = column == EVERY_COLUMN and chosen == numeric
        if one_row or (all(usual) and counter is None and (no_columns or all_wanted)):
            under = f" under the heading {names[0]!r}" if heading and len(usual) == 1 else ""
            return Stream(first, heading, delimiter, f"every number{under}", open_ended=one_row)
    if len(chosen) > 1 and column is None:
        raise several_columns(names, chosen)
    fractions = any((number(cell) or 0) % 1 for place in chosen for cell in columns[place])
    if delimiter == "," and not fractions and len(numeric) - (counter is not None) > 1 and column is None:
        raise InputError("its commas may be decimal commas as well as separators; save it with semicolons or points")
    how = f"column {column_names(names, chosen)}"
    return Table(first, heading, delimiter, how, max(width, max(chosen) + 1), tuple(chosen), counter)
