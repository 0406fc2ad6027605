"""Saying things to the user."""

import os
import sys

import click


def say(message: str | bytes, err: bool = False, nl: bool = True) -> None:
    """When the reader has gone, as after `| head`, the command goes on to its end and its true exit status."""
    try:
        click.echo(message, err=err, nl=nl)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), (sys.stderr if err else sys.stdout).fileno())


def warn(message: str) -> None:
    say(f"warning: {message}", err=True)
