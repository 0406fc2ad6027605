"""What a paper's module under `papers` declares."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from betabench.model.shapes import Shapes

Where = Callable[..., bool]
"""Takes the shapes, and says whether a claim is about them."""


@dataclass(frozen=True, eq=False)
class Claim:
    """That at each pair of shapes the best of the winners takes less time, or fewer trials, than the best loser."""

    name: str
    """It is stable, and unique among all papers."""
    words: str
    winners: str
    losers: str
    """Each side is names of methods, with spaces between."""
    where: Where = lambda *shapes: True
    winners_at: Callable[..., Shapes] = lambda *shapes: shapes
    """The winners' shapes, given the losers'. They differ where a method is compared with itself."""
    of_spreads: bool = False
    """Whether it compares how much two methods' times vary with the shapes, and not the times."""
    stated: float | None = None
    """Its effect, where the paper gives that in words and not in a table."""
    experiment: str = ""
    """The one that it is judged on, if not the main paper's timing tables."""


class Failure(NamedTuple):
    """That a method does not work at some shapes."""

    words: str
    method: str
    where: Where


class Recommendation(NamedTuple):
    """A piece of a paper's advice in plain words, and the name of the claim that tests it."""

    words: str
    claim: str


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
    reference: str = ""
    doi: str = ""
    place: int = 99
    claims: list[Claim] = field(default_factory=list)
    views: tuple[str, ...] = ("python", "compiled")
    """Those in which its claims are judged."""
    units: dict[str, Unit] = field(default_factory=dict)
    caveat: str = ""
    """How far our verdicts bear on it."""


@dataclass(frozen=True, eq=False, kw_only=True)
class MainStudy(Paper):
    """The paper whose tables the report regenerates."""

    size: int
    own_view: str
    built_in: str
    coded_methods: tuple[str, ...]
    """Those that it wrote out as loops."""
    close_methods: tuple[str, ...]
    """Their times are of one order. That the rest are far slower or faster is no news."""
    main_ratios: list[Claim]
    """The few ratios that sum it up. Their words name the ratio, losers ÷ winners."""
    recommendations: tuple[Recommendation, ...]
    failures: tuple[Failure, ...]
