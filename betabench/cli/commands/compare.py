"""`betabench compare`."""

import math
import sys
from pathlib import Path

import click

from betabench.cli.options import results_option
from betabench.cli.output import say, warn
from betabench.model.errors import InputError
from betabench.model.numerals import count_from

_MOST_REASONS = 10


def _percent(context: click.Context, parameter: click.Parameter, text: str | None) -> float | None:
    if text is not None and not 0 <= count_from(text.removesuffix("%")) < math.inf:
        raise click.BadParameter("it takes a percentage that is not negative, such as 3")
    return None if text is None else count_from(text.removesuffix("%"))


def _listed(reasons: list[str]) -> str:
    more = len(reasons) - _MOST_REASONS
    return "; ".join(reasons[:_MOST_REASONS]) + (f"; and {more} more" if more > 0 else "")


@click.command("compare")
@click.argument("which", nargs=-1, required=True, metavar="WHICH WHICH...")
@click.option(
    "--fail-if-slower",
    "percent",
    callback=_percent,
    metavar="PERCENT",
    help="Exit with 1 if a later one is so much slower, and with 3 if that cannot be told.",
)
@results_option
def command(which: tuple[str, ...], percent: float | None, results: Path) -> None:
    """Compare machines, or runs before and after a change, each with the first.

    WHICH is a machine, MACHINE@TARGET, a folder of results, or one run by the end of its name.
    A name that is not among your results is looked for among those that ship with betabench.
    """
    from betabench.analyse import changes, gate
    from betabench.analyse.comparison import shared_cells
    from betabench.analyse.selection import passed_over, pick
    from betabench.render.pages.changes import change_blocks
    from betabench.render.terminal.text import blocks_text
    from betabench.store.runs import SHIPPED_RESULTS, stored_runs

    runs = stored_runs(results, warn)
    # A gate whose baseline is missing must stop, and not pass against another machine's results.
    shipped = stored_runs(SHIPPED_RESULTS, warn) if percent is None and results.resolve() != SHIPPED_RESULTS else []
    choices = [pick(runs, name, warn, shipped) for name in which]
    first, *later = [choice.bench for choice in choices]
    if not later:
        names = sorted({run.header.machine.name for run in runs + shipped})
        raise InputError(f"compare needs at least two machines or runs; the machines are {names}")
    if all(changes.one_machine(first, bench) for bench in later):
        say(blocks_text(block for bench in later for block in change_blocks(first, bench)))
    else:
        from betabench.render.terminal.compare import cpus_text  # it imports pandas, which a gate can do without

        say(cpus_text(choices))
    if borrowed := [choice.name for choice in choices if choice.shipped]:
        say(f"\nFrom the results that ship with betabench: {', '.join(borrowed)}.")
    if percent is None:
        return
    if not all(shared_cells(first, bench) for bench in later):
        raise InputError("--fail-if-slower has nothing to judge; run the same experiment before and after")
    verdicts = [gate.judge(first, bench, percent) for bench in later]
    doubts = [
        doubt for name, bench in zip(which[1:], later, strict=True) for doubt in passed_over(bench, name, results)
    ]
    doubts += [doubt for verdict in verdicts for doubt in verdict.doubts]
    if faults := [fault for verdict in verdicts for fault in verdict.faults]:
        say(f"\nFAIL: {_listed(faults)}.")
        sys.exit(1)
    if doubts:
        say(f"\nUNDECIDED: {_listed(doubts)}.")
        sys.exit(3)
    compared = sum(verdict.compared for verdict in verdicts)
    say(f"\nNothing is clearly more than {percent:g}% slower. Cells compared: {compared:,}.")
