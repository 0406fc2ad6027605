"""Saying things to the user."""

import contextlib
import os
import sys
from collections.abc import Iterator
from typing import TYPE_CHECKING

import click

if TYPE_CHECKING:
    from betabench.fleet.cluster import Cluster


def say(message: str | bytes, err: bool = False, nl: bool = True) -> None:
    """When the reader has gone, as after `| head`, the command goes on to its end and its true exit status."""
    try:
        click.echo(message, err=err, nl=nl)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), (sys.stderr if err else sys.stdout).fileno())


def warn(message: str) -> None:
    say(f"warning: {message}", err=True)


@contextlib.contextmanager
def connected_cluster(address: str) -> Iterator["Cluster"]:
    from betabench.fleet.cluster import connected

    with connected(address) as cluster:
        for refusal in cluster.refusals():
            warn(refusal)
        yield cluster
