"""Each method against a baseline, at each row of an experiment and over them all."""

from collections import defaultdict
from dataclasses import dataclass
from statistics import geometric_mean

from betabench.analyse import ranking
from betabench.analyse.benches import Result, Study
from betabench.analyse.ranking import Ratio
from betabench.model.engines import OTHER_LANGUAGES, VIEWS
from betabench.model.facts import Role
from betabench.model.names import VECTORS_PREFIX, is_users, short_name
from betabench.model.shapes import Shapes
from betabench.subjects.catalogue import facts_of

Row = tuple[Shapes, int]


@dataclass(frozen=True)
class Standing:
    method: str
    results: dict[Row, Result]
    baseline: dict[Row, Result]

    @property
    def is_baseline(self) -> bool:
        return self.results is self.baseline

    def ratio(self, *rows: Row) -> Ratio | None:
        """Its time over the baseline's, at the rows where both have one."""
        shared = self.shared(*rows)
        return ranking.ratio((self.results[row], self.baseline[row]) for row in shared) if shared else None

    def shared(self, *rows: Row) -> list[Row]:
        rows = rows or tuple(self.results)
        return [row for row in rows if all(row in side and side[row].ok for side in (self.results, self.baseline))]

    @property
    def nanoseconds(self) -> float | None:
        """The geometric mean, over the rows that its ratio rests on if there are any."""
        rows = self.shared() or [row for row, result in self.results.items() if result.ok]
        return geometric_mean(self.results[row].per_variate * 1e9 for row in rows) if rows else None


@dataclass(frozen=True)
class Ranking:
    """The methods of one view, fastest first."""

    view: str
    baseline: str
    """Its name, and its engine if that is not the view's."""
    rows: list[Row]
    standings: list[Standing]


def same_method(first: str, second: str) -> bool:
    return short_name(first).removeprefix(VECTORS_PREFIX) == short_name(second).removeprefix(VECTORS_PREFIX)


def _columns(studies: list[Study], view: str) -> dict[str, dict[Row, Result]]:
    columns: dict[str, dict[Row, Result]] = defaultdict(dict)
    for study in studies:
        for series in study.view(view):
            if series.installed and (view != "python" or series.column.engine == "python"):
                for row, result in zip(study.layout.rows, series.results, strict=True):
                    if result.ok or row not in columns[series.column.method]:
                        columns[series.column.method][row] = result
    return dict(columns)


def _baseline_name(columns: dict[str, dict[Row, Result]], wanted: str | None) -> str:
    """Failing the one asked for and the built-in, the method with most times; a user's own comes last."""
    timed = {name: sum(result.ok for result in results.values()) for name, results in columns.items()}
    if matches := [each for each in columns if wanted and timed[each] and same_method(each, wanted)]:
        return wanted if wanted in matches else matches[0]
    if built_ins := [each for each in columns if timed[each] and facts_of(each).role is Role.BUILT_IN]:
        return min(built_ins, key=lambda each: facts_of(each).place)
    return max(columns, key=lambda name: (timed[name] > 0, not is_users(name), timed[name]))


def leagues(studies: list[Study], wanted: str | None = None) -> list[Ranking]:
    """Compiled against compiled comes first. The interpreted methods meet a compiled baseline, unless it has a twin."""
    found, compiled = [], _columns(studies, "compiled")
    for view in reversed(VIEWS):
        columns = _columns(studies, view)
        engines = {each.cell.engine for results in columns.values() for each in results.values() if each.ok}
        if not engines or (view in OTHER_LANGUAGES and view not in engines):
            continue
        field = compiled | columns if view == "python" else columns
        name = _baseline_name(field, wanted)
        standings = [Standing(method, results, field[name]) for method, results in columns.items()]
        standings.sort(key=lambda each: ratio.estimate.value if (ratio := each.ratio()) else float("inf"))
        rows = list(dict.fromkeys(row for results in columns.values() for row in results))
        found.append(Ranking(view, name + (" (compiled)" if name not in columns else ""), rows, standings))
    return found
