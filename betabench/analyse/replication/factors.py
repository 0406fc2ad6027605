"""Does the language matter, and does the CPU? Both are asked of the same rows, with the same measure."""

import itertools
import statistics
from collections import Counter
from dataclasses import dataclass

from betabench.analyse.benches import Bench
from betabench.analyse.comparison import cautions, is_emulated
from betabench.analyse.replication import orders
from betabench.analyse.replication.orders import Likeness
from betabench.analyse.replication.paper import MainStudy
from betabench.analyse.replication.verdicts import MARGIN
from betabench.model.engines import VIEWS


@dataclass(frozen=True)
class Contrast:
    """Two views on one machine, or one view on two machines."""

    benches: tuple[Bench, Bench]
    views: tuple[str, str]
    likeness: Likeness
    costly: int
    """The changes of winner that are beyond the margin."""
    cautions: list[str]
    """What else differs."""


def real_machines(benches: list[Bench]) -> list[Bench]:
    return [bench for bench in benches if bench.cpu_target == "native" and not is_emulated(bench)]


def differences(paper: MainStudy, first: Bench, second: Bench, view: str) -> list[str]:
    """What differs between two machines' times of the close methods, besides the machine."""
    ours, theirs = (orders.measured_cells(paper, bench, view) for bench in (first, second))
    pairs = [
        (theirs[shapes][method].result, cell.result)
        for shapes, row in ours.items()
        for method, cell in row.items()
        if method in theirs.get(shapes, {})
    ]
    return cautions(pairs)


def _contrast(paper: MainStudy, benches: tuple[Bench, Bench], views: tuple[str, str]) -> Contrast:
    first, second = (orders.times(orders.measured_cells(paper, *side)) for side in zip(benches, views, strict=True))
    others = [] if benches[0] is benches[1] else differences(paper, *benches, views[0])
    costly = orders.costly_changes(first, second, MARGIN)
    return Contrast(benches, views, orders.likeness(first, second), costly, others)


def between_languages(paper: MainStudy, benches: list[Bench]) -> list[Contrast]:
    found = (
        _contrast(paper, (bench, bench), views)
        for views in itertools.combinations(VIEWS, 2)
        for bench in real_machines(benches)
    )
    return [each for each in found if each.likeness.rows]


def between_machines(paper: MainStudy, benches: list[Bench]) -> list[Contrast]:
    """Every two machines that can be compared fairly. One that has no such partner meets the one that differs least."""
    found = []
    for view in VIEWS:
        every = (_contrast(paper, two, (view, view)) for two in itertools.combinations(real_machines(benches), 2))
        met = set[Bench]()
        for each in sorted((each for each in every if each.likeness.rows), key=lambda each: len(each.cautions)):
            if not each.cautions or not met.issuperset(each.benches):
                found.append(each)
                met.update(each.benches)
    return found


def comparable(contrasts: list[Contrast]) -> dict[tuple[str, str], list[Contrast]]:
    """By their views, the fair contrasts that have all the rows."""
    fair = [each for each in contrasts if not each.cautions]
    most, found = max((each.likeness.rows for each in fair), default=0), dict[tuple[str, str], list[Contrast]]()
    for each in fair:
        if each.likeness.rows == most:
            found.setdefault(each.views, []).append(each)
    return found


@dataclass(frozen=True)
class Movement:
    """Each close method across the machines, as geometric means over the pairs at which all of them timed it."""

    benches: list[Bench]
    fair: list[bool]
    """For each step from one machine to the next, whether nothing else differs."""
    seconds: dict[str, list[float]]
    reference: str
    """The method that takes the most pairs."""
    relative: dict[str, list[float]]
    """Each method's time over the reference's, at the pairs that both take."""


def _fair_together(paper: MainStudy, benches: list[Bench]) -> list[Bench]:
    """Machines that were timed alike stand next to each other."""
    groups: list[list[Bench]] = []
    for bench in benches:
        if alike := next((group for group in groups if not differences(paper, group[0], bench, "compiled")), None):
            alike.append(bench)
        else:
            groups.append([bench])
    return [bench for group in groups for bench in sorted(group, key=lambda bench: bench.title)]


def movement(paper: MainStudy, benches: list[Bench], view: str) -> Movement | None:
    every = {bench: orders.times(orders.measured_cells(paper, bench, view)) for bench in real_machines(benches)}
    shown = _fair_together(paper, [bench for bench, costs in every.items() if any(costs.values())])
    common = every[shown[0]] if shown else {}
    for bench in shown:
        common = orders.shared(common, every[bench])
    if not common:
        return None
    ((reference, _),) = Counter(method for row in common.values() for method in row).most_common(1)
    seconds, relative, mean = {}, {}, statistics.geometric_mean
    for method in paper.close_methods:
        if pairs := [shapes for shapes, row in common.items() if method in row and reference in row]:
            rows = [[every[bench][shapes] for shapes in pairs] for bench in shown]
            seconds[method] = [mean(row[method] for row in own) for own in rows]
            relative[method] = [mean(row[method] / row[reference] for row in own) for own in rows]
    fair = [not differences(paper, *two, view) for two in itertools.pairwise(shown)]
    return Movement(shown, fair, seconds, reference, relative)
