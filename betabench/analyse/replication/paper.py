"""What a paper's module under `papers` declares."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from betabench.analyse.estimates import Estimate
from betabench.analyse.grid import Grid, TableCell


@dataclass(frozen=True)
class Evidence:
    place: TableCell
    side: int
    """1 for the claim, −1 against, 0 too close."""
    pair: tuple[TableCell, TableCell] | None = None
    """The cells whose ratio of times it rests on."""
    ratio: Estimate | None = None


class Size(NamedTuple):
    """A ratio in words."""

    text: str
    amount: str
    direction: str = ""


@dataclass(frozen=True)
class Part:
    text: str
    evidence: Callable[[Grid], Iterator[Evidence]]
    size: Callable[[float], Size] | None = None
    """Puts its ratio into words, as a factor of at least 1."""
    at_least: float | None = None
    """What the geometric mean of the ratios should exceed, if the claim is about that."""
    source: str = ""
    """The experiment that it is judged on, if not the main study's tables."""
    counts: bool = True
    """False for a comparison that is shown only for reference."""


@dataclass(frozen=True, eq=False)
class Claim:
    id: str
    text: str
    parts: list[Part]


class Unit(NamedTuple):
    """How the figures of a printed table are read."""

    words: str = ""
    nanoseconds: float | None = None
    """What turns a time into nanoseconds a variate. With None, it is shown as it is: milliseconds for a sample."""
    reciprocal: bool = False


@dataclass(frozen=True, eq=False, kw_only=True)
class Paper:
    id: str
    """Its experiments give it as their `paper`."""
    citation: str
    place: int = 99
    claims: list[Claim] = field(default_factory=list)
    views: tuple[str, ...] = ("python", "compiled")
    """Those in which its claims are judged."""
    units: dict[str, Unit] = field(default_factory=dict)
    words: dict[str, str] = field(default_factory=dict)
    """They take the place of the report's own, under the same keys as in templates/words/claims.toml."""


@dataclass(frozen=True, eq=False, kw_only=True)
class MainStudy(Paper):
    """The one whose tables the report regenerates."""

    size: int
    own_view: str
    close_methods: tuple[str, ...]
    """Their times are of one order. That the rest are far slower or faster is no news."""
    library_methods: tuple[str, ...]
