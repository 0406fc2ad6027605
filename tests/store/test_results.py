"""Every folder in results/ is one whole run in its right place, so that a contributed machine is checked."""

import shutil
from collections import defaultdict
from pathlib import Path

import pytest

from betabench.store.files import slug
from betabench.store.folders import RUN_FILES, RUN_NAME, name_stem
from betabench.store.published import LIST
from betabench.store.runs import stored_runs
from support import experiment_file
from synthetic import by_method, edit_header, write_run

RESULTS = Path(__file__).parents[2] / "results"
LAST_WITHOUT_CHECKSUMS = "2026-12-24T08:18"
IGNORED = (".lock", ".fleet-*", ".DS_Store")


def faults(results):
    found, expected, hardware = [], {results / LIST}, defaultdict(set)
    for run in stored_runs(results, found.append):
        run.read(found.append)
        hardware[run.header.machine.name].add(run.header.machine.fingerprint)
        if len(run.copies) > 1:
            found.append(f"one run is there twice: {', '.join(map(str, run.copies))}")
        for folder, header in run.copies.items():
            expected |= {folder.parent, folder, *(folder / name for name in RUN_FILES)}
            home, named = results / slug(header.machine.name), RUN_NAME.fullmatch(folder.name)
            if folder.parent != home or not named or named[1] != name_stem(header):
                found.append(f"{folder} is misnamed; it was written as {home / name_stem(header)}-<id>")
            if not header.checksums and header.started > LAST_WITHOUT_CHECKSUMS:
                found.append(f"{folder} has no checksums; measure again with the present release")
    found += [f"different machines are called {name}" for name in hardware if len(hardware[name]) > 1]
    for path in sorted(set(results.rglob("*")) - expected):
        if not any(map(path.match, IGNORED)):
            found.append(f"{path} is no part of a finished run")
    listed = (results / LIST).read_text().split() if (results / LIST).exists() else []
    return found + [f"{name} is in {LIST}, but is missing" for name in listed if results / name not in expected]


def test_the_projects_results():
    assert faults(RESULTS) == []


MISHAPS = {
    "is no part": lambda run: (run / "notes.txt").touch(),
    "empty is no part": lambda run: (run.parents[1] / "empty").mkdir(),
    "unfinished": lambda run: edit_header(run / "run.json", finished=None),
    "misnamed": lambda run: run.rename(run.with_name("mine")),
    "is misnamed": lambda run: run.parent.rename(run.parent.with_name("b")),
    "twice": lambda run: shutil.copytree(run, run.with_name("copy")),
    "damaged": lambda run: (run / "timings.json.gz").unlink(),
    "is missing": lambda run: (run.parents[1] / LIST).write_text("a/gone\n"),
}


@pytest.mark.parametrize("words", MISHAPS)
def test_a_bad_contribution_is_found(tmp_path, words):
    write_run(results := tmp_path / "results", "a", by_method(), [experiment_file(tmp_path)])
    assert faults(results) == []
    MISHAPS[words](next(results.glob("*/*")))
    assert words in "\n".join(faults(results)).replace(str(tmp_path), "")
