"""What a line or a cell of text holds."""

import csv
import math
import re

from betabench.verify.files.account import Skip

POSITION = re.compile(r"\[\d+,?\]")
"""R prints one at the start of each line of a vector or a matrix."""
LONG_FRACTION = re.compile(r"(?<![\d.,])[0０]?[.,．]\d{4}")
"""A value of a sample looks so, and a setting such as 0.5 or a date does not."""
_MISSING = re.compile(r"n/?a|null|none|nil|missing|undefined|error|<na>|err:\d+", re.IGNORECASE)
_WHOLE = re.compile(r"[0-9]{1,18}|[1-9][0-9]{0,2}([\s.,'’][0-9]{3})+")
_DAMAGED_FRACTION = re.compile(r"[-–—?.]$|(?!\[,)\W*(0[.,]|[.,]\d|\d[.,]?\d*[eE]-)")
_SPACE_BEFORE_PER_CENT = re.compile(r"(?<=\d)\s%")


def _is_error(cell: str) -> bool:
    """Whether it is a spreadsheet's error. In every language that is # and a word in capitals, as in #ZAHL! or #N/A."""
    return cell.startswith("#") and len(cell) > 2 and " " not in cell and (cell.isupper() or cell.endswith(("!", "?")))


def number(cell: str) -> float | None:
    """The cell's number, NaN if it marks a missing value or an error, and None for other text."""
    cell = cell.strip()
    spelled = cell.replace("−", "-").replace(",", ".")
    try:
        return float(spelled[:-1].rstrip() + "e-2" if spelled.endswith("%") else spelled)
    except ValueError:
        return math.nan if _MISSING.fullmatch(cell) or _is_error(cell) else None


def is_whole(cell: str) -> bool:
    """Whether it is a whole number, perhaps with its thousands set apart."""
    return bool(_WHOLE.fullmatch(cell))


def may_be_value(cell: str) -> bool:
    """Whether it is a number, a damaged one such as 0.3x or <0.001, or a dash in place of one."""
    return number(cell) is not None or bool(_DAMAGED_FRACTION.match(cell))


def split(line: str, delimiter: str) -> list[str]:
    """The cells of a line, without R's position."""
    if "%" in line:
        line = _SPACE_BEFORE_PER_CENT.sub("%", line)
    if '"' in line:
        line = line.strip() if delimiter == " " else line
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    else:
        cells = line.split(None if delimiter == " " else delimiter)
    cells = [cell.strip() for cell in cells]
    return cells[1:] if cells and POSITION.fullmatch(cells[0]) else cells


def _is_comment(line: str) -> bool:
    """An error cell is no comment, and nor is a row of values with # before it."""
    if _is_error(re.split(r"[\s;|,]", line)[0]):
        return False
    words = re.split(r"[\s;|]+|,(?=0\.)", line.lstrip("# "))
    is_labelled_row = line[1:2].isalnum() and len(words) == 2 and LONG_FRACTION.match(words[1])
    numbers = [number(word) for word in words]
    return not (is_labelled_row or (None not in numbers and any(0 < (each or 0) < 1 for each in numbers)))


def reason_to_skip(line: str) -> Skip | None:
    """Why a line holds no value wherever it stands, or None if it may hold one."""
    bare = line.strip()
    if bare.startswith("#"):
        return Skip.COMMENT if _is_comment(bare) else None
    # A spreadsheet writes a blank row as separators alone, but "" is what pandas writes for NaN.
    return None if bare.strip(',;|\t "\x1a') or bare == '""' else Skip.BLANK
