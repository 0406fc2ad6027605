"""What the readers share."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from betabench.model.errors import InputError
from betabench.verify.precision import Floats

MAX_VALUES = 1_000_000_000
MAX_BYTES = 32_000_000_000
EVERY_COLUMN = "all"
_MOST_LISTED = 12


class Reading(NamedTuple):
    chunks: Iterator[Floats]
    how: str
    """What was taken for the values, so that a user can see a misreading."""


def column_names(names: Sequence[str], places: Sequence[int]) -> str:
    shown = [repr(names[place]) if names[place] else str(place + 1) for place in places[:_MOST_LISTED]]
    return ", ".join(shown) + (" and more" if len(places) > _MOST_LISTED else "")


def named_column(column: str, names: Sequence[str]) -> int:
    """By its name, or else by its number from 1."""
    wanted = column.strip()
    exact = [place for place, name in enumerate(names) if name == wanted]
    found = exact or [place for place, name in enumerate(names) if name.casefold() == wanted.casefold()]
    if len(found) > 1:
        raise InputError(f"several columns are called {column!r}; give --column a number, counting from 1")
    if found:
        return found[0]
    if wanted.isascii() and wanted.isdigit() and 1 <= int(wanted[:9]) <= len(names):
        return int(wanted) - 1
    raise InputError(f"it has no column {column!r}; its columns are {column_names(names, range(len(names)))}")


def several_columns(names: Sequence[str], places: Sequence[int]) -> InputError:
    return InputError(
        f"any of the columns {column_names(names, places)} could hold the sample; name one with --column, "
        f"or give --column {EVERY_COLUMN} if they are all one sample"
    )
