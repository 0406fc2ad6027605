"""`betabench recommend`."""

import gc
import math
from pathlib import Path

import click

from betabench.cli.options import results_option, whole_size
from betabench.cli.output import say, warn
from betabench.model.engines import PYTHON, R
from betabench.model.errors import InputError


@click.command("recommend", context_settings={"ignore_unknown_options": True})  # a negative shape is named as one
@click.argument("a", type=float)
@click.argument("b", type=float)
@click.option("--size", default="10000", callback=whole_size, metavar="N", show_default=True)
@results_option
def command(a: float, b: float, size: int, results: Path) -> None:
    """Name the fastest verified method for N draws of Beta(A, B), set-up included, in Python and in R."""
    from betabench.analyse.advice import candidates, machines_by_likeness, verified_cells
    from betabench.machine.fingerprint import describe_machine
    from betabench.render.terminal.advice import advice_text, no_advice_for_r
    from betabench.store.newest import current_runs
    from betabench.store.runs import SHIPPED_RESULTS, stored_runs

    if not (0 < a < math.inf and 0 < b < math.inf):
        raise InputError(f"the shapes must be positive and finite, not {a} and {b}")
    gc.set_threshold(100_000)  # the results are many objects, and searching them for garbage is slow
    here, answers = describe_machine(), dict[str, str]()
    for folder in (results, SHIPPED_RESULTS):
        for name, stored in machines_by_likeness(stored_runs(folder, warn), here):
            runs = current_runs(stored, warn)
            for language in {PYTHON, R} - answers.keys():
                if (table := candidates(verified_cells(name, runs, (a, b), language), (a, b), size)).empty:
                    continue
                machine = runs[0].header.machine
                source = {"shipped": folder is not results, "is_here": machine.fingerprint == here.fingerprint}
                answers[language] = advice_text(
                    table, (a, b), language, size, label=name.label, cpu=machine.cpu, **source
                )
            if PYTHON in answers:  # reading further machines for R alone would be slow
                say(f"{answers[PYTHON]}\n\n{answers.get(R) or no_advice_for_r(name.label)}")
                return
    if R in answers:
        say(answers[R])
        return
    raise InputError(f"no method timed in {results} takes these shapes; auto does, and `betabench run peers` times it")
