"""Whether a change is shown to be no slower than a limit, is shown to be slower, or neither."""

from dataclasses import dataclass, field

from betabench.analyse.benches import Bench
from betabench.analyse.changes import MethodChanges, changes, place_of
from betabench.analyse.comparison import renamed_functions, timing_cells
from betabench.model.names import is_users
from betabench.model.status import Status

_WIDE = 2.0
"""Among many cells some intervals pass the limit by chance; one that passes it by this factor has told nothing."""


@dataclass
class Verdict:
    compared: int
    faults: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)


def _judge_times(method: MethodChanges, limit: float, verdict: Verdict) -> None:
    """There are many cells, so one of them alone must have its whole interval past the limit to fail."""
    if any(
        cell.before.timer != cell.after.timer and not (cell.before.whole and cell.after.whole) for cell in method.timed
    ):
        verdict.doubts.append(f"{method.label} was timed by pyperf on one side only; use the same --timer for both")
        return
    if (mean := method.mean) and mean.against() > 0 and mean.estimate.value > limit:
        verdict.faults.append(f"{method.label} is {mean.estimate.value - 1:.1%} slower")
        return
    if mean and mean.at_most > limit:
        verdict.doubts.append(f"noise could hide that {method.label} is up to {mean.at_most - 1:.1%} slower")
    for cell in method.cells:
        if cell.before.ok and not cell.after.ok:
            verdict.faults.append(f"{method.label} has {cell.after.status} at {cell.where}")
        elif (ratio := cell.ratio) and ratio.against(limit) > 0:
            verdict.faults.append(f"{method.label} is {ratio.estimate.value - 1:.1%} slower at {cell.where}")
        elif ratio and (ratio.estimate.value > limit or ratio.at_most > _WIDE * limit):
            verdict.doubts.append(f"{method.label} may be up to {ratio.at_most - 1:.1%} slower at {cell.where}")


def _judge_lost_cells(before: Bench, after: Bench, methods: list[MethodChanges], verdict: Verdict) -> None:
    """In the experiments that were run again. A shipped method that was left out altogether is not missed."""
    renamed, matched = renamed_functions(before, after), {cell.before for each in methods for cell in each.cells}
    later = {
        (key, renamed.get(method, method), engine): result
        for key, (method, engine, _), result in timing_cells(after)
        if not any(result.run.is_copy_of(run) for run in before.runs)
    }
    rerun = {(each.cell.method, each.cell.engine) for each in matched}
    expected = {each for study in before.studies.values() if matched & {*study.results} for each in study.results}
    for key, (method, engine, _), old in timing_cells(before):
        if not (old.ok and old in expected):
            continue
        new = later.get((key, method, engine))
        if new is None or new.status is Status.NOT_INSTALLED:
            if is_users(method) or (method, engine) in rerun:
                verdict.doubts.append(f"{method} was not measured again at {place_of(old)}")
        elif not (new.ok or new.status.is_fault):
            verdict.faults.append(f"{method} had a time, and now has the status {new.status} at {place_of(old)}")


def judge(before: Bench, after: Bench, percent: float) -> Verdict:
    methods = changes(before, after)
    verdict = Verdict(sum(len(method.timed) for method in methods))
    for method in methods:
        if not method.is_control:
            _judge_times(method, 1 + percent / 100, verdict)
    _judge_lost_cells(before, after, methods, verdict)
    if not methods:
        verdict.doubts.append(f"{before.label} and {after.label} have their times from the same run")
    elif not verdict.compared:
        verdict.doubts.append(f"no cell has a time in both {before.label} and {after.label}")
    return verdict
