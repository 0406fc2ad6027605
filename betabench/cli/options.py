"""The options that several commands share."""

import math
from pathlib import Path

import click

from betabench.model.numerals import count_from

results_option = click.option(
    "--results",
    type=click.Path(file_okay=False, path_type=Path),
    default="results",
    show_default=True,
    help="The results folder.",
)
method_option = click.option(
    "--method", "methods", multiple=True, metavar="M", help="Only this method, or your file.py:function. Repeatable."
)


def _seconds(context: click.Context, parameter: click.Parameter, seconds: float | None) -> float | None:
    if seconds is not None and not 0 < seconds < math.inf:
        raise click.BadParameter("it must be a positive number of seconds")
    return seconds


timeout_option = click.option(
    "--timeout",
    type=float,
    callback=_seconds,
    metavar="SECONDS",
    help="How long a generator may work without an answer. [default: 15 for your own, 120 for ours]",
)
baseline_option = click.option(
    "--baseline", metavar="M", help="The method that the others are compared with. [default: NumPy, where it ran]"
)
scheduler_option = click.option(
    "--scheduler", metavar="ADDRESS", help="Use the Dask cluster at this address, and not this machine."
)


def whole_size(context: click.Context, parameter: click.Parameter, text: str | None) -> int | None:
    if text is None:
        return None
    least, size = 100 if context.command.name == "verify" else 1, count_from(text)
    if not (least <= size <= 1e13 and size.is_integer()):
        raise click.BadParameter(f"it must be a whole number from {least} to 1e13")
    return int(size)
