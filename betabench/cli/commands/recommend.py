"""`betabench recommend`."""

import math
from pathlib import Path

import click

from betabench.cli.options import results_option, whole_size
from betabench.cli.output import say, warn
from betabench.model.errors import InputError


@click.command("recommend", context_settings={"ignore_unknown_options": True})  # a negative shape is named as one
@click.argument("a", type=float)
@click.argument("b", type=float)
@click.option("--size", default="10000", callback=whole_size, metavar="N", show_default=True)
@results_option
def command(a: float, b: float, size: int, results: Path) -> None:
    """Name the fastest verified method for N draws of Beta(A, B), set-up included."""
    from betabench.analyse.advice import advice
    from betabench.machine.fingerprint import describe_machine
    from betabench.render.terminal.text import advice_text
    from betabench.store.runs import SHIPPED_RESULTS, stored_runs

    if not (0 < a < math.inf and 0 < b < math.inf):
        raise InputError(f"the shapes must be positive and finite, not {a} and {b}")
    here = describe_machine()
    for folder in (results, SHIPPED_RESULTS):
        if found := advice(stored_runs(folder, warn), here, (a, b), size, warn):
            bench, candidates = found
            is_here = bench.machine.fingerprint == here.fingerprint
            say(advice_text(bench, is_here, folder is not results, (a, b), size, candidates))
            return
    raise InputError(f"no method timed in {results} takes these shapes; auto does, and `betabench run peers` times it")
