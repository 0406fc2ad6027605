"""What a paper's module under `papers` declares."""

import string
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from betabench.analyse.claims.rules import Rule
from betabench.model.shapes import Shapes

Figures = dict[Shapes, dict[str, float]]
"""Each method's time or count at each pair of shapes, ours or the paper's."""


class Place(NamedTuple):
    shapes: Shapes
    method: str


class Contest(NamedTuple):
    """Two figures, of which the paper says that the first is the greater."""

    greater: Place
    less: Place


@dataclass(frozen=True, eq=False)
class Comparison:
    """One statement of a paper. docs/verdicts.md says how it is judged."""

    text: str
    contests: Callable[[Figures], dict[Shapes, Contest]]
    of_spreads: bool = False
    """Whether it compares how much two methods' times vary, and not the times."""
    at_least: float = 1.0
    """The factor that the paper names, if any."""
    stated: float | None = None
    """Its effect, where the paper gives that in words and not in a table."""
    source: str = ""
    """The experiment that it is judged on, if not the main study's tables."""
    needs: str = ""
    """What it needs that `make bench` does not install. It is then shown for reference, and not counted."""
    repeats: "Comparison | None" = None
    """The comparison that it repeats with another implementation."""
    inferred: bool = False
    """Whether only the paper's tables show it, and not its words. It is then for reference too."""

    @property
    def counts(self) -> bool:
        return not (self.needs or self.inferred)


@dataclass(frozen=True, eq=False)
class Claim:
    id: str
    title: str
    comparisons: list[Comparison]


class Unit(NamedTuple):
    """How the figures of a printed table are read."""

    words: str = ""
    nanoseconds: float | None = None
    """What turns a time into nanoseconds a variate. With None, it is shown as it is: milliseconds for a sample."""
    reciprocal: bool = False


class Departure(NamedTuple):
    """One way in which our set-up differs from a paper's."""

    what: str
    theirs: str
    ours: str
    bearing: str


@dataclass(frozen=True, eq=False, kw_only=True)
class Paper:
    id: str
    """Its experiments give it as their `paper`."""
    citation: str
    reference: str = ""
    doi: str = ""
    place: int = 99
    claims: list[Claim] = field(default_factory=list)
    views: tuple[str, ...] = ("python", "compiled")
    """Those in which its claims are judged."""
    units: dict[str, Unit] = field(default_factory=dict)
    not_measured: tuple[str, ...] = ()
    """What it reports and no experiment of ours repeats."""
    caveat: str = ""
    """How far our verdicts bear on it."""

    @property
    def comparisons(self) -> dict[str, Comparison]:
        """By the number of the claim and a letter, such as 4a."""
        return {
            f"{number}{letter}": comparison
            for number, claim in enumerate(self.claims, 1)
            for letter, comparison in zip(string.ascii_lowercase, claim.comparisons, strict=False)
        }


@dataclass(frozen=True, eq=False, kw_only=True)
class MainStudy(Paper):
    """The one whose tables the report regenerates."""

    size: int
    own_view: str
    close_methods: tuple[str, ...]
    """Their times are of one order. That the rest are far slower or faster is no news."""
    library_methods: tuple[str, ...]
    contested: Callable[[float, float], bool]
    """The pairs of shapes at which the close methods have a real contest."""
    contested_words: str
    rules: tuple[Rule, ...]
    lead: str
    """The comparison that the report leads with, unless it replicates."""
    recommendations: dict[str, tuple[str, ...]]
    """Each piece of its advice, with the comparisons that it rests on."""
    advice: dict[str, str]
    """Our sentences on which method to use, each with the `{effect}` of a comparison, and shown if that replicates."""
    departures: tuple[Departure, ...]
    words: dict[str, str]
    """Sentences for the pages that are about this paper alone."""
