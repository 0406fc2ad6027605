"""The report's files, and its pages in a browser."""

import csv
import html
import io
import os
import re
import shutil
import zipfile
from pathlib import Path
from urllib.parse import unquote

import pytest
from hypothesis import given
from hypothesis import strategies as st
from playwright.sync_api import sync_playwright

from betabench.model.engines import VIEWS
from betabench.plan.experiment import load
from betabench.plan.files import shipped
from betabench.render.plots.style import look
from betabench.store.files import slug
from support import betabench, experiment_file, exported
from synthetic import by_method, write_run

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[2]
HOSTILE = "=../../<img src=x onerror=alert(1)> | $x^$ \\input{y} & 50% *b*"
MOST_WORDS = {"index": 350, "tables": 600, "cpus": 350, "claims": 600, "libraries": 350, "why": 300}
"""Outside its tables. A note that stands under several counts once."""
BROWSER = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)


def render(results, out):
    done = betabench("report", "--results", results, "--out", out)
    assert done.exit_code == 0, done.output
    return files_in(out)


def files_in(out):
    return {path.relative_to(out).as_posix(): path.read_bytes() for path in out.rglob("*") if path.is_file()}


def downloads(files):
    with zipfile.ZipFile(io.BytesIO(files["downloads.zip"])) as archive:
        return {name: archive.read(name).decode() for name in archive.namelist() if not name.endswith(".pdf")}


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
    assert any(name.startswith("tables/table08") for name in files.keys() - left.keys())


def test_names_stay_text_and_stay_inside_the_folder(site):
    folder, files = site
    assert {path.name for path in folder.iterdir()} == {"small.toml", "results", "out"}
    texts = downloads(files) | {name: content.decode() for name, content in files.items() if name != "downloads.zip"}
    for name, text in texts.items():
        assert not re.search(r"(?<!\\)<img src=x", text) or name.endswith(".csv"), name
        assert ".." not in name
    assert r"\textbackslash{}input\{y\} \& 50\%" in next(
        texts[name] for name in texts if re.fullmatch(r"own/.*small.*\.tex", name)
    )
    assert r"\| \$x^\$" in files["index.md"].decode()
    for name in (name for name in texts if name.endswith(".csv")):
        assert not any(cell.startswith("=") for row in csv.reader(io.StringIO(texts[name])) for cell in row), name
    assert {row["machine"] for row in exported(folder / "results")} == {"plain", "'" + HOSTILE}


KINDS_OF_RUN = {
    "quick": {"quick": True},
    "without R": {"with_r": False},
    "by pyperf alone": {"timer": "pyperf"},
    "emulated": {"machine": {"emulator": "QEMU"}},
}


@pytest.mark.parametrize("kind", KINDS_OF_RUN)
def test_any_run_gets_every_page_and_shows_only_what_it_measured(tmp_path, kind):
    write_run(tmp_path / "results", "mine", by_method(ba=50, r=2), ["table08"], **KINDS_OF_RUN[kind])
    files = render(tmp_path / "results", tmp_path / "out")
    assert {name.removesuffix(".html") for name in files if name.endswith(".html")} == MOST_WORDS.keys()
    assert ("tables/table08_r.csv" in downloads(files)) == (kind != "without R")
    assert b"<blockquote>" in files["tables.html"] or kind in ("without R", "by pyperf alone")
    assert not [name for name in files if name.endswith(".md") and re.search(rb"\b(nan|None)\b", files[name])]


@pytest.mark.parametrize("committed", [False, True])
def test_every_link_leads_somewhere_and_only_a_doi_leaves_the_report(site, committed):
    files = files_in(ROOT / "reports" / "published") if committed else site[1]
    assert "index.html" in files
    for name in (name for name in files if name.endswith(".html")):
        for target in re.findall(r'<(?:a|img|link|script)\b[^>]*?(?:href|src)="([^"]*)"', files[name].decode()):
            page, _, anchor = target.partition("#")
            assert target.startswith(("data:", "https://doi.org/")) or (page or name) in files, target
            assert not anchor or f'id="{unquote(anchor)}"'.encode() in files[page or name], target
    for name in (name for name in files if name.endswith(".md")):
        for target in re.findall(r"(?<!\\)\]\(([^)]*)\)", files[name].decode()):
            assert target.partition("#")[0] in ("", *files) or target.startswith("https://doi.org/"), target


def test_every_table_is_a_download_with_its_provenance_which_the_page_gives_once(site):
    page, archived = site[1]["tables.html"].decode(), downloads(site[1])
    found = re.findall(r'download="([^"]*)" href="data:[^,]*,([^"]*)"', page)
    assert len(found) == 3 * page.count("<table") > 0
    for name, content in found:
        assert unquote(html.unescape(content)) == archived[f"tables/{name}"]
        assert "seed 1, betabench 1" in archived[f"tables/{name}"]
    assert re.sub(r'"data:[^"]*"', "", page).count("seed 1, betabench 1") == 1


def test_a_table_has_the_papers_layout_in_each_view(site):
    for view in ("r", "python", "compiled"):
        rows = list(csv.DictReader(io.StringIO(downloads(site[1])[f"tables/table08_{view}.csv"])))
        assert len(rows) == 34
        first = {heading.removesuffix(" (milliseconds)"): text for heading, text in rows[0].items()}
        assert [first[key] for key in ("α", "β", "BA published", "SW1 † status")] == ["0.1", "0.1", "166.39", "n/a"]
        assert float(first["BA low"]) < float(first["BA"]) < float(first["BA high"])
        assert r"\toprule" in downloads(site[1])[f"tables/table08_{view}.tex"]


@given(st.text(), st.text())
def test_any_name_has_a_safe_spelling_of_its_own(first, second):
    assert re.fullmatch(r"[a-z0-9-]{1,67}", slug(first))
    assert (slug(first) == slug(second)) == (first == second)


def test_methods_in_one_line_plot_differ_in_colour():
    for path in shipped().values():
        experiment = load(path)
        if len(methods := experiment.methods) <= 12 and len(experiment.shapes) > 1:
            assert len({look(method)["color"] for method in methods}) == len(methods), path.name


@pytest.mark.parametrize("name", MOST_WORDS)
def test_each_committed_page_is_short(name):
    page = (ROOT / "reports" / "published" / f"{name}.html").read_text(encoding="utf-8")
    main = re.sub(
        r'(?s)<div class="scroll".*?</div>|<span class="downloads">.*?</span>', " ", page.partition("<main>")[2]
    )
    paragraphs = re.findall(r"(?s)<(?:p|li|figcaption)\b.*?</(?:p|li|figcaption)>", main.partition("</main>")[0])
    sentences = {each.strip() for text in paragraphs for each in re.sub(r"<[^>]*>", "", text).split(". ")}
    assert 50 < sum(len(each.split()) for each in sentences) <= MOST_WORDS[name]


def test_the_committed_report_is_small():
    files = files_in(ROOT / "reports" / "published")
    assert (len(files) < 100, sum(map(len, files.values())) < 5e6) == (True, True)


def test_a_view_that_equals_another_is_not_repeated(tmp_path):
    write_run(tmp_path / "results", "a", by_method(), ["table08", "table09"])
    names = downloads(render(tmp_path / "results", tmp_path / "out"))
    shown = {
        table: [view for view in VIEWS if f"tables/{table}_{view}.csv" in names] for table in ("table08", "table09")
    }
    assert shown == {"table08": ["r", "python", "compiled"], "table09": ["r", "compiled"]}


@pytest.mark.skipif(BROWSER is None, reason="Chromium is not installed")
def test_the_pages_in_chromium(site):
    as_root = hasattr(os, "geteuid") and os.geteuid() == 0
    with sync_playwright() as playwright:
        options = {"args": ["--disable-background-networking"], "chromium_sandbox": not as_root}
        browser = playwright.chromium.launch(executable_path=BROWSER, **options)
        page = browser.new_page()
        problems = []
        for event in ("pageerror", "dialog", "requestfailed"):
            page.on(event, lambda problem: problems.append(problem))
        page.on("request", lambda request: request.url.startswith(("file:", "data:")) or problems.append(request))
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
        tables = (site[0] / "out" / "tables.html").as_uri()
        plain = browser.new_page(java_script_enabled=False)
        plain.goto(tables)
        page.goto(tables)

        def visible(tab):
            return [view for view in VIEWS if tab.locator(f"#table08_{view}").is_visible()]

        assert (visible(plain), visible(page)) == (list(VIEWS), ["r"])
        page.goto(f"{tables}#table08_python")
        page.locator("#table08_python").wait_for()
        assert visible(page) == ["python"]
        page.locator(".switch label").last.click()
        assert visible(page) == ["compiled"]
        table = page.locator("#table08_compiled table")
        assert table.locator("td.best").count() == 34
        cells = table.locator("td:nth-child(3)")
        for descending in (False, True):
            table.get_by_role("button").nth(2).click()
            values = [float(text) for text in cells.evaluate_all("all => all.map(td => td.firstChild.data)")]
            assert values == sorted(values, reverse=descending)
        assert problems == []
