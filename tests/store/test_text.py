"""Users' text is shown as text, wherever it came in."""

import json
import re
import shutil
import zipfile
from pathlib import Path

import pytest

from betabench.model.errors import InputError, describe
from betabench.plan.experiment import load
from betabench.render.formats.plain import markdown_text
from betabench.store.files import read_json, write_json
from support import betabench, experiment_file, exported
from synthetic import by_method, write_run

RAW, SHOWN = "caf\udce9\x1b[2J\x9b\u202e\0é", r"caf\xe9\x1b[2J\x9b\u202e\x00é"
CODES = re.compile("[\0\x1b\x9b\u202e]")


def test_an_exception():
    assert describe(ValueError(RAW)) == f"ValueError: {SHOWN}"
    assert str(InputError(RAW)) == SHOWN


def test_an_experiment_file(tmp_path):
    path = experiment_file(tmp_path)
    path.write_text(path.read_text() + 'title = "a\\u001b[2J"')
    assert load(path).title == r"a\x1b[2J"


def test_a_run_can_be_written_with_any_name(tmp_path):
    write_run(tmp_path, "a", by_method(), [experiment_file(tmp_path)], machine={"name": RAW})
    assert [row["machine"] for row in exported(tmp_path)] == [SHOWN]


def test_text_that_an_older_run_has_stored(tmp_path):
    results = shutil.copytree(Path(__file__).with_name("format1") / "results", tmp_path / "results")
    (run,) = results.glob("*/*")
    header, stored = read_json(run / "run.json"), read_json(run / "cells.json.gz")
    header["machine"]["name"] = RAW
    for layout in stored["experiments"]:
        layout.update(title=RAW, note=f"- 1. {RAW}")
    next(cell for cell in stored["cells"].values() if cell["status"] != "ok").update(status="crashed", note=RAW)
    write_json(run / "run.json", header)
    write_json(run / "cells.json.gz", stored)
    for path in run.glob("*.gz"):
        write_json(path, json.loads(json.dumps(read_json(path)).replace("numpy", f"{json.dumps(RAW)[1:-1]}:f")))

    rows = exported(results)
    assert all(any(row[key].startswith(SHOWN) for row in rows) for key in ("machine", "method", "note"))
    shown = betabench("show", "--results", results).output
    site = tmp_path / "site"
    assert betabench("report", "--results", results, "--out", site).exit_code == 0
    pages = [path.read_text("utf-8") for pattern in ("*.html", "*.md") for path in site.rglob(pattern)]
    for path in site.rglob("*.zip"):
        with zipfile.ZipFile(path) as archive:
            pages += [archive.read(name).decode() for name in archive.namelist() if not name.endswith(".pdf")]
    assert SHOWN in shown
    assert any(SHOWN in page for page in pages)
    assert not any(CODES.search(text) or "\n- 1." in text for text in [shown, *pages])


@pytest.mark.parametrize(
    ("text", "written"),
    [("- 1. x", r"\- 1. x"), ("+ x", r"\+ x"), ("12) x", r"12\) x"), ("1. x", r"1\. x"), ("---", r"\---")]
    + [(text, text) for text in ("-0.5", "1.5 ns", "a - b")],
)
def test_markdown_makes_no_list_or_rule(text, written):
    assert markdown_text(text) == written
