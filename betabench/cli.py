"""The command line. Stages are imported inside the commands: workers import this module, and must stay light."""

import errno
import io
import math
import os
import sys
from pathlib import Path
from typing import Any

import click

from betabench.errors import InputError

_results = click.option(
    "--results",
    type=click.Path(file_okay=False, path_type=Path),
    default="results",
    show_default=True,
    help="The results folder.",
)
_methods = click.option(
    "--method", "methods", multiple=True, metavar="M", help="Only this method, or your own module:function. Repeatable."
)


def _seconds(context: click.Context, parameter: click.Parameter, seconds: float | None) -> float | None:
    if seconds is not None and not 0 < seconds < math.inf:
        raise click.BadParameter("it must be a positive number of seconds")
    return seconds


_timeout = click.option(
    "--timeout",
    type=float,
    callback=_seconds,
    metavar="SECONDS",
    help="How long a generator may work without an answer. [default: 15 for your own, 120 for ours]",
)


def _warn(message: str) -> None:
    click.echo(f"warning: {message}", err=True)


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        kept = " Finished measurements are kept; the same command resumes."
        try:
            return super().invoke(ctx)
        except InputError as error:
            message, status = f"error: {error}", 2
        except KeyboardInterrupt:
            message, status = "Interrupted." + kept * (ctx.invoked_subcommand == "run"), 130
        except BrokenPipeError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            sys.exit(0)
        except OSError as error:
            message, status = f"error: {error.strerror or error}{f': {error.filename}' if error.filename else ''}.", 2
            if ctx.invoked_subcommand == "run" and error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
                message += kept
        click.echo(message, err=True)
        sys.exit(status)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="betabench")
def main() -> None:
    """Verify, time and compare beta random-variate generators.

    Exit status: 0 done, 1 a generator failed its check or a cell crashed, 2 bad usage or input.
    """
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a console may lack Greek letters


@main.command()
@click.argument("experiments", nargs=-1, metavar="[EXPERIMENT]...")
@click.option("--quick", is_flag=True, help="Every cell, with fewer draws and workers.")
@click.option("--machine", metavar="NAME", help="This machine's label; by default from its CPU.")
@click.option(
    "--engine",
    type=click.Choice(["python", "compiled", "library", "r"], case_sensitive=False),
    help="Time hand-written methods on this engine only; 'library' leaves them out.",
)
@click.option(
    "--cpu-target",
    default="native",
    metavar="T",
    help="Compile for baseline, v2, v3 or v4 (x86-64), or generic (aarch64).",
)
@_methods
@_timeout
@_results
def run(
    experiments: tuple[str, ...],
    quick: bool,
    machine: str | None,
    engine: str | None,
    cpu_target: str,
    methods: tuple[str, ...],
    timeout: float | None,
    results: Path,
) -> None:
    """Measure experiments: shipped names, groups or TOML files. An interrupted run resumes."""
    from betabench.analyse.noise import run_warnings
    from betabench.measure import targets
    from betabench.plan.plan import make_plan
    from betabench.runner import command
    from betabench.store.runs import read_header, read_run

    if machine is not None and not (machine.strip() and machine.isprintable() and len(machine) <= 100):
        raise InputError("--machine takes 1 to 100 printable characters")
    target, plan = targets.resolve(cpu_target), make_plan(experiments, quick, engine, methods)
    folder = command.run(plan, results, machine, target, timeout, click.echo)
    for warning in run_warnings(read_run(folder, read_header(folder))):
        _warn(warning)
    click.echo(f"Results are in {folder}")
    sys.exit(0 if command.passed(plan) else 1)


def _whole_size(context: click.Context, parameter: click.Parameter, size: float | None) -> int | None:
    least = 100 if context.command.name == "verify" else 1
    if size is not None and not (least <= size <= 1e13 and size.is_integer()):
        raise click.BadParameter(f"it must be a whole number from {least} to 1e13")
    return None if size is None else int(size)


def _shape_lists(context: click.Context, parameter: click.Parameter, given: tuple[str, ...]) -> list[tuple[float, ...]]:
    try:
        lists = [tuple(map(float, text.split(","))) for text in given]
    except ValueError:
        lists = [()]
    if not all(2 <= len(shapes) <= 50 and all(0 < shape < math.inf for shape in shapes) for shapes in lists):
        raise click.BadParameter("it takes positive, finite numbers with commas between, such as 2,5")
    return lists


@main.command()
@_methods
@click.option("--size", type=float, callback=_whole_size, metavar="N", help="Draws a pair, such as 1e9. [default: 1e6]")
@click.option("--seed", type=click.IntRange(0), default=2023, show_default=True)
@click.option("--extreme", is_flag=True, help="Add shapes from 5e-324 to 1e308.")
@click.option(
    "--shapes",
    multiple=True,
    callback=_shape_lists,
    metavar="A,B",
    help="Only these shapes; three or more are Dirichlet weights. Repeatable.",
)
@click.option("--engine", type=click.Choice(["compiled", "python", "r"], case_sensitive=False), default="compiled")
@_timeout
def verify(
    methods: tuple[str, ...],
    size: int | None,
    seed: int,
    extreme: bool,
    shapes: list[tuple[float, ...]],
    engine: str,
    timeout: float | None,
) -> None:
    """Test that generators draw the right law: every method, unless some are named."""
    from betabench.verify import command

    sys.exit(0 if command.verify(list(methods), shapes, extreme, size, seed, engine, timeout, click.echo) else 1)


@main.command()
@_results
@click.option(
    "--out", type=click.Path(file_okay=False, path_type=Path), default="reports", show_default=True, help="Where to."
)
def report(results: Path, out: Path) -> None:
    """Render the results as HTML and Markdown, with plots."""
    from betabench.analyse.benches import read_benches
    from betabench.render.site import render_site

    render_site(read_benches(results, _warn), out)
    click.echo(f"The report is {out / 'index.html'}")


@main.command()
@click.argument("machines", nargs=-1, required=True, metavar="MACHINE MACHINE...")
@_results
def compare(machines: tuple[str, ...], results: Path) -> None:
    """Put machines side by side, each against the first. NAME@TARGET picks a CPU target."""
    from betabench.analyse.benches import read_benches
    from betabench.analyse.comparison import pick
    from betabench.render.terminal import comparison_text

    benches = read_benches(results, _warn)
    if len(machines) < 2:
        raise InputError(f"compare needs at least two machines, among {[bench.label for bench in benches]}")
    click.echo(comparison_text([pick(benches, name) for name in machines]))


@main.command(context_settings={"ignore_unknown_options": True})  # so that a negative shape is named as one
@click.argument("a", type=float)
@click.argument("b", type=float)
@click.option("--size", type=float, default=10_000, callback=_whole_size, metavar="N", show_default=True)
@_results
def recommend(a: float, b: float, size: int, results: Path) -> None:
    """Name the fastest verified method for N draws of Beta(A, B), set-up included."""
    from betabench.analyse import advice
    from betabench.analyse.benches import read_benches
    from betabench.measure.machine import describe_machine
    from betabench.render.terminal import advice_text

    if not (0 < a < math.inf and 0 < b < math.inf):
        raise InputError(f"the shapes must be positive and finite, not {a} and {b}")
    here = describe_machine()
    bench = advice.advising_bench(read_benches(results, _warn), here.fingerprint, here.architecture)
    found = advice.candidates(bench, (a, b), size) if bench else []
    if bench is None or not found:
        raise InputError(
            f"no method timed in {results} takes these shapes; auto does, and `betabench run peers` times it"
        )
    click.echo(advice_text(bench, bench.machine.fingerprint == here.fingerprint, (a, b), size, found))


@main.command()
@_results
def export(results: Path) -> None:
    """Print one CSV row for each cell."""
    from betabench.analyse.benches import read_benches
    from betabench.render.export import export_csv

    click.echo(export_csv(read_benches(results, _warn)).encode(), nl=False)


@main.command("list")
def list_() -> None:
    """List the methods and the shipped experiments."""
    from betabench.render.listing import listing

    click.echo(listing())
