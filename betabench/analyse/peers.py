"""How many times faster `auto` is than each peer."""

from dataclasses import dataclass

from betabench.analyse import ranking
from betabench.analyse.benches import Bench, Study
from betabench.analyse.estimates import Estimate, geometric_mean
from betabench.subjects.vectors import PREFIX


@dataclass(frozen=True)
class Gain:
    mean: Estimate
    least: float


def gain(studies: list[Study], slow: str, fast: str = "auto") -> Gain | None:
    """The geometric mean and the least of slow ÷ fast, over the rows that have both."""
    pairs = []
    for study in studies:
        columns = {series.column.method.removeprefix(PREFIX): series.results for series in study.view("compiled")}
        if slow in columns and fast in columns:
            pairs += [(x, y) for x, y in zip(columns[slow], columns[fast], strict=True) if x.ok and y.ok]
    if not pairs:
        return None
    return Gain(ranking.ratio(pairs).estimate, min(x.per_variate / y.per_variate for x, y in pairs))


def nanoseconds(studies: list[Study]) -> float | None:
    times = [
        result.per_variate * 1e9
        for study in studies
        for series in study.view("compiled")
        if series.column.method.removeprefix(PREFIX) == "auto"
        for result in series.results
        if result.ok
    ]
    return geometric_mean(times) if times else None


def workloads(bench: Bench) -> dict[str, list[Study]]:
    """The studies behind each line of the headline table."""
    wanted = {
        "fixed shapes": ["peers-bulk" if "peers-bulk" in bench.studies else "peers-short"],
        "fixed shapes, the paper's size": ["peers-small"],
        "a different pair for each draw": ["peers-varying"],
        "one scalar draw": ["peers-scalar"],
        "Dirichlet vectors of 3 or 5 fixed weights": ["rbeta2009-table4", "rbeta2009-table5"],
    }
    found = {text: [bench.studies[name] for name in names if name in bench.studies] for text, names in wanted.items()}
    return {text: studies for text, studies in found.items() if nanoseconds(studies)}
