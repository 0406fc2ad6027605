"""Where runs lie in a results folder, and what their folders are called."""

import os
import re
from collections.abc import Iterator
from pathlib import Path

from betabench.model.text import printable_line
from betabench.store.damage import Warn
from betabench.store.header import Header

RUN_FILES = ("run.json", "cells.json.gz", "timings.json.gz", "setup.json.gz", "pyperf.json.gz")
RUN_NAME = re.compile(r"(\d{4}-\d\d-\d\dT\d{6}-\w+(?:-quick)?)-[0-9a-f]{4}")
_MAX_DEPTH = 5


def name_stem(header: Header) -> str:
    """The name of the run's folder, without its id."""
    return f"{header.started[:19].replace(':', '')}-{header.cpu_target}{'-quick' if header.quick else ''}"


def run_folders(folder: Path, warn: Warn, depth: int = 0) -> Iterator[Path]:
    """At any likely depth, since a copy often lands a level too deep or too shallow."""
    try:
        with os.scandir(folder) as entries:
            is_folder = {entry.name: entry.is_dir() for entry in entries}
    except OSError as error:
        if depth or not isinstance(error, FileNotFoundError):
            warn(printable_line(f"{folder} cannot be read ({error.strerror}); any run in it is skipped"))
        return
    inner = sorted(name for name in is_folder if is_folder[name])
    if any(name in is_folder for name in RUN_FILES) or (RUN_NAME.fullmatch(folder.name) and not inner):
        yield folder
    if depth < _MAX_DEPTH:
        for name in inner:
            yield from run_folders(folder / name, warn, depth + 1)
