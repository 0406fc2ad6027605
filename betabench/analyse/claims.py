"""The papers' claims, each as comparisons between cells."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from betabench.analyse import ranking
from betabench.analyse.estimates import Estimate
from betabench.analyse.grid import Grid, Placed, quickest, timed
from betabench.analyse.ranking import Ratio
from betabench.subjects.status import Status

FLAT = 1.5
"""Our reading of "flat": within this factor of the method's median time. The paper's SORT and bisection are."""
_HAND_WRITTEN = "select sort johnk bisection b2p b2pe b4pe ba bb bc bn bnm bs sw1 sw2"
_HUNGS_FIELD = "kennedy b00 b01 b4pe bprs johnk ba bb bc bn sw1 sw2 forsythe rejection select"


@dataclass(frozen=True)
class Evidence:
    place: Placed
    side: int
    """1 for the claim, −1 against, 0 too close."""
    pair: tuple[Placed, Placed] | None = None
    """The cells whose ratio of times it rests on."""
    ratio: Estimate | None = None


@dataclass(frozen=True)
class Part:
    text: str
    evidence: Callable[[Grid], Iterator[Evidence]]
    at_least: float | None = None
    """What the geometric mean of the ratios should exceed, if the claim is about that."""
    source: str = "paper"


def _weigh(top: Placed | None, bottom: Placed | None, threshold: float) -> Iterator[Evidence]:
    if top and bottom:
        ratio = ranking.ratio([(top.result, bottom.result)])
        yield Evidence(top, ratio.against(threshold), (top, bottom), ratio.estimate)


def slower(
    slow: str, fast: str, by: float = 1, where: Callable[[float, float], bool] = lambda a, b: True, when: str = ""
) -> Part:
    """At each pair, the best of the `slow` methods takes `by` times as long as the best of the `fast` ones."""

    def evidence(grid: Grid) -> Iterator[Evidence]:
        for shapes, row in grid.items():
            if where(*shapes):
                yield from _weigh(quickest(row, slow.split()), quickest(row, fast.split()), by)

    names = ["hand-written" if each == _HAND_WRITTEN else "/".join(each.split()) for each in (slow, fast)]
    best = ["best of " * (" " in each) for each in (slow, fast)]
    return Part(f"{best[0]}{names[0]} ÷ {best[1]}{names[1]} > {by:g}{when and ', '}{when}", evidence, by)


def flat(method: str) -> Part:
    def evidence(grid: Grid) -> Iterator[Evidence]:
        cells = sorted(
            (placed for row in grid.values() for placed in timed(row, [method])),
            key=lambda each: each.result.per_variate,
        )
        for placed in cells if len(cells) > 2 else []:
            ratio = ranking.ratio([(placed.result, cells[len(cells) // 2].result)])
            yield Evidence(placed, min(ratio.against(1 / FLAT), -ratio.against(FLAT)), None, ratio.estimate)

    return Part(f"{method} ÷ its median time is within {FLAT}×", evidence)


def grows(method: str, text: str, compared_with: Callable[[float, float], tuple[float, float] | None]) -> Part:
    def evidence(grid: Grid) -> Iterator[Evidence]:
        for shapes, row in grid.items():
            if other := compared_with(*shapes):
                yield from _weigh(quickest(row, [method]), quickest(grid.get(other, {}), [method]), 1)

    return Part(f"{method} {text} > 1", evidence, 1)


def _pinv_fails(grid: Grid) -> Iterator[Evidence]:
    for shapes, row in grid.items():
        if "pinv" in row and max(shapes) < 0.5:
            yield Evidence(row["pinv"], 1 if row["pinv"].result.status is Status.SETUP_FAILED else -1)


def _hungs_choice(a: float, b: float, for_speed: bool) -> str | None:
    small, large = sorted((a, b))
    if 1 in (a, b):
        return None
    if large < 1:
        return ("kennedy" if a + b > 1.2 else "b00") if for_speed else ("johnk" if a + b < 1 else "b00")
    if small < 1:
        return "b01"
    return "b4pe" if for_speed and small < 1.2 and large > 4 else "bprs"


def _hungs_pairs(grid: Grid, for_speed: bool) -> Iterator[tuple[Placed, list[Placed]]]:
    for shapes, row in grid.items():
        choice = _hungs_choice(shapes[0], shapes[1], for_speed)
        others = list(timed(row, (method for method in _HUNGS_FIELD.split() if method != choice)))
        if choice and others and (named := next(timed(row, [choice]), None)):
            yield named, others


def _hungs_fastest(grid: Grid) -> Iterator[Evidence]:
    for named, others in _hungs_pairs(grid, for_speed=True):
        yield from _weigh(min(others, key=lambda other: other.result.per_variate), named, 1)


def _hungs_thriftiest(grid: Grid) -> Iterator[Evidence]:
    for named, others in _hungs_pairs(grid, for_speed=False):
        own, least = named.result.estimates[0], min(other.result.estimates[0] for other in others)
        ratio = Estimate(least.value / own.value, least.low / own.high, least.high / own.low)
        yield Evidence(named, Ratio(ratio).against(), None, ratio)


CLAIMS: dict[str, list[Part]] = {
    "The gamma ratio is at least 10 times faster than SELECT, SORT and Jöhnk at their best.": [
        slower("select sort johnk", "gamma", 10)
    ],
    "SORT's time hardly depends on the shapes; SELECT beats it only up to shapes of about 10.": [
        flat("sort"),
        slower("sort", "select", where=lambda a, b: b <= 10, when="shapes ≤ 10"),
        slower("select", "sort", where=lambda a, b: b > 10, when="a shape > 10"),
    ],
    "Bisection is slow and flat. NINIGL slows below 0.5, and fails when both shapes are.": [
        slower("bisection", "numpy", 10),
        flat("bisection"),
        grows("pinv", "at α < 0.5 ÷ at α = 0.9", lambda a, b: (0.9, b) if a < 0.5 else None),
        Part("pinv's set-up fails with both shapes < 0.5", _pinv_fails),
    ],
    "BA is faster than BB and BC everywhere.": [slower("bb", "ba"), slower("bc", "ba")],
    "SW1 and SW2 are faster than BA wherever they apply.": [slower("ba", "sw1"), slower("ba", "sw2")],
    "B2P degrades as a shape grows; B2PE stays flat; B4PE is faster than B2PE.": [
        grows("b2p", "at (α, 100) ÷ at (α, α)", lambda a, b: (a, a) if b == 100 and a < b else None),
        flat("b2pe"),
        slower("b2pe", "b4pe"),
    ],
    "BNM is slower than BN, and BS beats B2PE and B4PE on symmetric shapes.": [
        slower("bnm", "bn"),
        slower("b2pe b4pe", "bs"),
    ],
    "The built-in is at least 20 times faster than every hand-written method.": [slower(_HAND_WRITTEN, "numpy", 20)],
    "Of the library methods, NINIGL is fastest with both shapes above 1, and the built-in otherwise.": [
        slower("gamma numpy", "pinv", where=lambda a, b: a > 1, when="shapes > 1"),
        slower("gamma pinv", "numpy", where=lambda a, b: a <= 1, when="a shape ≤ 1"),
    ],
    "Hung's guidelines name the fastest method, and the one that uses fewest uniforms, by region.": [
        Part("best other method ÷ the guideline's > 1, in time", _hungs_fastest, 1, "hung-guidelines"),
        Part("best other method ÷ the guideline's > 1, in uniforms", _hungs_thriftiest, None, "hung-uniforms"),
    ],
}
