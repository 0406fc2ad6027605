"""The figure of one stored cell, with its interval."""

import functools

from betabench.analyse.estimates import Estimate, mean_of, mean_trials, rate
from betabench.analyse.times import Times, times_of, usual_variance, whole_times_of
from betabench.model.cell import Cell
from betabench.model.records import Record
from betabench.store.runs import Run


@functools.lru_cache(maxsize=8)
def _usual_variance(run: Run, engine: str) -> float:
    return usual_variance(run.whole[name] for name in run.whole if run.cells[name].engine == engine)


def whole_times(run: Run, name: str) -> Times | None:
    """pyperf's figure, if it timed the cell."""
    return whole_times_of(run.whole[name], _usual_variance(run, run.cells[name].engine)) if name in run.whole else None


def quiet_times(run: Run, name: str) -> Times | None:
    """The quiet timer's figure, if it timed the cell."""
    return times_of(run.timings[name], run.records[name], run.header.steadiness) if name in run.timings else None


def setup_time(run: Run, name: str) -> Estimate | None:
    return times_of(run.setup[name], run.records[name], run.header.steadiness).estimate if name in run.setup else None


def other_figures(cell: Cell, record: Record) -> list[Estimate]:
    """For a measure other than time: one figure, or one for each lag. There is none if the run lacks the statistic."""
    if record.trials is not None:
        return [mean_trials(record.trials, cell.size)]
    if record.operations:
        return [Estimate(*[sum(record.operations.values())] * 3)]
    if record.batches:
        return [mean_of(record.batches)]
    if record.rejections:
        return [rate(hits, cell.repeats) for hits in record.rejections]
    value = record.taken.count("1") / len(record.taken) if record.taken else record.distance
    return [] if value is None else [Estimate(value, value, value)]
