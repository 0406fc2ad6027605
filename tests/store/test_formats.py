"""Results and experiment files of earlier releases still open, whole."""

import csv
import shutil
from pathlib import Path

from support import betabench, exported
from synthetic import by_method, write_run

FORMAT_1 = Path(__file__).with_name("format1")


def test_format_1_opens_with_the_figures_that_its_own_release_exported(tmp_path):
    with (FORMAT_1 / "export.csv").open(encoding="utf-8", newline="") as file:
        before = list(csv.DictReader(file))
    now = exported(FORMAT_1 / "results")
    assert [dict(list(row.items())[: len(before[0])]) for row in now] == before
    assert betabench("report", "--results", FORMAT_1 / "results", "--out", tmp_path).exit_code == 0


def test_comparing_across_formats_is_flagged(tmp_path):
    results = shutil.copytree(FORMAT_1 / "results", tmp_path / "results")
    write_run(results, "new", by_method(), [FORMAT_1 / "times.toml"])
    shown = betabench("compare", "amd-epyc-znver3", "new", "--results", results).output
    assert "protocol 2 against 1" in shown
