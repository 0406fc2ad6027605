"""A damaged or mixed-up run is named, is never read as good, and never beats an intact copy."""

import gzip
import json
import math
import os
import shutil
from pathlib import Path

import pytest

from betabench.store import consistency, runs
from betabench.store.files import read_json, write_json
from betabench.store.runs import find_runs
from support import betabench, experiment_file
from synthetic import by_method, write_run

RESULTS = Path(__file__).parents[2] / "results"
# Two runs without checksums, of the same cells on the same machine.
OLD, OTHER_OLD = (RESULTS / "amd-epyc-znver3" / f"2026-12-22T{name}" for name in ("233811-v2-5566", "234014-v3-4435"))


def read(results):
    warnings = []
    return find_runs(results, warnings.append), "\n".join(warnings)


def edit(path, change):
    change(stored := read_json(path))
    write_json(path, stored)


@pytest.fixture
def old(tmp_path):
    return shutil.copytree(OLD, tmp_path / "results" / "a" / OLD.name)


@pytest.fixture
def new(tmp_path):
    for name in ("results", "other"):
        write_run(tmp_path / name, "a", by_method(numpy=len(name)), [experiment_file(tmp_path)], code=name)
    return next(tmp_path.glob("results/*/*"))


def assert_skipped(run, name):
    found, warnings = read(run.parent)
    assert (found, str(run / name) in warnings) == ([], True), warnings


@pytest.mark.parametrize("name", ["run.json", "cells.json.gz", "timings.json.gz"])
def test_checksums_find_another_runs_file(tmp_path, new, name):
    shutil.copy(next(tmp_path.glob(f"other/*/*/{name}")), new)
    found, warnings = read(new.parent)
    assert (found, str(new) in warnings, name in warnings) == ([], True, True)


def test_a_file_that_the_run_did_not_write_is_named(new):
    shutil.copy(new / "timings.json.gz", new / "setup.json.gz")
    assert_skipped(new, "setup.json.gz")


@pytest.mark.parametrize("change", [{"seed": 7}, {"quick": True}, {"checksums": {}}, {"extra": 1}])
def test_an_edited_header_is_named(new, change):
    edit(new / "run.json", lambda stored: stored.update(change))
    assert_skipped(new, "run.json")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_files_that_were_saved_again_are_the_same_run(new, encoding):
    shutil.copytree(new, new.with_name("copy"))
    (before,), _ = read(new)
    text = json.dumps(read_json(new / "run.json"), indent=4, sort_keys=True).replace(": 0.0,", ": 0,")
    (new / "run.json").write_text(text, encoding=encoding, newline="\r\n")
    (new / "cells.json.gz").write_bytes(gzip.compress(gzip.decompress((new / "cells.json.gz").read_bytes()), 1))
    (after,), warnings = read(new.parent)
    assert (warnings, after.header, after.digest != before.digest) == ("", before.header, True)


@pytest.mark.parametrize("name", ["run.json", "timings.json.gz", "setup.json.gz"])
def test_another_runs_file_is_found_without_checksums(old, name):
    shutil.copy(OTHER_OLD / name, old)
    assert_skipped(old, name)


@pytest.mark.parametrize("name", ["run.json", "cells.json.gz", "timings.json.gz", "setup.json.gz"])
def test_a_deleted_file_is_named_and_the_intact_copy_is_used(old, name):
    (old / name).unlink()
    assert_skipped(old, name)
    shutil.copytree(OLD, old.parents[1] / "z" / OLD.name)
    (run,), warnings = read(old.parents[1])
    assert (run.digest, str(old / name) in warnings) == (read(OLD)[0][0].digest, True)


def test_a_setup_file_is_demanded_only_for_cells_that_had_a_setup():
    for folder in (RESULTS / "amd-epyc-znver3" / "2026-12-22T231129-native-4791", Path(__file__).with_name("format1")):
        (run,), _ = read(folder)
        demanding = {name for name in run.timings if consistency.has_setup(run.cells[name], run.records[name])}
        assert set() < demanding <= set(run.setup)


def set_time(value):
    return lambda stored: stored["benchmarks"][3]["runs"][0]["values"].__setitem__(0, value)


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("run.json", lambda stored: stored.pop("steadiness")),
        ("run.json", lambda stored: stored["steadiness"].update(reference_clock=0)),
        ("run.json", lambda stored: stored["steadiness"].update(balance=math.nan)),
        ("run.json", lambda stored: stored.update(format=0)),
        ("timings.json.gz", lambda stored: stored["metadata"].update(cpu_model_name="another")),
        ("cells.json.gz", lambda stored: next(iter(stored["cells"].values())).update(size=0)),
        *(("timings.json.gz", set_time(value)) for value in (math.nan, math.inf, 0, None)),
        ("setup.json.gz", set_time(math.nan)),
    ],
)
def test_an_impossible_value_is_named(old, name, change):
    edit(old / name, change)
    assert_skipped(old, name)


def test_copies_that_differ_are_both_named(old):
    copy = shutil.copytree(old, old.with_name("copy"))
    edit(copy / "timings.json.gz", set_time(1.0))
    found, warnings = read(old.parent)
    assert (len(found), f"{old} and {copy}" in warnings) == (1, True)


@pytest.mark.parametrize("level", [0, 1])
def test_a_folder_that_cannot_be_read_is_named(old, monkeypatch, level):
    closed, scandir = (old, old.parent)[level], os.scandir

    def refusing(path):  # permissions do not stop root
        if path == closed:
            raise PermissionError(13, "Permission denied")
        return scandir(path)

    monkeypatch.setattr(os, "scandir", refusing)
    assert read(old.parents[1]) == ([], f"{closed} cannot be read (Permission denied); any run in it is skipped")


@pytest.mark.parametrize(
    ("command", "machines"),
    [(["show"], "c"), (["show", "small"], "c"), (["recommend", 2, 5], "b"), (["compare", "a", "c"], "ac")],
)
def test_a_command_reads_only_the_runs_that_it_uses(tmp_path, monkeypatch, command, machines):
    small, more = (experiment_file(tmp_path, name, methods=["bb"]) for name in ("small", "more"))
    for name, experiments in {"a": [small], "b": [small, more], "c": [small]}.items():
        write_run(tmp_path, name, by_method(), experiments)
    seen, read_run = [], runs.read_run
    monkeypatch.setattr(runs, "read_run", lambda at, header: seen.append(at.parent.name) or read_run(at, header))
    assert (betabench(*command, "--results", tmp_path).exit_code, "".join(seen)) == (0, machines)


@pytest.mark.parametrize("command", [["show"], ["show", "small"], ["recommend", 2, 5]])
def test_a_damaged_choice_gives_way_to_the_next(tmp_path, command):
    for name in "bca":
        write_run(tmp_path, name, by_method(), [experiment_file(tmp_path, methods=["bb"])])
    (path := next(tmp_path.glob("a/*/timings.json.gz"))).unlink()
    done = betabench(*command, "--results", tmp_path)
    assert (done.exit_code, str(path) in done.stderr, " of a" in done.stdout) == (0, True, False)


def test_an_older_runs_experiments_are_found_without_reading_it():
    (stored,) = runs.stored_runs(OLD, pytest.fail)
    assert stored.experiments() == {layout.name: layout.own for layout in stored.read(pytest.fail).layouts}
