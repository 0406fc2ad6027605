"""`betabench verify`."""

import functools
import math
import sys

import click

from betabench.cli.options import method_option, scheduler_option, timeout_option, whole_size
from betabench.cli.output import connected_cluster, say
from betabench.model.engines import VIEWS


def _shape_lists(context: click.Context, parameter: click.Parameter, given: tuple[str, ...]) -> list[tuple[float, ...]]:
    try:
        lists = [tuple(map(float, text.split(","))) for text in given]
    except ValueError:
        lists = [()]
    if not all(2 <= len(shapes) <= 50 and all(0 < shape < math.inf for shape in shapes) for shapes in lists):
        raise click.BadParameter("it takes positive, finite numbers with commas between, such as 2,5")
    return lists


@click.command("verify")
@method_option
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
@timeout_option
@scheduler_option
def command(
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
    from betabench.verify.command import verify

    check = functools.partial(verify, list(methods), shapes, extreme, size, seed, engine, timeout, say)
    if scheduler is None:
        sys.exit(0 if check() else 1)
    from betabench.fleet.pool import ClusterPool

    with connected_cluster(scheduler) as cluster:
        passed = check(functools.partial(ClusterPool, cluster))
    sys.exit(0 if passed else 1)
