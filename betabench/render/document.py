"""What a page is made of, before it becomes HTML or Markdown."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field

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
    links: tuple[tuple[str, str], ...] = ()
    anchor: str = ""

    @property
    def interval(self) -> str:
        return "–".join(self.bounds or ())

    @property
    def sort_key(self) -> str:
        """Its number, where a page's script cannot read that from the text."""
        return "" if self.number is None or _PLAIN_NUMBER.fullmatch(self.text) else f"{self.number:.6g}"

    @property
    def words(self) -> str:
        return " ".join([self.text, *(label for label, _ in self.links)]).strip()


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
    finding: str = ""
    """What to see in it."""
    reading: str = ""
    """How to read the intervals and published figures in its cells, which LaTeX leaves out."""
    prose: bool = False
    """Its cells are sentences, which may wrap."""
    folded: bool = False
    minor: bool = False
    """A brief report leaves it out."""
    views: tuple[str, ...] = ()
    """The positions of the page's switch at which it shows; it always does if there are none."""
    short_caption: str = ""
    """For its own section, whose title says the rest."""
    kind = "table"


@dataclass(frozen=True)
class Figure:
    name: str
    caption: str
    panels: dict[str, bytes]
    """SVG, by the ending of its file's name. Several stand side by side, or one under another on a phone."""
    narrow: bool = False
    alt: str = ""
    """With it, the figure has files of its own, which Markdown shows too. The rest live inside their page."""
    views: tuple[str, ...] = ()
    kind = "figure"


@dataclass(frozen=True)
class Text:
    text: str
    links: tuple[tuple[str, str], ...] = ()
    warning: bool = False
    views: tuple[str, ...] = ()
    links_first: bool = False
    kind = "text"


Block = Table | Figure | Text


@dataclass(frozen=True)
class Section:
    name: str
    title: str
    blocks: Sequence[Block]
    short_title: str = ""


@dataclass(frozen=True)
class Page:
    name: str
    title: str
    lead: str
    sections: list[Section]
    provenance: str
    answers: list[Section] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    menu: tuple[tuple[str, str], ...] = ()
    left_out: str = ""
    """What a fuller page would have, and how to get it."""

    @property
    def has_downloads(self) -> bool:
        return not self.left_out

    @property
    def blocks(self) -> list[Block]:
        return [block for section in self.sections for block in section.blocks]


def unless_empty(*tables: Table) -> list[Table]:
    return [table for table in tables if table.rows]


def listed(words: Sequence[str]) -> str:
    return " and ".join([", ".join(words[:-1]), words[-1]] if len(words) > 1 else words)


def counted(number: int, noun: str) -> str:
    return f"1 {noun}" if number == 1 else f"{number:,} {noun}s"


def number_entry(value: float, digits: int = 3) -> Entry:
    return Entry(figure_text(value, digits), value)


def count_entry(count: int, out_of: int | None = None) -> Entry:
    return Entry(str(count) if out_of is None else f"{count} of {out_of}", count)


def correlation_entry(value: float | None) -> Entry:
    return NO_VALUE if value is None else Entry(f"{value:.2f}", value)


def link_entry(label: str, target: str, number: float | None = None) -> Entry:
    return Entry("", number, links=((label, target),)) if target else Entry(label, number)


def share_entry(share: float) -> Entry:
    return Entry(f"{share:.0%}", share)


def as_entry(value: object) -> Entry:
    """Words, a count, a figure or an estimate in its usual form. None is a value that is missing."""
    match value:
        case Entry():
            return value
        case str():
            return Entry(value)
        case int():
            return count_entry(value)
        case float():
            return number_entry(value)
        case Estimate():
            return estimate_entry(value)
        case None:
            return NO_VALUE
    raise TypeError(f"a table cannot show {value!r}")


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def figure_text(value: float, digits: int = 3) -> str:
    """A number to so many significant digits, without an exponent unless it is huge or tiny."""
    if value == 0:
        return "0"
    if not 1e-4 <= abs(value) < 1e6:
        return f"{value:.{digits - 1}e}".replace("e+0", "e").replace("e+", "e").replace("e-0", "e-")
    return f"{value:.{max(0, digits - 1 - math.floor(math.log10(abs(value))))}f}"


def interval_text(estimate: Estimate) -> str:
    return estimate_entry(estimate).interval


def ratio_text(estimate: Estimate) -> str:
    return f"{figure_text(estimate.value)} times" + (
        f" ({interval_text(estimate)})" if estimate.low != estimate.high else ""
    )


def estimate_entry(estimate: Estimate, digits: int = 3, suffix: str = "") -> Entry:
    bounds = figure_text(estimate.low, digits), figure_text(estimate.high, digits)
    return Entry(
        figure_text(estimate.value, digits) + suffix, estimate.value, bounds if estimate.low != estimate.high else None
    )
