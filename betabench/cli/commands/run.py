"""`betabench run`."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING

import click

from betabench.cli.commands.show import checked_baseline, point_to_report, show_run
from betabench.cli.options import baseline_option, method_option, results_option, scheduler_option, timeout_option
from betabench.cli.output import say, warn
from betabench.model.engines import ENGINES
from betabench.model.errors import InputError

if TYPE_CHECKING:
    from betabench.store.header import TimerChoice


@click.command("run")
@click.argument("experiments", nargs=-1, metavar="[EXPERIMENT]...")
@click.option("--quick", is_flag=True, help="Every measurement, with fewer draws and workers.")
@click.option("--machine", metavar="NAME", help="This machine's label; by default from its CPU.")
@click.option(
    "--engine",
    type=click.Choice(list(ENGINES), case_sensitive=False),
    help="Time the methods coded from their steps on this engine only; 'library' leaves them out.",
)
@click.option(
    "--cpu-target",
    default="native",
    metavar="T",
    help="Compile for baseline, v2, v3 or v4 (x86-64), or generic (aarch64).",
)
@click.option(
    "--timer",
    type=click.Choice(["both", "pyperf", "quiet"], case_sensitive=False),
    default="both",
    show_default=True,
    help="pyperf times whole samples; quiet finds the time when nothing disturbs the machine.",
)
@method_option
@click.option(
    "--with",
    "beside",
    multiple=True,
    metavar="M",
    help="Add this method, or your file.R:function, as a column beside the experiment's own. Repeatable.",
)
@baseline_option
@timeout_option
@scheduler_option
@results_option
def command(
    experiments: tuple[str, ...],
    quick: bool,
    machine: str | None,
    engine: str | None,
    cpu_target: str,
    timer: "TimerChoice",
    methods: tuple[str, ...],
    beside: tuple[str, ...],
    baseline: str | None,
    timeout: float | None,
    scheduler: str | None,
    results: Path,
) -> None:
    """Measure experiments: shipped names, groups or TOML files. An interrupted run resumes."""
    from betabench.plan.plan import load_all
    from betabench.runner import command as runner
    from betabench.store.runs import read_header, read_run
    from betabench.subjects.catalogue import spelling

    if machine is not None and not (machine.strip() and machine.isprintable() and len(machine) <= 100):
        raise InputError("--machine takes 1 to 100 printable characters")
    names = tuple(spelling(name) for name in methods)
    loaded = load_all(experiments, [spelling(name) for name in beside])
    request = runner.Request(loaded, quick, engine, names, machine, cpu_target, timeout, timer)
    plan = request.plan()
    for warning in plan.warnings:
        warn(warning)
    timed = [cell.method for cell in (plan.live() if scheduler is None else plan.cells) if cell.measure == "time"]
    baselines = checked_baseline(baseline, timed)
    if scheduler is None:
        runs: list[runner.Finished | None] = [runner.run(request, results, say)]
    else:
        from betabench.fleet.cluster import connected
        from betabench.fleet.measuring import run_everywhere

        with connected(scheduler, warn) as cluster:
            runs = run_everywhere(cluster, request, results, say) + [None] * len(cluster.refused)
    for folder, _ in filter(None, runs):
        run = read_run(folder, read_header(folder))
        show_run(run, [layout.name for layout in run.layouts], experiments, baselines, results)
    if any(runs):
        point_to_report(results)
    sys.exit(0 if all(each and each.passed for each in runs) else 1)
