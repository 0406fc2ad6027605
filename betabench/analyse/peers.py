"""How many times faster `auto` is than each peer."""

from dataclasses import dataclass

from betabench.analyse import ranking
from betabench.analyse.benches import Bench, Result, Series, Study
from betabench.analyse.estimates import Estimate, geometric_mean
from betabench.subjects.base import Shapes
from betabench.subjects.vectors import PREFIX

_OURS = ("auto", "auto-sampler", "auto-in-numba")
YARDSTICKS = {"numpy": "NumPy", "numba": "Numba", "betaincinv": "SciPy"}
OTHERS = {
    "randompack": "randompack",
    "mkl": "MKL",
    "r": "R's rbeta",
    "scipy-pinv": "SciPy's PINV",
    "betavariate": "betavariate",
}
BULK, SMALL = "A million draws at one pair", "10,000 draws at one pair"
VARYING, SCALAR = "A million draws, each with its own shapes", "One draw, as a number"
_CALLS = {
    BULK: "peers-bulk|peers-short",
    SMALL: "peers-small|peers-plane",
    "10 to 3,000 draws at one pair": "peers-few",
    SCALAR: "peers-scalar",
    "One draw for each of 3 to 3,000 arms": "peers-bandit",
    "Many draws for each arm": "peers-arms-across peers-arms-down",
    VARYING: "peers-varying",
    "The logarithms of a million draws": "peers-log",
    "A million truncated draws, against untruncated ones": "peers-truncated",
    "Quantiles at 100,000 probabilities": "peers-ppf",
    "Single draws inside a compiled loop": "peers-numba",
    "One Dirichlet vector of 3 to 2,000 weights": "peers-vector",
    "1,000 Dirichlet vectors of 10 to 1,000 ones": "peers-bootstrap",
    "20,000 Dirichlet vectors of 10 or 50 weights": "peers-topics",
    "Many Dirichlet vectors of 3 or 5 weights": "rbeta2009-table4 rbeta2009-table5",
}
"""The experiments behind each kind of call. After a bar is one that stands in for the first."""


@dataclass(frozen=True)
class Gain:
    """Cells of a slower and a faster generator, at the same work."""

    pairs: list[tuple[Result, Result]]

    @property
    def mean(self) -> Estimate:
        return ranking.ratio(self.pairs).estimate

    @property
    def worst(self) -> tuple[Result, Result]:
        return min(self.pairs, key=lambda pair: pair[0].per_variate / pair[1].per_variate)

    @property
    def least(self) -> float:
        return self.worst[0].per_variate / self.worst[1].per_variate

    @property
    def not_ahead(self) -> int:
        return sum(ranking.ratio([pair]).against() < 1 for pair in self.pairs)

    @property
    def nanoseconds(self) -> float:
        return geometric_mean(fast.per_variate * 1e9 for _, fast in self.pairs)

    @property
    def by_shapes(self) -> dict[Shapes, float]:
        return {fast.cell.shapes: slow.per_variate / fast.per_variate for slow, fast in self.pairs}


def _column(study: Study, *names: str) -> Series | None:
    columns = {series.column.method.removeprefix(PREFIX): series for series in study.series}
    return next((columns[name] for name in names if name in columns), None)


def gain(studies: list[Study], slow: str, fast: str | None = None) -> Gain | None:
    """Over the rows that have both. By default the faster is ours, through whichever interface the study calls."""
    pairs = []
    for study in studies:
        if (theirs := _column(study, slow)) and (ours := _column(study, *([fast] if fast else _OURS))):
            pairs += [(x, y) for x, y in zip(theirs.results, ours.results, strict=True) if x.ok and y.ok]
    return Gain(pairs) if pairs else None


def calls(bench: Bench) -> dict[str, list[Study]]:
    """The kinds of call that the bench has timed."""
    found = {}
    for text, names in _CALLS.items():
        choices = ([bench.studies[name] for name in each.split() if name in bench.studies] for each in names.split("|"))
        if studies := next(filter(None, choices), None):
            found[text + " (a quick run, with fewer)" * (studies[0].quick and text != SCALAR)] = studies
    return found


def losses(bench: Bench) -> dict[str, int]:
    """For each library that clearly beats auto at one pair of shapes, the largest sample at which it does."""
    names = ("peers-sweep", "peers-scalar", "peers-few", "peers-small", "peers-plane", "peers-short", "peers-bulk")
    studies, found = [bench.studies[name] for name in names if name in bench.studies], {}
    for name, label in (YARDSTICKS | OTHERS).items():
        pairs = each.pairs if (each := gain(studies, name)) else []
        if sizes := [pair[0].cell.size for pair in pairs if ranking.ratio([pair]).against() < 0]:
            found[label] = max(sizes)
    return found


def gain_over_numpy(bench: Bench, *names: str) -> Gain | None:
    """In the first of these experiments that has it."""
    return next(filter(None, (gain([bench.studies[name]], "numpy") for name in names if name in bench.studies)), None)
