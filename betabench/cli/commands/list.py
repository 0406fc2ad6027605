"""`betabench list`."""

import click

from betabench.cli.output import say


@click.command("list")
def command() -> None:
    """List the methods and the shipped experiments."""
    from betabench.render.terminal.listing import listing

    say(listing())
