"""Pairs of cells, and every ratio, interval and tie between them. docs/measuring.md gives the rules in words.

A ratio's logarithm is a weighted sum of its cells' logarithms. Each source of error is shared by some of the cells,
so their weights are added before it is squared. In that way an error cancels as far as both sides share it.
"""

import math
import statistics
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from betabench.analyse.between_runs import STORED, STORED_REPEATS
from betabench.analyse.estimates import WIDEST_MARGIN, Z, t_quantile

_LEAST_CHANGE = 1.02
"""Two runs of the same code differ by this much now and then, however well each run's workers agree."""


class About(StrEnum):
    """What a ratio and its interval are about."""

    RUNS = "runs"
    """The times as these runs found them, each at its own clock rate. The interval comes from their workers."""
    DESIGNS = "designs"
    """The CPUs or the code, in any run. The ratio is of cycles where they are known, and allows for other runs."""


@dataclass(frozen=True, eq=False)
class Pairs:
    """Two tables of cells with one index, so that each row of `top` has its partner in `bottom`."""

    top: pd.DataFrame
    bottom: pd.DataFrame

    def __len__(self) -> int:
        return len(self.top)

    def where(self, wanted: Any) -> "Pairs":
        return Pairs(self.top.loc[wanted], self.bottom.loc[wanted])

    def with_values(self) -> "Pairs":
        return self.where(self.top["ok"] & self.bottom["ok"])

    def turned(self) -> "Pairs":
        return Pairs(self.bottom, self.top)

    def rows(self, *columns: str) -> Iterable[tuple[Any, Any]]:
        """Each pair as two named tuples of these columns."""
        return zip(self.top[list(columns)].itertuples(), self.bottom[list(columns)].itertuples(), strict=True)


def _by_pyperf(cells: pd.DataFrame, wanted: pd.Series) -> pd.DataFrame:
    """The cells, of which the wanted ones have pyperf's figure in place of the quiet timer's."""
    figures = {
        "timer": "pyperf",
        "value": cells["whole"],
        "per_variate": cells["whole"] / cells["size"],
        "worker_errors": cells["whole_worker_errors"],
        "degrees": cells["whole_degrees"],
        "least_variance": cells["whole_least_variance"],
        "interval_factor": 1.0,
        **dict.fromkeys(("ghz", "cycles", "reference_clock"), math.nan),
    }
    return cells.assign(**{column: cells[column].mask(wanted, figure) for column, figure in figures.items()})


def row_by_row(top: pd.DataFrame, bottom: pd.DataFrame) -> Pairs:
    """Pair two tables of one length. Both figures of a pair come from one timer, if they have one in common."""
    top, bottom = top.reset_index(drop=True), bottom.reset_index(drop=True)
    share_only_pyperf = (top["timer"] != bottom["timer"]) & top["whole"].notna() & bottom["whole"].notna()
    if share_only_pyperf.any():
        return Pairs(_by_pyperf(top, share_only_pyperf), _by_pyperf(bottom, share_only_pyperf))
    return Pairs(top, bottom)


def pair_up(top: pd.DataFrame, bottom: pd.DataFrame, on: list[str]) -> Pairs:
    """Pair the cells that agree in these columns, in the order of `top`."""
    places = top[on].assign(top=range(len(top))).merge(bottom[on].assign(bottom=range(len(bottom))), on=on)
    return row_by_row(top.iloc[places["top"]], bottom.iloc[places["bottom"]])


def matched(top: pd.DataFrame, bottom: pd.DataFrame, on: list[str]) -> Pairs:
    """Like `pair_up`, for the cells that have a value."""
    return pair_up(top[top["ok"]], bottom[bottom["ok"]], on)


class _Cell(NamedTuple):
    """The columns that a ratio reads. `CellRow` describes them."""

    machine_title: str
    run: str
    fingerprint: str
    method: str
    engine: str
    workload: str
    shapes: str
    size: int
    per_variate: float
    timer: str
    worker_errors: tuple[float, ...]
    degrees: int
    least_variance: float
    interval_factor: float
    noise_floor: float
    varies_as: str
    ghz: float
    follows_clock: float
    reference_clock: float
    protocol: int | None


_Pair = tuple[_Cell, _Cell]
_Term = tuple[float, _Cell]
"""A weight, and the cell whose logarithm it multiplies."""


def _run_of(cell: _Cell) -> tuple[str, str]:
    return cell.machine_title, cell.run


def _terms(pairs: Sequence[_Pair], total_weight: float) -> list[_Term]:
    weight = total_weight / len(pairs)
    return [term for top, bottom in pairs for term in ((weight, top), (-weight, bottom))]


def _worker_margin(terms: Sequence[_Term]) -> float:
    """Half the interval that the workers give.

    The cells of one run share workers, so their errors are added worker by worker, as in Yuen's paired test. Runs are
    independent, and their degrees of freedom are combined as in Welch's.
    """
    errors = defaultdict[Hashable, dict[int, float]](lambda: defaultdict(float))
    freedoms = defaultdict[Hashable, list[int]](list)
    for weight, cell in terms:
        of_run = errors[_run_of(cell)]
        for worker, error in enumerate(cell.worker_errors):
            of_run[worker] += weight * error
        freedoms[_run_of(cell)].append(cell.degrees)
    variances = {run: sum(error**2 for error in errors[run].values()) for run in errors}
    degrees = {run: statistics.median_low(freedoms[run]) for run in errors}
    if min(degrees.values()) < 1:
        return WIDEST_MARGIN
    least_margin = 1.96 * math.sqrt(sum(weight**2 * cell.least_variance for weight, cell in terms))
    if not (variance := sum(variances.values())):
        return least_margin
    combined_degrees = 1 / sum((variances[run] / variance) ** 2 / degrees[run] for run in errors)
    return max(least_margin, t_quantile(round(combined_degrees, 1)) * math.sqrt(variance))


def _error_between_runs(terms: Sequence[_Term], level: str, sharers: Callable[[_Cell], Hashable]) -> float:
    """The standard deviation from one level of `Spread`. Within a run, cells with equal `sharers` share that error."""
    errors = defaultdict[Hashable, float](float)
    for weight, cell in terms:
        errors[_run_of(cell), sharers(cell)] += weight * getattr(STORED[cell.varies_as], level)
    return math.hypot(*errors.values())


def _design_margin(terms: Sequence[_Term]) -> float:
    """Half the interval that allows for other runs too."""
    of_engines = _error_between_runs(terms, "engine", lambda cell: cell.varies_as)
    of_methods = _error_between_runs(terms, "method", lambda cell: (cell.engine, cell.method))
    of_cells = _error_between_runs(
        terms, "cell", lambda cell: (cell.engine, cell.method, cell.workload, cell.shapes, cell.size)
    )
    # The cells' errors and the workers' interval measure the same noise, so only the larger counts.
    noise = max(Z * of_cells, _worker_margin(terms))
    return math.hypot(t_quantile(STORED_REPEATS) * of_engines, Z * of_methods, noise)


def _clock_doubt(top: _Cell, bottom: _Cell, in_cycles: bool) -> float:
    """The logarithm of the factor by which the pair's ratio might differ if both had run at one clock rate."""
    if in_cycles:  # a call that waits for memory takes more cycles at a faster clock
        return (1 - min(top.follows_clock, bottom.follows_clock)) * math.log(bottom.ghz / top.ghz)
    have_probes = not math.isnan(top.reference_clock * bottom.reference_clock)
    same_probe = have_probes and (top.fingerprint, top.protocol) == (bottom.fingerprint, bottom.protocol)
    return math.log(bottom.reference_clock / top.reference_clock) if same_probe else 0.0


def _possible_slowdowns(pairs: Sequence[_Pair], one_run: bool) -> tuple[float, float]:
    """The factors by which the tops, and the bottoms, may be too slow. What both may have had in one run cancels."""
    top, bottom = (
        statistics.geometric_mean(cell.interval_factor for cell in side) for side in zip(*pairs, strict=True)
    )
    shared = min(top, bottom) if one_run else 1.0
    return top / shared, bottom / shared


def _noise_floor(pairs: Sequence[_Pair]) -> float:
    floors = [cell.noise_floor for pair in pairs for cell in pair if cell.timer and not math.isnan(cell.noise_floor)]
    # Independent noise would shrink as the square root of the cells; some is shared, so only the fourth root is taken.
    return float(max(floors, default=1.0) ** (len(pairs) ** -0.25))


class _Ratio(NamedTuple):
    cells: int
    ratio: float
    low: float
    high: float
    floor: float
    in_cycles: bool


def _ratio(pairs: Sequence[_Pair], about: About | None, yardstick: Sequence[_Pair]) -> _Ratio:
    terms = _terms(pairs, 1.0) + (_terms(yardstick, -1.0) if yardstick else [])
    across_runs = any(_run_of(top) != _run_of(bottom) for top, bottom in pairs)
    of_designs = bool(pairs[0][0].timer) and (about is About.DESIGNS or (about is None and across_runs))
    in_cycles = of_designs and not any(math.isnan(cell.ghz) for _, cell in terms)

    ratio = math.exp(
        sum(weight * math.log(cell.per_variate * (cell.ghz if in_cycles else 1)) for weight, cell in terms)
    )
    factor = math.exp(min(_design_margin(terms) if of_designs else _worker_margin(terms), WIDEST_MARGIN))
    down, up = _possible_slowdowns(pairs, one_run=len({_run_of(cell) for _, cell in terms}) == 1)
    floor = _noise_floor(pairs)
    if of_designs and across_runs:
        doubt = math.exp(statistics.fmean(_clock_doubt(*pair, in_cycles) for pair in pairs))
        down, up, floor = down * max(1, 1 / doubt), up * max(1, doubt), max(floor, _LEAST_CHANGE)
    return _Ratio(len(pairs), ratio, ratio / factor / down, ratio * factor * up, floor, in_cycles)


def _grouped(pairs: Pairs, by: Sequence[str]) -> dict[tuple[Any, ...], list[_Pair]]:
    sides = (map(_Cell, *(side[column].tolist() for column in _Cell._fields)) for side in (pairs.top, pairs.bottom))
    groups = defaultdict[tuple[Any, ...], list[_Pair]](list)
    for *key, top, bottom in zip(*(pairs.top[column].tolist() for column in by), *sides, strict=True):
        groups[tuple(key)].append((top, bottom))
    return groups


def _table(rows: list[tuple[Any, ...]], by: Sequence[str]) -> pd.DataFrame:
    return pd.DataFrame(rows, columns=[*by, *_Ratio._fields]).astype(_Ratio.__annotations__)


def ratios(pairs: Pairs, by: Sequence[str] = (), about: About | None = None) -> pd.DataFrame:
    """Geometric means of top ÷ bottom, for one variate. `by` are columns of `top`, whose groups keep their order.

    A group's row has its number of `cells`, the `ratio`, its 95% interval from `low` to `high`, the `floor` that noise
    alone can reach, and whether the ratio is `in_cycles`. Without `about`, a ratio within runs is about those runs,
    and one across runs is about the designs, so that no clock rate can decide it.
    """
    return _table([(*key, *_ratio(own, about, ())) for key, own in _grouped(pairs, by).items()], by)


def relative_ratios(pairs: Pairs, within: str, by: str) -> pd.DataFrame:
    """Each group's ratio over that of all the pairs in the wider group, `within`. It is about the designs."""
    wider = _grouped(pairs, [within])
    groups = _grouped(pairs, [within, by])
    return _table([(*key, *_ratio(own, About.DESIGNS, wider[key[:1]])) for key, own in groups.items()], [within, by])


def cell_ratios(pairs: Pairs, about: About | None = None) -> pd.DataFrame:
    """The ratio of each pair by itself, under the index of the pairs."""
    numbered = Pairs(pairs.top.assign(pair=range(len(pairs))), pairs.bottom)
    return ratios(numbered, ["pair"], about).drop(columns="pair").set_axis(pairs.top.index)


def clearly_above(table: pd.DataFrame, threshold: float = 1.0) -> pd.Series:
    """Whether each ratio's whole interval lies above the threshold, and the ratio by more than noise alone gives."""
    return (table["low"] > threshold) & (table["ratio"] > threshold * table["floor"])


def directions(table: pd.DataFrame) -> pd.Series:
    """For each ratio: 1 if it is clearly above 1, −1 if it is clearly below, and 0 for a tie."""
    clearly_below = (table["high"] < 1) & (table["ratio"] < 1 / table["floor"])
    return clearly_above(table).astype(int) - clearly_below.astype(int)


def marks(cells: pd.DataFrame, contest: list[str]) -> pd.Series:
    """For each cell: "best" if it is the fastest of its contest, "tie" if it is not clearly slower, or else "".

    A contest is the cells with a time that agree in these columns, if there are at least two.
    """
    timed = cells[cells["ok"]]
    timed = timed[timed.groupby(contest)["ok"].transform("size") > 1]
    best = timed.groupby(contest)["per_variate"].transform("idxmin")
    slower = clearly_above(cell_ratios(row_by_row(timed, timed.loc[best]))).to_numpy()
    named = pd.Series(np.select([best == timed.index, ~slower], ["best", "tie"], ""), index=timed.index)
    return named.reindex(cells.index, fill_value="")
