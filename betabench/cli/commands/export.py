"""`betabench export`."""

from pathlib import Path

import click

from betabench.cli.options import results_option
from betabench.cli.output import say, warn


@click.command("export")
@results_option
def command(results: Path) -> None:
    """Print one CSV row for each cell."""
    from betabench.analyse.tables import tables_of
    from betabench.render.formats.export import export_csv
    from betabench.store.runs import read_runs

    say(export_csv(tables_of(read_runs(results, warn)).cells).encode(), nl=False)
