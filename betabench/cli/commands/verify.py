"""`betabench verify`."""

import functools
import math
import shlex
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from betabench.cli.options import method_option, scheduler_option, timeout_option, whole_size
from betabench.cli.output import say, warn
from betabench.model.engines import VIEWS
from betabench.model.errors import InputError
from betabench.model.shapes import Shapes, show_number

if TYPE_CHECKING:
    from betabench.verify.generators.request import Request
    from betabench.verify.outcome import Checked, Status


def _shape_lists(context: click.Context, parameter: click.Parameter, given: tuple[str, ...]) -> list[Shapes]:
    try:
        lists = [tuple(map(float, text.split(","))) for text in given]
    except ValueError:
        lists = [()]
    if not all(2 <= len(shapes) <= 50 and all(0 < shape < math.inf for shape in shapes) for shapes in lists):
        raise click.BadParameter("it takes positive, finite numbers with commas between, such as 2,5")
    return lists


def _check_data(data: str, column: str | None, request: "Request") -> tuple["Status", list["Checked"]]:
    from betabench.verify import outcome
    from betabench.verify.data import FEWEST_VALUES, check_values
    from betabench.verify.files.sample import opened
    from betabench.verify.generators.command import opening_line

    if request.names or request.extreme or request.size:
        raise InputError(
            "--data checks the whole of one sample, so it takes no --method, --command, --size or --extreme"
        )
    if [len(shapes) for shapes in request.shapes] != [2]:
        raise InputError("--data needs the one pair of shapes that the values were drawn at, as in --shapes 2,5")
    words = ["betabench", "verify", "--data", data, "--shapes", ",".join(map(show_number, request.shapes[0]))]
    words += ["--seed", str(request.seed), *(["--column", column] if column else [])]
    name = "standard input" if data == "-" else data
    with opened(data, column) as reading:
        found = check_values(name, reading.chunks, request.shapes[0], request.seed, shlex.join(words))
    say(f"Read {found.draws:,} values: {reading.how}. {opening_line(request.seed, found.limit)}")
    if reading.account.summary:
        say(reading.account.summary)
    remarks = [] if found.enough else [f"a pass needs at least {FEWEST_VALUES:,} values"]
    for line in (*outcome.detail_lines([found], True), *outcome.summary_lines(name, [found], remarks)):
        say(line)
    return found.status, [found] if found.failures else []


def _check_generators(request: "Request", scheduler: str | None) -> tuple["Status", list["Checked"]]:
    from betabench.verify.generators.command import verify

    if scheduler is None:
        return verify(request, say)
    from betabench.fleet.cluster import connected
    from betabench.fleet.pool import ClusterPool

    with connected(scheduler, warn) as cluster:
        return verify(request, say, functools.partial(ClusterPool, cluster, request))


@click.command("verify")
@method_option
@click.option(
    "--command", "programs", multiple=True, metavar='"PROGRAM ARGS"', help="A program that is given A B SIZE SEED."
)
@click.option(
    "--data", metavar="FILE", help="Values drawn already: text, CSV, JSON, .npy, Parquet or .xlsx; - is standard input."
)
@click.option("--column", metavar="NAME", help="With --data, a column's or variable's name, a number from 1, or all.")
@click.option("--size", callback=whole_size, metavar="N", help="Draws a pair, such as 1e9. [default: 1e6]")
@click.option("--seed", type=click.IntRange(0), default=2023, show_default=True)
@click.option("--extreme", is_flag=True, help="Add shapes from 5e-324 to 1e308.")
@click.option(
    "--shapes",
    multiple=True,
    callback=_shape_lists,
    metavar="A,B",
    help="Only these shapes; three or more are Dirichlet weights. Repeatable.",
)
@click.option("--engine", type=click.Choice(list(VIEWS), case_sensitive=False), default="compiled")
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    help="A folder for a report of the failures, with pictures of where the law is wrong.",
)
@timeout_option
@scheduler_option
def command(
    methods: tuple[str, ...],
    programs: tuple[str, ...],
    data: str | None,
    column: str | None,
    out: Path | None,
    scheduler: str | None,
    **settings: Any,
) -> None:
    """Test that generators draw the right law: every method, unless a method, a command or data is named.

    Exit status: 0 passed, 1 failed, 2 bad usage or input, 3 too little evidence. Ctrl-C gives the results so far.
    """
    from betabench.subjects.user.command import PREFIX
    from betabench.verify.generators.request import Request
    from betabench.verify.outcome import Status

    request = Request([*methods, *(PREFIX + program for program in programs)], **settings)
    if column is not None and data is None:
        raise InputError("--column goes with --data")
    try:
        status, failed = _check_generators(request, scheduler) if data is None else _check_data(data, column, request)
    except KeyboardInterrupt:
        say("Interrupted, with no result yet.")
        status, failed = Status.UNDECIDED, []
    if out:
        from betabench.render.failures import PAGE, write_failures

        write_failures(failed, out)
        say(f"The report is {out / PAGE}" if failed else f"Nothing failed, and {out / PAGE} says so.")
    sys.exit(status)
