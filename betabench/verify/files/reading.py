"""What the readers share."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from betabench.model.errors import InputError
from betabench.verify.files.account import Account
from betabench.verify.precision import Floats

MAX_VALUES = 1_000_000_000
MAX_BYTES = 32_000_000_000
EVERY_COLUMN = "all"
_MOST_LISTED = 12


@dataclass(frozen=True)
class Reading:
    chunks: Iterator[Floats]
    how: str
    """What was taken for the values, so that a user can see a misreading."""
    account: Account = field(default_factory=Account)
    """Complete once the chunks have been read."""


def column_names(names: Sequence[str], places: Sequence[int]) -> str:
    shown = [repr(names[place]) if names[place] else str(place + 1) for place in places[:_MOST_LISTED]]
    return ", ".join(shown) + (" and more" if len(places) > _MOST_LISTED else "")


def named_column(column: str, names: Sequence[str]) -> int:
    """By its name, or else by its number from 1."""
    wanted = column.strip()
    exact = [place for place, name in enumerate(names) if name == wanted]
    matches = exact or [place for place, name in enumerate(names) if name.casefold() == wanted.casefold()]
    if len(matches) > 1:
        raise InputError(f"several columns are called {column!r}; give --column a number, counting from 1")
    if matches:
        return matches[0]
    if wanted.isascii() and wanted.isdigit() and 1 <= int(wanted[:9]) <= len(names):
        return int(wanted) - 1
    raise InputError(f"it has no column {column!r}; its columns are {column_names(names, range(len(names)))}")


def chosen_columns(column: str | None, names: Sequence[str], candidates: Sequence[int]) -> Sequence[int]:
    """The column that is named, or else the only one that could hold the sample."""
    if column is not None and column != EVERY_COLUMN:
        return [named_column(column, names)]
    if not candidates:
        raise InputError("it has no column or list of fractions")
    if column is None and len(candidates) > 1:
        raise several_columns(names, candidates)
    return candidates


def missing_reader(kind: str, package: str) -> InputError:
    return InputError(f"it is {kind}, which needs {package}; run `pip install {package}`, or save the values as CSV")


def several_columns(names: Sequence[str], places: Sequence[int]) -> InputError:
    return InputError(
        f"any of the columns {column_names(names, places)} could hold the sample; name one with --column, "
        f"or give --column {EVERY_COLUMN} if they are all one sample"
    )
