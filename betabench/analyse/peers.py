"""How many times as fast the default generator is as each peer."""

from collections import defaultdict
from dataclasses import dataclass
from statistics import geometric_mean

from betabench.analyse import ranking
from betabench.analyse.benches import Bench, Pair, Series, Study, ok_pairs
from betabench.analyse.estimates import Estimate
from betabench.analyse.grid import shipped_studies
from betabench.model.declaration import Call
from betabench.model.engines import PYTHON
from betabench.model.facts import Facts, Owner, Role
from betabench.model.shapes import Shapes

_ONE_PAIR = ("fixed", "scalar")


@dataclass(frozen=True)
class Gain:
    """Cells of a slower and a faster generator, at the same work."""

    pairs: list[Pair]

    @property
    def rival(self) -> Facts:
        return self.pairs[0][0].facts

    @property
    def is_yardstick(self) -> bool:
        return self.rival.role is Role.BUILT_IN and self.rival.language == PYTHON

    @property
    def size(self) -> int:
        return self.pairs[0][1].cell.size

    @property
    def mean(self) -> Estimate:
        return ranking.ratio(self.pairs).estimate

    @property
    def worst(self) -> Pair:
        return min(self.pairs, key=lambda pair: pair[0].per_variate / pair[1].per_variate)

    @property
    def least(self) -> float:
        return self.worst[0].per_variate / self.worst[1].per_variate

    @property
    def not_ahead(self) -> int:
        return sum(not ranking.clearly_slower(*pair) for pair in self.pairs)

    @property
    def nanoseconds(self) -> float:
        return geometric_mean(fast.per_variate * 1e9 for _, fast in self.pairs)

    @property
    def by_shapes(self) -> dict[Shapes, float]:
        return {fast.cell.shapes: slow.per_variate / fast.per_variate for slow, fast in self.pairs}


def _pairs(slower: Series, faster: Series) -> list[Pair]:
    return ok_pairs(zip(slower.results, faster.results, strict=True))


def gain_between(study: Study, slower: str, faster: str) -> Gain | None:
    columns = {series.column.method: series for series in study.series}
    pairs = _pairs(columns[slower], columns[faster]) if {slower, faster} <= columns.keys() else []
    return Gain(pairs) if pairs else None


def gains(studies: list[Study]) -> dict[str, Gain]:
    """Over every peer and built-in that these experiments hold, by the name of its library."""
    found: dict[tuple[int, str], list[Pair]] = defaultdict(list)
    for study in studies:
        ours = next((series for series in study.series if series.facts.role is Role.DEFAULT), None)
        for series in study.series:
            if ours and (series.facts.owner is Owner.PEER or series.facts.role is Role.BUILT_IN):
                found[series.facts.place, series.facts.library or series.column.label] += _pairs(series, ours)
    return {library: Gain(pairs) for (_, library), pairs in sorted(found.items(), key=lambda each: each[0]) if pairs}


def calls(bench: Bench) -> list[tuple[Call, list[Study]]]:
    """The kinds of call that the bench has timed. An experiment that only stands in counts where no other does."""
    found = defaultdict(list)
    for study in shipped_studies(bench):
        if call := study.declared.call:
            found[call].append(study)
    titles = {call.title for call in found if not call.stands_in}
    chosen = [(call, studies) for call, studies in found.items() if not (call.stands_in and call.title in titles)]
    return sorted(chosen, key=lambda each: each[0].place)


def losses(bench: Bench) -> dict[str, int]:
    """For each library that clearly beats the default at one pair of shapes, the largest sample at which it does."""
    studies = [each for each in shipped_studies(bench) if each.declared.call and each.layout.workload in _ONE_PAIR]
    found = {}
    for library, gain in gains(studies).items():
        if sizes := [pair[0].cell.size for pair in gain.pairs if ranking.ratio([pair]).against() < 0]:
            found[library] = max(sizes)
    return found


def _against_the_usual(studies: list[Study]) -> list[Gain]:
    return [gain for gain in gains(studies).values() if gain.is_yardstick]


def headlines(bench: Bench) -> list[Gain]:
    """Against the usual choice in Python."""
    return [gain for call, studies in calls(bench) if call.headline for gain in _against_the_usual(studies)]


def caveats(bench: Bench) -> list[tuple[str, Gain]]:
    """What must be said beside the headlines."""
    return [
        (call.caveat, gain) for call, studies in calls(bench) if call.caveat for gain in _against_the_usual(studies)
    ]
