"""`betabench export`."""

from pathlib import Path

import click

from betabench.cli.options import results_option
from betabench.cli.output import say, warn


@click.command("export")
@results_option
def command(results: Path) -> None:
    """Print one CSV row for each cell."""
    from betabench.analyse.benches import read_benches
    from betabench.render.formats.export import export_csv

    say(export_csv(read_benches(results, warn)).encode(), nl=False)
