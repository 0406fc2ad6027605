"""The command line. Stages are imported inside the commands: workers import this module, and must stay light."""

import contextlib
import functools
import gc
import io
import math
import os
import shlex
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from betabench.errors import InputError, is_full_disk
from betabench.numerals import count_from

if TYPE_CHECKING:
    from betabench.analyse.benches import Bench
    from betabench.fleet.cluster import Cluster

_results = click.option(
    "--results",
    type=click.Path(file_okay=False, path_type=Path),
    default="results",
    show_default=True,
    help="The results folder.",
)
_methods = click.option(
    "--method", "methods", multiple=True, metavar="M", help="Only this method, or your file.py:function. Repeatable."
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


_baseline = click.option(
    "--baseline", metavar="M", help="The method that the others are compared with. [default: NumPy, where it ran]"
)


_scheduler = click.option(
    "--scheduler", metavar="ADDRESS", help="Use the Dask cluster at this address, and not this machine."
)


def _say(message: str | bytes, err: bool = False, nl: bool = True) -> None:
    """When the reader has gone, as after `| head`, the command goes on to its end and its true exit status."""
    try:
        click.echo(message, err=err, nl=nl)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), (sys.stderr if err else sys.stdout).fileno())


def _warn(message: str) -> None:
    _say(f"warning: {message}", err=True)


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
            message, status = "", 141
        except OSError as error:
            message, status = f"error: {error.strerror or error}{f': {error.filename}' if error.filename else ''}.", 2
            if ctx.invoked_subcommand == "run" and is_full_disk(error):
                message += kept
        _say(message, err=True)
        sys.exit(status)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="betabench")
def main() -> None:
    """Verify, time and compare beta random-variate generators.

    Exit status: 0 done, 1 a generator failed its check, a cell crashed, a host did not finish or
    --fail-if-slower tripped, 2 bad usage or input.
    """
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Windows would give a pipe or a file its old code page. A console may lack Greek letters.
            as_it_is = stream.isatty() or "PYTHONIOENCODING" in os.environ
            stream.reconfigure(encoding=None if as_it_is else "utf-8", errors="backslashreplace")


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
@_baseline
@_timeout
@_scheduler
@_results
def run(
    experiments: tuple[str, ...],
    quick: bool,
    machine: str | None,
    engine: str | None,
    cpu_target: str,
    methods: tuple[str, ...],
    baseline: str | None,
    timeout: float | None,
    scheduler: str | None,
    results: Path,
) -> None:
    """Measure experiments: shipped names, groups or TOML files. An interrupted run resumes."""
    from betabench.analyse.benches import bench_of
    from betabench.plan.plan import load_all
    from betabench.runner import command
    from betabench.store.runs import read_header, read_run
    from betabench.subjects.catalogue import subject

    if machine is not None and not (machine.strip() and machine.isprintable() and len(machine) <= 100):
        raise InputError("--machine takes 1 to 100 printable characters")
    names = tuple(subject(name).name for name in methods)
    request = command.Request(load_all(experiments), quick, engine, names, machine, cpu_target, timeout)
    plan = request.plan()
    timed = [cell.method for cell in (plan.live() if scheduler is None else plan.cells) if cell.measure == "time"]
    baseline = _checked_baseline(baseline, timed)
    if scheduler is None:
        runs: list[command.Finished | None] = [command.run(request, results, _say)]
    else:
        from betabench.fleet.measuring import run_everywhere

        with _cluster(scheduler) as cluster:
            runs = run_everywhere(cluster, request, results, _say) + [None] * len(cluster.refused)
    for folder, _ in filter(None, runs):
        _show(bench_of([read_run(folder, read_header(folder))]), baseline, results)
    sys.exit(0 if all(each and each.passed for each in runs) else 1)


@contextlib.contextmanager
def _cluster(address: str) -> Iterator["Cluster"]:
    from betabench.fleet.cluster import connected

    with connected(address) as cluster:
        for refusal in cluster.refusals():
            _warn(refusal)
        yield cluster


def _checked_baseline(given: str | None, timed: list[str]) -> str | None:
    from betabench.analyse.standings import same_method
    from betabench.subjects.catalogue import subject

    if given is None:
        return None
    name = given if given in timed else subject(given).name
    if not any(same_method(name, method) for method in timed):
        known = ", ".join(dict.fromkeys(timed)) or "none"
        raise InputError(f"the baseline {given!r} is not timed here; add it to the experiment, or take one of: {known}")
    return name


def _show(bench: "Bench", baseline: str | None, results: Path) -> None:
    from betabench.analyse.noise import run_warnings
    from betabench.render.standings import answer_tables
    from betabench.render.terminal import blocks_text

    if tables := answer_tables(bench, baseline):
        _say(f"\n{blocks_text(tables)}\n")
    for each in bench.runs:
        for warning in run_warnings(each) + ["this was a quick run; do not quote its figures"] * each.header.quick:
            _warn(warning)
        _say(f"This is run {each.name} of {bench.label}, in {results}.")
    option = "" if results == Path("results") else f" --results {shlex.quote(str(results))}"
    _say(f"`betabench report{option}` renders every table and plot, with index.html as the front page.")


@main.command()
@click.argument("experiments", nargs=-1, metavar="[EXPERIMENT]...")
@_baseline
@_results
def show(experiments: tuple[str, ...], baseline: str | None, results: Path) -> None:
    """Print again the table that ended the newest run, or the newest run of these experiments."""
    from betabench.analyse.selection import newest
    from betabench.measure.machine import describe_machine
    from betabench.store.runs import read_runs

    benches = newest(read_runs(results, _warn), experiments, describe_machine().fingerprint)
    series = [each for bench in benches for study in bench.studies.values() for each in study.series]
    timed = [each.column.method for each in series if any(result.timed for result in each.results)]
    for bench in benches:
        _show(bench, _checked_baseline(baseline, timed), results)


def _whole_size(context: click.Context, parameter: click.Parameter, text: str | None) -> int | None:
    if text is None:
        return None
    least, size = 100 if context.command.name == "verify" else 1, count_from(text)
    if not (least <= size <= 1e13 and size.is_integer()):
        raise click.BadParameter(f"it must be a whole number from {least} to 1e13")
    return int(size)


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
@click.option("--size", callback=_whole_size, metavar="N", help="Draws a pair, such as 1e9. [default: 1e6]")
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
@_scheduler
def verify(
    methods: tuple[str, ...],
    size: int | None,
    seed: int,
    extreme: bool,
    shapes: list[tuple[float, ...]],
    engine: str,
    timeout: float | None,
    scheduler: str | None,
) -> None:
    """Test that generators draw the right law: every method, unless some are named."""
    from betabench.verify import command

    check = functools.partial(command.verify, list(methods), shapes, extreme, size, seed, engine, timeout, _say)
    if scheduler is None:
        sys.exit(0 if check() else 1)
    from betabench.fleet.pool import ClusterPool

    with _cluster(scheduler) as cluster:
        passed = check(functools.partial(ClusterPool, cluster))
    sys.exit(0 if passed else 1)


@main.command()
@_results
@click.option(
    "--out", type=click.Path(file_okay=False, path_type=Path), default="reports", show_default=True, help="Where to."
)
def report(results: Path, out: Path) -> None:
    """Render the results as HTML and Markdown, with plots."""
    from betabench.analyse.edition import read_edition
    from betabench.render.reproduction import reproduction_lines
    from betabench.render.site import render_site

    gc.set_threshold(100_000)  # the results are millions of objects, and searching them for garbage is slow
    render_site(edition := read_edition(results, _warn), out)
    if edition.reproduction:
        _say("\n" + "\n".join(reproduction_lines(edition.reproduction)))
    _say(f"The report is {out / 'index.html'}")


def _percent(context: click.Context, parameter: click.Parameter, text: str | None) -> float | None:
    if text is not None and not 0 <= count_from(text.removesuffix("%")) < math.inf:
        raise click.BadParameter("it takes a percentage that is not negative, such as 3")
    return None if text is None else count_from(text.removesuffix("%"))


@main.command()
@click.argument("which", nargs=-1, required=True, metavar="WHICH WHICH...")
@click.option(
    "--fail-if-slower",
    "percent",
    callback=_percent,
    metavar="PERCENT",
    help="Exit with 1 if a later one is so much slower.",
)
@_results
def compare(which: tuple[str, ...], percent: float | None, results: Path) -> None:
    """Compare machines, or runs before and after a change, each with the first.

    WHICH is a machine, MACHINE@TARGET, a folder of results, or one run by the end of its name.
    """
    from betabench.analyse import changes
    from betabench.analyse.selection import pick
    from betabench.render.changes import change_blocks
    from betabench.render.machines import comparison_blocks
    from betabench.render.terminal import blocks_text
    from betabench.store.runs import find_runs

    runs = find_runs(results, _warn)
    first, *later = [pick(runs, name, _warn) for name in which]
    if not later:
        names = sorted({run.header.machine.name for run in runs})
        raise InputError(f"compare needs at least two machines or runs; the machines in {results} are {names}")
    if all(changes.one_machine(first, bench) for bench in later):
        _say(blocks_text(block for bench in later for block in change_blocks(first, bench)))
    else:
        _say(blocks_text(comparison_blocks([first, *later])))
    if percent is not None:
        found = [changes.changes(first, bench) for bench in later]
        if not all(found):
            raise InputError("--fail-if-slower has nothing to judge; run the same experiment before and after")
        reasons = [reason for methods in found for reason in changes.slowdowns(methods, percent)]
        _say(f"\nFAIL: {'; '.join(reasons)}." if reasons else f"\nNothing is clearly more than {percent:g}% slower.")
        sys.exit(1 if reasons else 0)


@main.command(context_settings={"ignore_unknown_options": True})  # so that a negative shape is named as one
@click.argument("a", type=float)
@click.argument("b", type=float)
@click.option("--size", default="10000", callback=_whole_size, metavar="N", show_default=True)
@_results
def recommend(a: float, b: float, size: int, results: Path) -> None:
    """Name the fastest verified method for N draws of Beta(A, B), set-up included."""
    from betabench.analyse.advice import advice
    from betabench.analyse.benches import benches_of
    from betabench.measure.machine import describe_machine
    from betabench.render.terminal import advice_text
    from betabench.store.runs import SHIPPED_RESULTS, find_runs

    if not (0 < a < math.inf and 0 < b < math.inf):
        raise InputError(f"the shapes must be positive and finite, not {a} and {b}")
    here = describe_machine()
    for folder in (results, SHIPPED_RESULTS):
        if found := advice(benches_of(find_runs(folder, _warn)), here, (a, b), size):
            bench, candidates = found
            is_here = bench.machine.fingerprint == here.fingerprint
            _say(advice_text(bench, is_here, folder is not results, (a, b), size, candidates))
            return
    raise InputError(f"no method timed in {results} takes these shapes; auto does, and `betabench run peers` times it")


@main.command()
@_results
def export(results: Path) -> None:
    """Print one CSV row for each cell."""
    from betabench.analyse.benches import read_benches
    from betabench.render.export import export_csv

    _say(export_csv(read_benches(results, _warn)).encode(), nl=False)


@main.command("list")
def list_() -> None:
    """List the methods and the shipped experiments."""
    from betabench.render.listing import listing

    _say(listing())
