"""Which runs the project has published. Every other run is the reader's own."""

from pathlib import Path

from betabench.store.damage import Warn
from betabench.store.runs import SHIPPED_RESULTS, Run, find_runs

LIST = "published.txt"
"""In a results folder, it names a run's folder on each line. `make publish` writes it."""


def _names(results: Path) -> set[str]:
    path = results / LIST
    text = path.read_text(encoding="utf-8-sig", errors="replace") if path.is_file() else ""
    return {line.rpartition("/")[2] for line in text.split()}


def split_published(runs: list[Run], results: Path) -> tuple[list[Run], list[Run]]:
    """The reader's runs, and the published ones."""
    names = _names(results) | _names(SHIPPED_RESULTS)
    return [run for run in runs if run.name not in names], [run for run in runs if run.name in names]


def shipped_published(warn: Warn) -> list[Run]:
    """The published runs that came with this installation."""
    folders = (path for name in sorted(_names(SHIPPED_RESULTS)) for path in SHIPPED_RESULTS.glob(f"*/{name}"))
    return [run for folder in folders for run in find_runs(folder, warn)]
