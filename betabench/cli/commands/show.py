"""`betabench show`."""

import shlex
from collections.abc import Collection
from pathlib import Path
from typing import TYPE_CHECKING

import click

from betabench.cli.options import baseline_option, results_option
from betabench.cli.output import say, warn
from betabench.model.errors import InputError

if TYPE_CHECKING:
    from betabench.store.choosing import ChosenExperiment
    from betabench.store.runs import Run

_WHOLE_STUDY = {"paper", "default", "all"}
"""The groups that ask for the study, and for no experiment in particular."""


def checked_baseline(given: str | None, timed: list[str]) -> tuple[str, ...]:
    """The methods that --baseline stands for. A name may mean one method in R, and another elsewhere."""
    from betabench.analyse.ranking import same_method
    from betabench.model.engines import VIEWS

    if given is None:
        return ()
    from betabench.subjects.catalogue import meanings

    if not timed:
        raise InputError(f"the baseline {given!r} cannot be used, since nothing here is timed; leave out --baseline")
    names = [given] if given in timed else meanings(given, VIEWS)
    if not any(same_method(name, method) for name in names for method in timed):
        known = ", ".join(dict.fromkeys(timed))
        raise InputError(f"the baseline {given!r} is not timed here; add it with --with, or take one of: {known}")
    return tuple(names)


def _counts_to_show(chosen: list["ChosenExperiment"], asked: Collection[str]) -> set[str]:
    """The experiments of other measures than time to print. Beside times, a group's are left to the report."""
    named = {Path(argument).stem.lower() for argument in asked}
    counts = [each for each in chosen if each.layout.measure != "time"]
    nothing_else = len(counts) == len(chosen)
    return {each.name for each in counts if nothing_else or each.own or each.has_added or each.name.lower() in named}


def show_run(
    run: "Run", names: Collection[str], asked: Collection[str], baseline: tuple[str, ...], results: Path
) -> None:
    """Print the run's experiments of these `names`. `asked` is what the command line named."""
    from betabench.analyse.clock_rate import ghz_of
    from betabench.analyse.tables import is_study_table, machine_tables
    from betabench.plan.files import locate
    from betabench.render.document import ghz_text
    from betabench.render.terminal.rankings import rankings_text, run_warnings
    from betabench.render.terminal.study import study_text
    from betabench.store.choosing import by_machine, chosen_experiments

    (machine,) = by_machine([run])
    chosen = [each for each in chosen_experiments([run]) if each.layout.name in names]
    whole_tables = {each.name for each in chosen if is_study_table(each) and not each.layout.restricted}
    covers_the_study = whole_tables >= {path.stem for path in locate("paper")}
    texts = []
    if counts := _counts_to_show(chosen, asked):
        from betabench.render.terminal.counts import counts_text  # it loads matplotlib, which is slow

        texts.append(counts_text(machine_tables(machine, [run], lambda experiment: experiment.name in counts)))
    if covers_the_study and not baseline and set(asked) <= _WHOLE_STUDY and not any(each.own for each in chosen):
        tables = machine_tables(machine, [run], is_study_table)
        texts.append(study_text(tables))
        if any(each.has_added for each in chosen):
            texts.append(rankings_text(tables))
    else:
        wanted = {each.name for each in chosen if each.layout.measure == "time"}
        tables = machine_tables(machine, [run], lambda experiment: experiment.name in wanted)
        texts.append(rankings_text(tables, baseline))
    if text := "\n\n".join(filter(None, texts)):
        say(f"\n{text}\n")
    for warning in run_warnings(tables):
        warn(warning)
    say(f"This is run {run.name} of {machine.label}, in {results}.")
    say(f"The clock rate of its times is {ghz_text(ghz_of(run))}.")


def point_to_report(results: Path) -> None:
    option = "" if results == Path("results") else f" --results {shlex.quote(str(results))}"
    say(f"`betabench report{option}` renders every table and plot, with index.html as the front page.")


@click.command("show")
@click.argument("experiments", nargs=-1, metavar="[EXPERIMENT]...")
@baseline_option
@results_option
def command(experiments: tuple[str, ...], baseline: str | None, results: Path) -> None:
    """Print again the table that ended the newest run, or the newest run of these experiments."""
    from betabench.machine.fingerprint import describe_machine
    from betabench.store.newest import newest
    from betabench.store.runs import no_runs_error, stored_runs

    runs = newest(stored_runs(results, warn), experiments, describe_machine().fingerprint, warn)
    if not runs:
        raise no_runs_error(results)
    timed = [
        column.method
        for run, names in runs.items()
        for layout in run.layouts
        for column in layout.columns
        if layout.name in names and layout.measure == "time" and any(run.records[cell].ok for cell in column.cells)
    ]
    baselines = checked_baseline(baseline, timed)
    for run, names in runs.items():
        show_run(run, names, experiments, baselines, results)
    point_to_report(results)
