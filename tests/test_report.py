"""The report's files, and its pages in a browser."""

import csv
import io
import os
import re
import shutil
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from playwright.sync_api import sync_playwright

from betabench.analyse.benches import read_benches
from betabench.plan.experiment import load
from betabench.plan.files import shipped
from betabench.render.formats import latex_text
from betabench.render.style import look
from betabench.store.files import slug
from support import betabench, experiment_file, exported
from synthetic import by_method, write_run

HOSTILE = "=../../<img src=x onerror=alert(1)> | $x^$ \\input{y} & 50% *b*"
BROWSER = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)


def render(results, out):
    done = betabench("report", "--results", results, "--out", out)
    assert done.exit_code == 0, done.output
    return {path.relative_to(out).as_posix(): path.read_bytes() for path in out.rglob("*") if path.is_file()}


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    mine = experiment_file(folder, methods=["ba", "bb"], shapes=[[2, 5], [2, 10]])
    mine.write_text(mine.read_text() + f"title = '{HOSTILE}'\n")
    write_run(folder / "results", "plain", by_method(ba=50), [mine])
    write_run(
        folder / "results",
        HOSTILE,
        lambda cell: 40 * len(cell.method) * cell.shapes[1] ** 0.1,
        ["table08", "peers-varying", mine],
    )
    return folder, render(folder / "results", folder / "out")


def test_the_same_results_render_the_same_bytes_and_stale_files_go(site, tmp_path):
    folder, files = site
    results, out = shutil.copytree(folder / "results", tmp_path / "results"), tmp_path / "out"
    assert render(results, out) == files
    (out / "mine.txt").write_text("not the report's")
    shutil.rmtree(results / slug(HOSTILE))
    left = render(results, out)
    assert "mine.txt" in left
    assert not any("table08" in name for name in left)


def test_names_stay_text_and_stay_inside_the_folder(site):
    folder, files = site
    assert {path.name for path in folder.iterdir()} == {"small.toml", "results", "out"}
    for name, content in files.items():
        assert not re.search(r"(?<!\\)<img src=x", content.decode()) or name.endswith(".csv"), name
    assert r"\textbackslash{}input\{y\} \& 50\%" in files["experiment_small/small_compiled.tex"].decode()
    assert r"\| \$x^\$" in files["index.md"].decode()
    assert not any(
        cell.startswith("=") for row in csv.reader(io.StringIO(files["machines/machines.csv"].decode())) for cell in row
    )
    assert {row["machine"] for row in exported(folder / "results")} == {"plain", "'" + HOSTILE}


def test_every_link_leads_somewhere_and_none_leaves_the_report(site):
    files = site[1]
    for name in (name for name in files if name.endswith(".html")):
        for target in re.findall(r'<(?:a|img|link|script)\b[^>]*?(?:href|src)="([^"]*)"', files[name].decode()):
            page, _, anchor = target.partition("#")
            assert target == "data:," or (page or name) in files, target
            assert not anchor or f'id="{anchor}"'.encode() in files[page or name], target


def test_a_table_has_the_papers_layout_in_both_views(site):
    for view in ("python", "compiled"):
        rows = list(csv.DictReader(io.StringIO(site[1][f"index/table08_{view}.csv"].decode())))
        assert len(rows) == 34
        assert [rows[0][key] for key in ("α", "β", "BA published", "SW1 †")] == ["0.1", "0.1", "166.39", "n/a"]
        assert float(rows[0]["BA low"]) < float(rows[0]["BA"]) < float(rows[0]["BA high"])
        assert r"\toprule" in site[1][f"index/table08_{view}.tex"].decode()


@given(st.text(), st.text())
def test_any_name_has_a_safe_spelling_of_its_own(first, second):
    assert re.fullmatch(r"[a-z0-9-]{1,67}", slug(first))
    assert (slug(first) == slug(second)) == (first == second)
    assert not re.search(r"(?<!\\)[&%#_]", latex_text(first))


def test_methods_in_one_line_plot_differ_in_colour():
    for path in shipped().values():
        if len(methods := load(path).methods) <= 12:
            assert len({look(method)["color"] for method in methods}) == len(methods), path.name


def test_the_committed_results_open_whole():
    (first, *_) = read_benches(Path(__file__).parents[1] / "results", pytest.fail)
    assert {f"table{number:02}" for number in range(1, 11)} <= first.studies.keys()


@pytest.mark.skipif(BROWSER is None, reason="Chromium is not installed")
def test_the_pages_in_chromium(site):
    as_root = hasattr(os, "geteuid") and os.geteuid() == 0
    with sync_playwright() as playwright:
        options = {"args": ["--disable-background-networking"], "chromium_sandbox": not as_root}
        page = playwright.chromium.launch(executable_path=BROWSER, **options).new_page()
        problems = []
        for event in ("pageerror", "dialog", "requestfailed"):
            page.on(event, lambda problem: problems.append(problem))
        page.on("request", lambda request: request.url.startswith("file:") or problems.append(request))
        page.set_viewport_size({"width": 375, "height": 700})
        for path in (site[0] / "out").glob("*.html"):
            page.goto(path.as_uri())
            assert page.evaluate("document.documentElement.scrollWidth") <= 375, path.name
            keys = page.locator("table:not(.prose) th.key:first-child").evaluate_all(
                "all => all.map(th => th.offsetWidth)"
            )
            assert max(keys, default=0) < 220, path.name  # a sticky column leaves room for the figures
            assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
        page.set_viewport_size({"width": 1280, "height": 800})
        page.goto((site[0] / "out" / "index.html").as_uri())
        assert HOSTILE in page.inner_text("h1")
        boxes = [answer.bounding_box() for answer in page.locator(".answers section").all()]
        assert [box["y"] + box["height"] < 800 for box in boxes] == [True] * 3
        table = page.locator("#table08 table").first
        assert table.locator("td.best").count() == 34
        for descending in (False, True):
            table.get_by_role("button").nth(2).click()
            values = [float(text) for text in table.locator("td:nth-child(3) span").all_inner_texts()]
            assert values == sorted(values, reverse=descending)
        assert problems == []
