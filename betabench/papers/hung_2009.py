"""Hung, Balakrishnan and Lin (2009): guidelines that name a method for each region of shapes."""

from collections.abc import Iterator

from betabench.analyse.estimates import Estimate
from betabench.analyse.grid import Grid, TableCell, timed
from betabench.analyse.ranking import Ratio
from betabench.analyse.replication.claims import faster_by, weigh
from betabench.analyse.replication.paper import Claim, Evidence, Paper, Part

_FIELD = "kennedy b00 b01 b4pe bprs johnk ba bb bc bn sw1 sw2 forsythe rejection select"


def _choice(a: float, b: float, for_speed: bool) -> str | None:
    small, large = sorted((a, b))
    if 1 in (a, b):
        return None
    if large < 1:
        return ("kennedy" if a + b > 1.2 else "b00") if for_speed else ("johnk" if a + b < 1 else "b00")
    if small < 1:
        return "b01"
    return "b4pe" if for_speed and small < 1.2 and large > 4 else "bprs"


def _pairs(grid: Grid, for_speed: bool) -> Iterator[tuple[TableCell, list[TableCell]]]:
    for shapes, row in grid.items():
        choice = _choice(shapes[0], shapes[1], for_speed)
        others = list(timed(row, (method for method in _FIELD.split() if method != choice)))
        if choice and others and (named := next(timed(row, [choice]), None)):
            yield named, others


def _fastest(grid: Grid) -> Iterator[Evidence]:
    for named, others in _pairs(grid, for_speed=True):
        yield from weigh(min(others, key=lambda other: other.result.per_variate), named, 1)


def _thriftiest(grid: Grid) -> Iterator[Evidence]:
    for named, others in _pairs(grid, for_speed=False):
        own, least = named.result.estimates[0], min(other.result.estimates[0] for other in others)
        ratio = Estimate(least.value / own.value, least.low / own.high, least.high / own.low)
        yield Evidence(named, Ratio(ratio).against(), None, ratio)


_FASTEST = Part(
    "The method that Hung's guideline names is the fastest",
    _fastest,
    faster_by("the guideline's method", "the best other"),
    at_least=1,
    source="hung-guidelines",
)
_THRIFTIEST = Part(
    "The method that his other guideline names uses the fewest uniforms", _thriftiest, source="hung-uniforms"
)

PAPER = Paper(
    id="hung-2009",
    citation="Hung, Balakrishnan and Lin (2009)",
    place=1,
    claims=[
        Claim("guidelines", "His guidelines name the fastest method, and the thriftiest.", [_FASTEST, _THRIFTIEST])
    ],
    words={
        "table_name": "claims-hung",
        "heading": "Do Hung's guidelines hold?",
        "caption": "Hung's guidelines, which name a method for each region of shapes",
        "note": "These times are of our implementations, in other languages than his and some from secondary "
        "descriptions, so they show what carries over, and are no verdict on his paper.",
    },
)
