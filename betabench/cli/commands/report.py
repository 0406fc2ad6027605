"""`betabench report`."""

import gc
from pathlib import Path

import click

from betabench.cli.options import results_option
from betabench.cli.output import say, warn


@click.command("report")
@results_option
@click.option(
    "--out", type=click.Path(file_okay=False, path_type=Path), default="reports", show_default=True, help="Where to."
)
def command(results: Path, out: Path) -> None:
    """Render the results as HTML and Markdown, with plots."""
    from betabench.render.report import read_report
    from betabench.render.site import render_site
    from betabench.render.terminal.study import agreement_text

    gc.set_threshold(100_000)  # the results are millions of objects, and searching them for garbage is slow
    report = read_report(results, warn)
    render_site(report, out)
    if agreement := agreement_text(report):
        say(agreement)
    say(f"The report is {out / 'index.html'}")
