"""`betabench compare`."""

import gc
import math
import sys
from pathlib import Path

import click

from betabench.cli.options import results_option
from betabench.cli.output import say, warn
from betabench.model.errors import InputError
from betabench.model.numerals import count_from
from betabench.model.text import printable_line


def _percent(context: click.Context, parameter: click.Parameter, text: str | None) -> float | None:
    if text is not None and not 0 <= count_from(text.removesuffix("%")) < math.inf:
        raise click.BadParameter("it takes a percentage that is not negative, such as 3")
    return None if text is None else count_from(text.removesuffix("%"))


@click.command("compare")
@click.argument("which", nargs=-1, required=True, metavar="WHICH WHICH...")
@click.option(
    "--fail-if-slower",
    "percent",
    callback=_percent,
    metavar="PERCENT",
    help="Exit with 1 if a later one is so much slower, and with 3 if that cannot be told.",
)
@click.option("--method", metavar="M", help="Only this method, in every kind of call that both timed.")
@results_option
def command(which: tuple[str, ...], percent: float | None, method: str | None, results: Path) -> None:
    """Compare machines, or runs before and after a change, each with the first.

    WHICH is a machine, MACHINE@TARGET, a folder of results, or one run by the end of its name.
    A name that is not among your results is looked for among those that ship with betabench.
    """
    from betabench.analyse.comparing.reading import read_sides
    from betabench.render.terminal.compare_changes import changes_text, gate_text
    from betabench.render.terminal.compare_cpus import cpus_text
    from betabench.store.picking import passed_over, pick
    from betabench.store.runs import SHIPPED_RESULTS, stored_runs

    gc.set_threshold(100_000)  # the results are millions of objects, and searching them for garbage is slow
    runs = stored_runs(results, warn)
    # A gate whose baseline is missing must stop, and not pass against another machine's results.
    shipped = stored_runs(SHIPPED_RESULTS, warn) if percent is None and results.resolve() != SHIPPED_RESULTS else []
    first, *later = choices = [pick(runs, name, warn, shipped) for name in which]
    if not later:
        names = sorted({run.header.machine.name for run in runs + shipped})
        raise InputError(f"compare needs at least two machines or runs; the machines are {names}")
    alike = len({(choice.fingerprint, choice.name.cpu_target) for choice in choices}) == 1
    named_apart = len({choice.name for choice in choices}) > 1 and not any(choice.alias for choice in choices)
    one_machine = alike and (percent is not None or not named_apart)
    if not one_machine:
        say(cpus_text(choices, method))
    comparisons = []
    if one_machine or percent is not None:
        comparisons = [read_sides(first, each, (first.label, each.label), False, method) for each in later]
    if one_machine:
        say("\n\n".join(map(changes_text, comparisons)))
    if borrowed := [printable_line(choice.argument) for choice in choices if choice.shipped]:
        say(f"\nFrom the results that ship with betabench: {', '.join(borrowed)}.")
    if percent is not None:
        text, status = gate_text(comparisons, percent, [why for each in later for why in passed_over(each, results)])
        say(f"\n{text}")
        sys.exit(status)
