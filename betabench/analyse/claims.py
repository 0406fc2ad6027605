"""The papers' claims, each as comparisons between cells."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

from betabench.analyse import ranking
from betabench.analyse.estimates import Estimate
from betabench.analyse.grid import Grid, Placed, quickest, timed
from betabench.analyse.ranking import Ratio
from betabench.subjects.status import Status

FLAT = 1.5
"""Our reading of "flat": within this factor of the method's median time. The paper's SORT and bisection are."""
BUILT_IN = "r numpy"
"""A grid holds one of them: rbeta in the view of R, and NumPy's in the others."""
_ORIGINAL_NINIGL = ("runuran", "unuran", "scipy-pinv")
_HUNGS_FIELD = "kennedy b00 b01 b4pe bprs johnk ba bb bc bn sw1 sw2 forsythe rejection select"
Where = Callable[[float, float], bool]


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
    size: Callable[[float], str] | None = None
    """Puts its ratio into words, as a factor of at least 1."""
    at_least: float | None = None
    """What the geometric mean of the ratios should exceed, if the claim is about that."""
    source: str = "paper"
    counts: bool = True
    """False for a comparison that is shown only for reference."""


def _factor(ratio: float) -> str:
    return f"{ratio - 1:.{0 if ratio > 1.02 else 1}%}" if ratio < 2 else f"{ratio:.{0 if ratio > 10 else 1}f} times"


def _faster(fast: str, slow: str, when: str = "") -> Callable[[float], str]:
    return lambda ratio: (
        f"{fast} is {_factor(max(ratio, 1 / ratio))} {'faster' if ratio >= 1 else 'slower'} than {slow} {when}".strip()
    )


def _weigh(top: Placed | None, bottom: Placed | None, threshold: float) -> Iterator[Evidence]:
    if top and bottom:
        ratio = ranking.ratio([(top.result, bottom.result)])
        yield Evidence(top, ratio.against(threshold), (top, bottom), ratio.estimate)


def _best(row: dict[str, Placed], methods: str) -> Placed | None:
    """The built-in is NumPy's wherever that ran. "ninigl" is the paper's own Runuran where it ran, and else ours."""
    ninigl = "runuran" if any(timed(row, ["runuran"])) else "pinv"
    names = methods.replace("ninigl", ninigl).split()
    return quickest(row, [name for name in names if name != "r" or "numpy" not in row])


def faster(
    fast: tuple[str, str], slow: tuple[str, str], by: float = 1, where: Where = lambda a, b: True, when: str = ""
) -> Part:
    """At each pair, the best of the `slow` methods takes `by` times as long as the best of the `fast` ones.

    Each side is its words in a sentence, and its methods.
    """

    def evidence(grid: Grid) -> Iterator[Evidence]:
        for shapes, row in grid.items():
            if where(*shapes):
                yield from _weigh(_best(row, slow[1]), _best(row, fast[1]), by)

    text = f"{fast[0]} is {f'at least {by:g} times ' * (by > 1)}faster than {slow[0]}{when and ' '}{when}"
    return Part(text[0].upper() + text[1:], evidence, _faster(fast[0], slow[0], when), by)


def flat(label: str) -> Part:
    def evidence(grid: Grid) -> Iterator[Evidence]:
        cells = sorted(
            (placed for row in grid.values() for placed in timed(row, [label.lower()])),
            key=lambda each: each.result.per_variate,
        )
        for placed in cells if len(cells) > 2 else []:
            ratio = ranking.ratio([(placed.result, cells[len(cells) // 2].result)])
            # By the figure alone: the limit is our own round number, and ties with it would follow the run's noise.
            yield Evidence(placed, 1 if 1 / FLAT <= ratio.estimate.value <= FLAT else -1, None, ratio.estimate)

    text = f"{label}'s time stays within a factor of {FLAT} of its median"
    return Part(
        text,
        evidence,
        lambda ratio: f"{label}'s time strays from its median by a factor of up to {max(ratio, 1 / ratio):.2g}",
    )


def grows(
    method: tuple[str, str], there: str, than: str, other: Callable[[float, float], tuple[float, float] | None]
) -> Part:
    def evidence(grid: Grid) -> Iterator[Evidence]:
        for shapes, row in grid.items():
            if compared := other(*shapes):
                yield from _weigh(_best(row, method[1]), _best(grid.get(compared, {}), method[1]), 1)

    text = f"{method[0]} is slower {there} than {than}"

    def size(ratio: float) -> str:
        return f"{method[0]} is {_factor(max(ratio, 1 / ratio))} {'slower' if ratio >= 1 else 'faster'} {there}"

    return Part(text, evidence, size, 1)


def _ninigl_fails(grid: Grid) -> Iterator[Evidence]:
    """Ours refuses there by design, so only the original can bear witness."""
    for shapes, row in grid.items():
        tried = [row[name] for name in _ORIGINAL_NINIGL if name in row]
        if "pinv" in row and row["pinv"].result.cell.engine == "library":  # SciPy's, in an earlier release's run
            tried.append(row["pinv"])
        tried = [each for each in tried if each.result.status is not Status.NOT_INSTALLED]
        if tried and max(shapes) < 0.5:
            yield Evidence(tried[0], -1 if tried[0].result.ok else 1)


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


def _named(label: str) -> tuple[str, str]:
    return label, label.lower()


BA, BB, BC, BN, BNM, BS, SW1, SW2 = map(_named, ("BA", "BB", "BC", "BN", "BNM", "BS", "SW1", "SW2"))
B2P, B2PE, B4PE, SORT, SELECT = map(_named, ("B2P", "B2PE", "B4PE", "SORT", "SELECT"))
_GAMMA, _NINIGL, _OUR_NINIGL = ("the gamma ratio", "gamma"), ("NINIGL", "ninigl"), ("our NINIGL", "pinv")
_BUILT_IN, _SWITCHING = ("the built-in", BUILT_IN), ("SW1 or SW2", "sw1 sw2")
_TWO_OR_FOUR = "the better of B2PE and B4PE", "b2pe b4pe"
_TABLE_9: dict[str, Any] = {"where": lambda a, b: a >= 1, "when": "for α ≥ 1"}
_TABLE_10: dict[str, Any] = {"where": lambda a, b: a < 1, "when": "for α < 1"}
_OTHER_HAND_WRITTEN = "select sort johnk bisection b2p ba bb bc bn bnm"

CLAIMS: dict[str, list[Part]] = {
    "The gamma ratio is at least 10 times faster than the best of SELECT, SORT and Jöhnk's method.": [
        faster(_GAMMA, ("the best of the three", "select sort johnk"), 10)
    ],
    "SORT's time hardly depends on the shapes, and SELECT beats it only up to shapes of about 10.": [
        faster(SELECT, SORT, where=lambda a, b: b <= 10, when="up to shapes of 10"),
        faster(SORT, SELECT, where=lambda a, b: b > 10, when="with a shape above 10"),
        flat("SORT"),
    ],
    "Bisection is equally slow at all shapes. NINIGL slows with one shape below 0.5, and fails with both.": [
        faster(_NINIGL, ("bisection", "bisection"), 10),
        flat("Bisection"),
        grows(_NINIGL, "at α < 0.5", "at α = 0.9", lambda a, b: (0.9, b) if a < 0.5 else None),
        Part("The original NINIGL fails with both shapes below 0.5", _ninigl_fails),
    ],
    "BA is faster than BB and BC everywhere.": [faster(BA, BB), faster(BA, BC)],
    "SW1 and SW2 are faster than BA wherever they apply.": [faster(SW1, BA), faster(SW2, BA)],
    "B2P slows as a shape grows, B2PE does not, and B4PE is faster than B2PE.": [
        faster(B4PE, B2PE),
        grows(B2P, "at (α, 100)", "at (α, α)", lambda a, b: (a, a) if b == 100 and a < b else None),
        flat("B2PE"),
    ],
    "BN is faster than BNM, and BS beats B2PE and B4PE when the shapes are equal.": [
        faster(BN, BNM),
        faster(BS, _TWO_OR_FOUR),
    ],
    "The built-in generator is at least 20 times faster than B2PE, B4PE, BS, SW1 and SW2.": [
        faster(_BUILT_IN, ("the best of B2PE, B4PE and BS", "b2pe b4pe bs"), 20),
        faster(_BUILT_IN, _SWITCHING, 20),
    ],
    "Of the three library methods, NINIGL is in general the fastest for α ≥ 1, and the built-in for α < 1.": [
        faster(_NINIGL, ("the better of the other two", f"gamma {BUILT_IN}"), **_TABLE_9),
        faster(_BUILT_IN, ("the better of the other two", "gamma ninigl"), **_TABLE_10),
        replace(faster(_OUR_NINIGL, ("the better of the other two", f"gamma {BUILT_IN}"), **_TABLE_9), counts=False),
        replace(faster(_BUILT_IN, _OUR_NINIGL, **_TABLE_10), counts=False),
    ],
    "To write one yourself, take B4PE or B2PE above 1, SW1 or SW2 with a shape below 1, and BA for all shapes.": [
        faster(_TWO_OR_FOUR, ("the best other method", _OTHER_HAND_WRITTEN), **_TABLE_9),
        faster(_SWITCHING, ("the best other method", _OTHER_HAND_WRITTEN)),
        faster(BA, ("the other methods that take all shapes", "johnk bisection")),
    ],
}
"""The study's, from its section 4."""

HUNGS_CLAIMS: dict[str, list[Part]] = {
    "Hung's guidelines name the fastest method, and the one that uses fewest uniforms, by region.": [
        Part(
            "The method that Hung's guideline names is the fastest",
            _hungs_fastest,
            _faster("the guideline's method", "the best other"),
            1,
            "hung-guidelines",
        ),
        Part(
            "The method that his other guideline names uses the fewest uniforms",
            _hungs_thriftiest,
            source="hung-uniforms",
        ),
    ],
}
