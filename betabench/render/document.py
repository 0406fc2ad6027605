"""What a page is made of, before it becomes HTML or Markdown."""

import math
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from betabench.analyse.estimates import Estimate

_PLAIN_NUMBER = re.compile(r"\d+(\.\d+)?")


@dataclass(frozen=True)
class Entry:
    """One cell of a table."""

    text: str
    number: float | None = None
    """What the column sorts by."""
    bounds: tuple[str, str] | None = None
    printed: str = ""
    """The published figure."""
    hint: str = ""
    mark: str = ""
    """best, tie, absent or failed; or a verdict."""
    parts: tuple[tuple[str, str], ...] = ()
    """If its text joins several things, each of them for CSV, after the ending of its column's heading."""

    @property
    def interval(self) -> str:
        return "–".join(self.bounds or ())

    @property
    def sort_key(self) -> str:
        """Its number, where a page's script cannot read that from the text."""
        return "" if self.number is None or _PLAIN_NUMBER.fullmatch(self.text) else f"{self.number:.6g}"


NO_VALUE = Entry("n/a", mark="absent")


@dataclass(frozen=True)
class Table:
    name: str
    caption: str
    headings: list[str]
    rows: list[list[Entry]]
    notes: list[str] = field(default_factory=list)
    keys: int = 1
    """How many leading columns name the row."""
    reading: str = ""
    """How to read the intervals and published figures in its cells."""
    prose: bool = False
    """Its cells are sentences, which may wrap."""
    folded: bool = False
    views: tuple[str, ...] = ()
    """The positions of the page's switch at which it shows; it always does if there are none."""
    short_caption: str = ""
    """For its own section, whose title says the rest."""
    section_note: str = ""
    """What its section says of it, which LaTeX repeats under the table."""
    has_users_column: bool = False
    unit: str = ""
    """That of all its figures, if only the caption gives it. CSV adds it to their headings."""
    csv_headings: Mapping[str, str] = field(default_factory=dict)
    """Fuller forms of any headings that need the page to explain them."""


@dataclass(frozen=True)
class Figure:
    name: str
    caption: str
    panels: dict[str, bytes]
    """SVG, by the ending of its file's name. Several stand side by side, or one under another on a phone."""
    narrow: bool = False
    views: tuple[str, ...] = ()
    titles: tuple[str, ...] = ()
    """What each panel shows that the caption does not say, in the order of the panels."""

    @property
    def files(self) -> dict[str, bytes]:
        return {f"{self.name}{ending}.svg": svg for ending, svg in self.panels.items()}

    @property
    def descriptions(self) -> dict[str, str]:
        """The words that stand for each of its `files`, for a reader who cannot see it."""
        if not self.titles:
            return dict.fromkeys(self.files, self.caption)
        return {name: f"{title}. {self.caption}" for name, title in zip(self.files, self.titles, strict=True)}


def number_entry(value: float, digits: int = 3) -> Entry:
    return Entry(figure_text(value, digits), value)


def count_entry(count: int, out_of: int | None = None) -> Entry:
    if out_of is None:
        return Entry(str(count), count)
    return Entry(f"{count} of {out_of}", count, parts=(("", str(count)), ("out of", str(out_of))))


def as_entry(value: object) -> Entry:
    """Words, a count, a figure or an estimate in its usual form. None or NaN is a value that is missing."""
    match value:
        case Entry():
            return value
        case str():
            return Entry(value)
        case int():
            return count_entry(value)
        case float():
            return NO_VALUE if math.isnan(value) else number_entry(value)
        case Estimate():
            return estimate_entry(value)
        case None:
            return NO_VALUE
    raise TypeError(f"a table cannot show {value!r}")


def table_of(
    name: str, caption: str, headings: Iterable[str], rows: Iterable[Iterable[object]], **options: Any
) -> Table:
    """A table whose rows hold anything that `as_entry` takes."""
    return Table(name, caption, list(headings), [list(map(as_entry, row)) for row in rows], **options)


def figure_text(value: float, digits: int = 3) -> str:
    """A number to so many significant digits, without an exponent unless it is huge or tiny."""
    if value == 0:
        return "0"
    if not 1e-4 <= abs(value) < 1e6:
        return f"{value:.{digits - 1}e}".replace("e+0", "e").replace("e+", "e").replace("e-0", "e-")
    magnitude = math.floor(math.log10(abs(float(f"{value:.{digits}g}"))))  # rounding may carry 99.99 up to 100
    return f"{value:.{max(0, digits - 1 - magnitude)}f}"


def estimate_entry(estimate: Estimate, digits: int = 3, suffix: str = "") -> Entry:
    bounds = figure_text(estimate.low, digits), figure_text(estimate.high, digits)
    return Entry(
        figure_text(estimate.value, digits) + suffix, estimate.value, bounds if estimate.low != estimate.high else None
    )


def ghz_text(rate: float) -> str:
    return "not known" if math.isnan(rate) else f"{rate:.2f} GHz"


FILTERS: dict[str, Callable[..., str]] = {
    "figure": figure_text,
    "ghz": ghz_text,
    "percent": "{:.0%}".format,
    "count": "{:,}".format,
}
"""How templates write numbers."""
