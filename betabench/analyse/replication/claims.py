"""The kinds of comparison that claims are made of."""

from collections.abc import Callable, Iterator

from betabench.analyse import ranking
from betabench.analyse.grid import Grid, TableCell, timed
from betabench.analyse.replication.paper import Evidence, Part, Size

FLAT = 1.5
"""Our reading of "flat": within this factor of the method's median time."""
Where = Callable[[float, float], bool]


def _size(sentence: str, above: str, below: str) -> Callable[[float], Size]:
    def size(ratio: float) -> Size:
        factor, direction = max(ratio, 1 / ratio), above if ratio >= 1 else below
        amount = (
            f"{factor - 1:.{0 if factor > 1.02 else 1}%}"
            if factor < 2
            else f"{factor:.{0 if factor > 10 else 1}f} times"
        )
        return Size(sentence.format(f"{amount} {direction}").strip(), amount, direction)

    return size


def faster_by(fast: str, slow: str, when: str = "") -> Callable[[float], Size]:
    return _size(f"{fast} is {{}} than {slow} {when}", "faster", "slower")


def weigh(top: TableCell | None, bottom: TableCell | None, threshold: float) -> Iterator[Evidence]:
    if top and bottom:
        ratio = ranking.ratio([(top.result, bottom.result)])
        yield Evidence(top, ratio.against(threshold), (top, bottom), ratio.estimate)


def _best(row: dict[str, TableCell], methods: str) -> TableCell | None:
    """Of a|b, the first that has a time counts."""
    firsts = (next(timed(row, choices.split("|")), None) for choices in methods.split())
    return min(filter(None, firsts), key=lambda each: each.result.per_variate, default=None)


def faster(
    fast: tuple[str, str], slow: tuple[str, str], by: float = 1, where: Where = lambda a, b: True, when: str = ""
) -> Part:
    """At each pair, the best of the `slow` methods takes `by` times as long as the best of the `fast` ones.

    Each side is its words in a sentence, and its methods.
    """

    def evidence(grid: Grid) -> Iterator[Evidence]:
        for shapes, row in grid.items():
            if where(*shapes):
                yield from weigh(_best(row, slow[1]), _best(row, fast[1]), by)

    margin = f"at least {by:g} times " if by > 1 else ""
    text = f"{fast[0]} is {margin}faster than {slow[0]} {when}".strip()
    return Part(text[0].upper() + text[1:], evidence, faster_by(fast[0], slow[0], when), by)


def flat(method: tuple[str, str]) -> Part:
    label, name = method

    def evidence(grid: Grid) -> Iterator[Evidence]:
        found = (placed for row in grid.values() for placed in timed(row, [name]))
        cells = sorted(found, key=lambda each: each.per_variate)
        for placed in cells if len(cells) > 2 else []:
            ratio = ranking.ratio([(placed.result, cells[len(cells) // 2].result)])
            # By the figure alone: the limit is our own round number, and ties with it would follow the run's noise.
            yield Evidence(placed, 1 if 1 / FLAT <= ratio.estimate.value <= FLAT else -1, None, ratio.estimate)

    def size(ratio: float) -> Size:
        amount = f"{max(ratio, 1 / ratio):.2g}"
        return Size(f"{label}'s time strays from its median by a factor of up to {amount}", amount)

    return Part(f"{label}'s time stays within a factor of {FLAT} of its median", evidence, size)


def grows(
    method: tuple[str, str], there: str, than: str, other: Callable[[float, float], tuple[float, float] | None]
) -> Part:
    def evidence(grid: Grid) -> Iterator[Evidence]:
        for shapes, row in grid.items():
            if compared := other(*shapes):
                yield from weigh(_best(row, method[1]), _best(grid.get(compared, {}), method[1]), 1)

    size = _size(f"{method[0]} is {{}} {there}", "slower", "faster")
    return Part(f"{method[0]} is slower {there} than {than}", evidence, size, 1)
