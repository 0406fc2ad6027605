"""The command line."""

import importlib
import io
import os
import pkgutil
import sys
from typing import Any

import click

from betabench import library_mismatch
from betabench.cli import commands
from betabench.cli.output import say
from betabench.model.errors import InputError, is_full_disk


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        kept = " Finished measurements are kept; the same command resumes."
        try:
            return super().invoke(ctx)
        except InputError as error:
            message, status = f"error: {error}", 2
        except KeyboardInterrupt:
            message, status = "Interrupted." + (kept if ctx.invoked_subcommand == "run" else ""), 130
        except BrokenPipeError:
            message, status = "", 141
        except OSError as error:
            message, status = f"error: {error.strerror or error}{f': {error.filename}' if error.filename else ''}.", 2
            if ctx.invoked_subcommand == "run" and is_full_disk(error):
                message += kept
        say(message, err=True)
        sys.exit(status)


def _load_commands() -> list[click.Command]:
    if mismatch := library_mismatch():  # first, since with another betadraw the imports may fail
        click.echo(f"error: {mismatch}", err=True)
        sys.exit(2)
    return [
        importlib.import_module(f"{commands.__name__}.{found.name}").command
        for found in pkgutil.iter_modules(commands.__path__)
    ]


@click.group(cls=_Commands, commands=_load_commands(), context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="betabench")
def main() -> None:
    """Verify, time and compare beta random-variate generators.

    Exit status: 0 done, 1 a generator failed its check, a cell crashed, a host did not finish or
    --fail-if-slower tripped, 2 bad usage or input, 3 a check or a gate could not decide.
    """
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Windows would give a pipe or a file its old code page. A console may lack Greek letters.
            as_it_is = stream.isatty() or "PYTHONIOENCODING" in os.environ
            stream.reconfigure(encoding=None if as_it_is else "utf-8", errors="backslashreplace")
