"""The table of cells. docs/results.md describes the columns that users get."""

import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

import pandas as pd

from betabench.analyse import figures
from betabench.analyse.clock_rate import ghz_of
from betabench.analyse.estimates import Estimate, from_interval
from betabench.analyse.times import typical_time
from betabench.model.engines import ENGINES, OTHER_LANGUAGES, PYTHON
from betabench.model.facts import Facts
from betabench.model.layouts import Column, Layout
from betabench.model.names import is_users
from betabench.model.records import Measure, Record
from betabench.model.shapes import Shapes, show_number
from betabench.model.workloads import PLAIN_DRAWS
from betabench.plan import published
from betabench.store.choosing import ChosenExperiment, MachineName
from betabench.store.runs import Run
from betabench.verify.tally import LAGS

_UNITS = {
    "time": "s",
    "iterations": "trials",
    "uniforms": "uniforms",
    "operations": "operations",
    "ks": "D",
    "ks-rate": "rate",
    "ljung-box-rate": "rate",
    "region": "share",
}
_MISSING = Estimate(math.nan, math.nan, math.nan)


class CellRow(NamedTuple):
    """One cell of one experiment. The fields up to `cycles` are those of `betabench export`, in its order."""

    machine: str
    cpu_target: str
    experiment: str
    method: str
    engine: str
    alpha: float
    beta: float
    size: int
    measure: str
    value: float
    low: float
    high: float
    unit: str
    status: str
    note: str
    workload: str
    shapes: str
    setup: float
    expected_trials: float | None
    uniforms: float | None
    error: str
    published: float | None
    published_unit: str
    checksum: str
    quick: bool
    run: str
    typical: float
    slice: int | None
    caveat: str
    clock_factor: float
    protocol: int | None
    operations: str
    whole: float
    whole_low: float
    whole_high: float
    timer: str
    suite: int | None
    cycles: float

    machine_title: str
    ok: bool
    """Whether it has a value."""
    per_variate: float
    """A time over its size; any other value as it is."""
    row: int
    row_shapes: Shapes
    """Those of its row, so 1 where the cell drew at 1.001."""
    full_size: int
    """The size that a full run would take."""
    repeats: int
    lag: int
    """A Ljung–Box cell has a row for each lag. Any other has 0."""
    label: str
    """The method's name in the literature."""
    heading: str
    nudged: bool
    language: str
    every_view: bool
    views: tuple[str, ...]
    """The views of its table that show it."""
    paper: str
    page: str
    own: bool
    """Whether it is in a user's experiment, or `added`. Either way it stays out of the study."""
    added: bool
    """Whether the user set it beside the methods of a shipped experiment."""
    published_note: str | None
    """Why the paper has no figure, or "" if it has one. None if the paper has no such cell."""
    setup_low: float
    setup_high: float
    noise_floor: float
    facts: Facts
    record: Record

    # What a ratio needs besides. `LogMean` and `Times` describe the errors.
    fingerprint: str
    ghz: float
    reference_clock: float
    """It tells two clock rates of one machine apart, even where neither is known in GHz."""
    follows_clock: float
    varies_as: str
    """The engine whose variance between runs it has."""
    interval_factor: float
    worker_errors: tuple[float, ...]
    degrees: int
    least_variance: float
    whole_worker_errors: tuple[float, ...]
    whole_degrees: int
    whole_least_variance: float


EXPORTED = list(CellRow._fields[: CellRow._fields.index("cycles") + 1])
_TYPES = {
    **dict.fromkeys(("slice", "protocol", "suite"), "Int64"),
    **dict.fromkeys(("expected_trials", "uniforms", "published", "value", "per_variate"), "float64"),
    **dict.fromkeys(("low", "high", "whole", "whole_low", "whole_high", "cycles", "ghz"), "float64"),
    **dict.fromkeys(("size", "full_size"), "int64"),
    **dict.fromkeys(("ok", "own", "added", "quick", "nudged", "every_view"), "bool"),
}


def _has_own_view(column: Column, columns: list[Column]) -> bool:
    """Whether the column's language is not Python, and the experiment has methods coded in it."""
    return column.language != PYTHON and any(ENGINES[each.engine].language == column.language for each in columns)


def _python_views(column: Column, facts: Facts, columns: list[Column]) -> tuple[str, ...]:
    """Which of the interpreted and the compiled view show the column."""
    if column.engine == "python":
        return ("python",)
    also_interpreted = any(each.engine == "python" and each.method == column.method for each in columns)
    has_compiled_table = any(each.engine == "compiled" and not each.every_view for each in columns)
    if also_interpreted or (facts.compiled_only and has_compiled_table):
        return ("compiled",)
    return "python", "compiled"


def _views(column: Column, facts: Facts, columns: list[Column]) -> tuple[str, ...]:
    """A view holds one engine's coded methods, beside the library methods of the same language.

    A user's function in another language has that language's view, unless it would be alone there and need not be.
    """
    of_language = tuple(view for view in OTHER_LANGUAGES if ENGINES[view].language == column.language)
    if _has_own_view(column, columns):
        return of_language
    usual = _python_views(column, facts, columns)
    same_language = [each for each in columns if each.language == column.language]
    if not (of_language and any(is_users(each.method) for each in same_language)):
        return usual
    if len(same_language) == len(columns):
        return of_language
    if all(is_users(each.method) for each in same_language):
        return usual
    return of_language if is_users(column.method) else of_language + usual


def _printed(table: str, shapes: Shapes, method: str, heading: str) -> tuple[float | None, str | None]:
    printed = published.figures(table)
    return printed.get((shapes, method)) or printed.get((shapes, heading.lower())) or (None, None)


def _full_sizes(layout: Layout) -> dict[int, int]:
    """The size that a full run takes for each size of the rows. Empty for a stored quick run that merged sizes."""
    sizes = dict.fromkeys(size for _, size in layout.rows)
    return dict(zip(sizes, layout.full_size, strict=True)) if len(sizes) == len(layout.full_size) else {}


def _rows(name: MachineName, chosen: ChosenExperiment, run: Run, column: Column, floor: float) -> Iterator[CellRow]:
    layout, columns, facts = (
        chosen.layout,
        [each for _, each in chosen.columns],
        run.facts(column.method, column.engine),
    )
    views = _views(column, facts, columns)
    printed_as = (_has_own_view(column, columns) and facts.stand_in) or column.method
    ghz, steadiness, full_sizes = ghz_of(run), run.header.steadiness, _full_sizes(layout)
    lags = LAGS if layout.measure == Measure.LJUNG_BOX_RATE else (0,)
    for row, (place, lag) in itertools.product(range(len(layout.rows)), enumerate(lags)):
        (shapes, size), key = layout.rows[row], column.cells[row]
        cell, record = run.cells[key], run.records[key]
        whole_times = figures.whole_times(run, key)
        quiet_times = figures.quiet_times(run, key)
        times = quiet_times or whole_times
        estimates = [times.estimate] if times else figures.other_figures(cell, record) if record.ok else []
        figure = estimates[place] if estimates else _MISSING
        whole, setup = whole_times.estimate if whole_times else _MISSING, figures.setup_time(run, key) or _MISSING
        mean = times.mean if times else from_interval(figure)
        whole_mean = whole_times.mean if whole_times else mean
        is_pair = len(cell.shapes) == 2 and cell.workload in PLAIN_DRAWS and cell.measure != Measure.REGION
        printed, why_not = _printed(
            layout.published, shapes, f"{printed_as}/{lag}" if lag else printed_as, column.heading
        )
        yield CellRow(
            machine=name.machine,
            cpu_target=name.cpu_target,
            experiment=chosen.name,
            method=cell.method,
            engine=cell.engine,
            alpha=cell.shapes[0] if is_pair else math.nan,
            beta=cell.shapes[1] if is_pair else math.nan,
            size=cell.size,
            measure=f"{cell.measure}-{lag}" if lag else cell.measure,
            value=figure.value,
            low=figure.low,
            high=figure.high,
            unit=_UNITS.get(cell.measure, ""),
            status=record.status.value,
            note=record.note or record.not_whole,
            workload=cell.workload,
            shapes=" ".join(map(show_number, cell.shapes)),
            setup=setup.value,
            expected_trials=record.expected_trials,
            uniforms=record.uniforms,
            error=record.error or "",
            published=printed,
            published_unit=published.unit(layout.published) if printed else "",
            checksum=record.checksum or "",
            quick=run.header.quick,
            run=run.name,
            typical=typical_time(run.timings.get(key) or run.whole[key]) if times else math.nan,
            slice=record.slice,
            caveat=times.caveat if times else "",
            clock_factor=times.clock_factor if times else math.nan,
            protocol=record.depends.protocol if times and record.depends else None,
            operations=" ".join(f"{operation}={count:g}" for operation, count in record.operations.items()),
            whole=whole.value,
            whole_low=whole.low,
            whole_high=whole.high,
            timer="" if not times else "pyperf" if times is whole_times else "quiet",
            suite=record.depends.suite if record.depends else None,
            cycles=figure.value * ghz * 1e9 if quiet_times else math.nan,
            machine_title=name.title,
            ok=bool(estimates),
            per_variate=figure.value / (cell.size if times else 1),
            row=row,
            row_shapes=shapes,
            full_size=full_sizes.get(size, size),
            repeats=cell.repeats,
            lag=lag,
            label=column.label,
            heading=column.heading,
            nudged=column.nudged,
            language=column.language,
            every_view=column.every_view,
            views=views,
            paper=chosen.declared.paper,
            page=chosen.declared.page,
            own=chosen.own or column.added,
            added=column.added and not chosen.own,
            published_note=why_not,
            setup_low=setup.low,
            setup_high=setup.high,
            noise_floor=floor,
            facts=facts,
            record=record,
            fingerprint=run.header.machine.fingerprint,
            ghz=ghz if quiet_times else math.nan,
            reference_clock=steadiness.reference_clock if quiet_times and steadiness else math.nan,
            follows_clock=times.follows_clock if times else 1.0,
            varies_as=facts.varies_as or cell.engine,
            interval_factor=times.interval_factor if times else 1.0,
            worker_errors=mean.worker_errors,
            degrees=mean.degrees,
            least_variance=mean.least_variance,
            whole_worker_errors=whole_mean.worker_errors,
            whole_degrees=whole_mean.degrees,
            whole_least_variance=whole_mean.least_variance,
        )


def cell_table(name: MachineName, experiments: list[ChosenExperiment], noise_floors: dict[str, float]) -> pd.DataFrame:
    """One machine's cells, by experiment, column and row. `noise_floors` has that of each run."""
    rows = [
        row
        for chosen in experiments
        for run, column in chosen.columns
        for row in _rows(name, chosen, run, column, noise_floors[run.name])
    ]
    return pd.DataFrame(rows, columns=CellRow._fields).astype(_TYPES)
