"""`betabench show`."""

import shlex
from pathlib import Path
from typing import TYPE_CHECKING

import click

from betabench.cli.options import baseline_option, results_option
from betabench.cli.output import say, warn
from betabench.model.errors import InputError

if TYPE_CHECKING:
    from betabench.analyse.benches import Bench


def checked_baseline(given: str | None, timed: list[str]) -> str | None:
    from betabench.analyse.standings import same_method
    from betabench.subjects.catalogue import subject

    if given is None:
        return None
    name = given if given in timed else subject(given).name
    if not any(same_method(name, method) for method in timed):
        known = ", ".join(dict.fromkeys(timed)) or "none"
        raise InputError(f"the baseline {given!r} is not timed here; add it to the experiment, or take one of: {known}")
    return name


def show_bench(bench: "Bench", baseline: str | None, results: Path) -> None:
    from betabench.analyse.noise import run_warnings
    from betabench.render.pages.standings import answer_tables
    from betabench.render.terminal.text import blocks_text

    if tables := answer_tables(bench, baseline):
        say(f"\n{blocks_text(tables)}\n")
    for each in bench.runs:
        for warning in run_warnings(each):
            warn(warning)
        if each.header.quick:
            warn("this was a quick run; do not quote its figures")
        say(f"This is run {each.name} of {bench.label}, in {results}.")
    option = "" if results == Path("results") else f" --results {shlex.quote(str(results))}"
    say(f"`betabench report{option}` renders every table and plot, with index.html as the front page.")


@click.command("show")
@click.argument("experiments", nargs=-1, metavar="[EXPERIMENT]...")
@baseline_option
@results_option
def command(experiments: tuple[str, ...], baseline: str | None, results: Path) -> None:
    """Print again the table that ended the newest run, or the newest run of these experiments."""
    from betabench.analyse.selection import newest
    from betabench.machine.fingerprint import describe_machine
    from betabench.store.runs import no_runs_error, stored_runs

    benches = newest(stored_runs(results, warn), experiments, describe_machine().fingerprint, warn)
    if not benches:
        raise no_runs_error(results)
    series = [each for bench in benches for study in bench.studies.values() for each in study.series]
    timed = [each.column.method for each in series if any(result.timed for result in each.results)]
    for bench in benches:
        show_bench(bench, checked_baseline(baseline, timed), results)
