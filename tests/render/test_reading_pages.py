"""What a reader meets on a page: its words, and its tabs, sorting and sticky headings in a browser."""

import os
import re
import shutil
from dataclasses import replace

import pytest
from playwright.sync_api import sync_playwright

from betabench.analyse.tables import tables_of
from betabench.model.engines import VIEWS
from betabench.render.document import Entry, Figure, table_of
from betabench.render.experiments.blocks import ExperimentBlocks
from betabench.render.page import Content, page_files
from betabench.render.pages.tables import PAGE
from betabench.render.report import Report
from betabench.render.terminal.listing import listing
from betabench.store.runs import read_runs
from synthetic import by_method, write_run

pytestmark = pytest.mark.slow

BROWSER = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
PHONE, DESKTOP = {"width": 390, "height": 700}, {"width": 1200, "height": 700}
SVG = b'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 700 400"></svg>'


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    folder = tmp_path_factory.mktemp("results")
    write_run(folder, "a", by_method(ba=20), ["table06", "table07", "table08"])
    tables = tables_of(read_runs(folder, pytest.fail))
    headings = tables.cells["heading"].replace({"BA": "Cheng", "SW1": "Switch", "SW2": "Switch"})
    cells = tables.cells.assign(heading=headings, setup=tables.cells["value"], setup_low=0.0, setup_high=1.0)
    tables = replace(tables, cells=cells)
    return Report("a", tables, tables, None)


@pytest.fixture(scope="module")
def files(report):
    """The page of tables, with blank plots, which are quick to make."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("betabench.render.plots.lines.against_shape", lambda cells, label: SVG)
        return page_files(PAGE, PAGE.content(report), report, [PAGE])


@pytest.fixture(scope="module")
def browser():
    if BROWSER is None:
        pytest.skip("Chromium is not installed")
    as_root = hasattr(os, "geteuid") and os.geteuid() == 0
    with sync_playwright() as playwright:
        options = {"args": ["--disable-background-networking"], "chromium_sandbox": not as_root}
        yield playwright.chromium.launch(executable_path=BROWSER, **options)


@pytest.fixture
def visit(browser, tmp_path):
    page = browser.new_page()
    page.set_default_timeout(10_000)

    def opened(files, screen):
        for name in (name for name in files if name.endswith((".html", ".svg"))):
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_bytes(files[name])
        page.set_viewport_size(screen)
        page.goto((tmp_path / "tables.html").as_uri())
        return page

    yield opened
    page.close()


def showing(report, block):
    """The files of a page that has only this block."""
    names = table_of("names", "", ["name", "meaning"], [["a", "b"]])
    fields = {"sections": [(report.here.experiments["layout"][0], [block])], "names": names}
    fields |= {"downloads": [], "timers": set(), "has_r": True, "paper_times": set()}
    return page_files(PAGE, Content(report.here.runs, fields), report, [PAGE])


def choose(page, view):
    """Click as a reader does. Playwright's own click would first scroll the page."""
    box = page.locator(f".switch label:has([value={view}])").bounding_box()
    page.mouse.click(box["x"] + 10, box["y"] + 10)


def marked_and_shown(page):
    shown = [view for view in VIEWS if page.locator(f"#table07_{view}").is_visible()]
    return [page.locator(".switch :checked").input_value(), *shown]


def scroll_to(page, selector, top):
    page.locator(selector).evaluate("(each, top) => scrollBy(0, each.getBoundingClientRect().top - top)", top)
    page.evaluate("new Promise(requestAnimationFrame)")


def test_the_address_holds_the_language_and_back_agrees(visit, files, tmp_path):
    page = visit(files, DESKTOP)
    choose(page, "compiled")
    assert page.evaluate("location.search") == "?language=compiled"  # page.url may lag behind
    (tmp_path / "other.html").write_text("another page")
    page.goto((tmp_path / "other.html").as_uri())
    page.go_back()
    assert marked_and_shown(page) == ["compiled", "compiled"]
    page.locator("li a", has_text="Table 7.").click()
    choose(page, "python")
    page.go_back()
    assert marked_and_shown(page) == ["compiled", "compiled"]


def test_a_choice_outlasts_a_link_into_another_language(visit, files):
    page = visit(files, DESKTOP)
    page.goto(f"{page.url}#table07_python")
    page.locator("#table07_python").wait_for()
    choose(page, "r")
    page.reload()
    assert marked_and_shown(page) == ["r", "r"]


@pytest.mark.parametrize("screen", [DESKTOP, PHONE])
def test_the_same_rows_stay_in_view_in_another_language(visit, files, screen):
    page = visit(files, screen)
    scroll_to(page, "#table07_r tr:nth-child(9)", 100)
    for view in ("compiled", "python", "r"):
        choose(page, view)
        assert page.locator(f"#table07_{view} tr:nth-child(9)").bounding_box()["y"] == pytest.approx(100, abs=3)


@pytest.mark.parametrize("screen", [DESKTOP, PHONE])
def test_headings_and_both_shapes_stay_in_view_and_plots_fit(visit, files, screen):
    page = visit(files, screen)
    page.locator("#table07_r .scroll").evaluate("box => box.scrollLeft = 1000")
    scroll_to(page, "#table07_r tr:nth-child(9)", 100)
    bar = page.locator(".switch").bounding_box()
    alpha, beta = (page.locator("#table07_r th.key").nth(place).bounding_box() for place in (0, 1))
    assert alpha["y"] == pytest.approx(bar["height"], abs=2)
    assert (alpha["x"], beta["x"]) == pytest.approx((bar["x"], bar["x"] + alpha["width"]), abs=1)
    assert page.locator("#table07_r-plot img").bounding_box()["width"] <= bar["width"]


def test_no_verdict_lies_beyond_the_edge_of_a_phone(visit, report):
    row = ["A claim of several words", *[123456.0] * 6, Entry("same direction", mark="holds")]
    page = visit(showing(report, table_of("claims", "", ["a heading"] * 8, [row])), PHONE)
    verdict = page.locator("td.holds").bounding_box()
    assert verdict["x"] + verdict["width"] <= PHONE["width"]


@pytest.mark.parametrize(
    "texts", [["500", "10,000", "1,000,000"], ["9 draws", "1,000 draws"], ["(0.25, 9)", "(0.5, 9)", "(0.5, 10)"]]
)
def test_numbers_in_words_sort_by_value(visit, report, texts):
    page = visit(
        showing(report, table_of("sizes", "", ["size", "time"], [[text, 1.0] for text in reversed(texts)])), DESKTOP
    )
    page.locator("#sizes th.key").click()
    assert page.locator("#sizes td.key").all_inner_texts() == texts


def test_each_panel_has_its_own_description_and_link(visit, report):
    files = showing(report, Figure("maps", "Winners.", {"_1": SVG, "_2": SVG}, titles=("Here", "There")))
    assert re.findall(r"!\[(.*?)\]", files["tables.md"].decode()) == ["Here. Winners.", "There. Winners."]
    page = visit(files, DESKTOP)
    assert page.get_by_alt_text("There. Winners.").count() == 1
    assert page.locator("figcaption a").all_inner_texts() == ["Here (SVG)", "There (SVG)"]


def test_the_page_lists_its_tables_and_leaves_set_up_times_to_the_downloads(files):
    page = files["tables.html"].decode()
    assert len(re.findall(r'<li><a href="#table-\d', page)) == 3
    assert 'id="table07_r-setup"' not in page
    assert "downloads.zip/tables/table07_r-setup.csv" in files


def test_a_download_says_how_to_read_it_and_the_page_says_so_once(files):
    assert files["tables.md"].count(b"Core i5") == files["downloads.zip/tables/table07_r.md"].count(b"Core i5") == 1


def test_the_notes_explain_the_papers_headings_and_signs(files):
    page = files["tables.md"].decode()
    assert '"Cheng" is BA. "Switch" is SW1 or SW2.' in page
    assert r"\[none\] means" in page
    assert "u-error" not in page


def test_the_versions_are_folded_away(files):
    for name in ("tables.html", "tables.md"):
        assert re.search(rb"(?s)<details><summary>Runs and versions.*seed 1.*</details>", files[name])


def test_methods_that_share_a_heading_each_have_a_legend(report):
    layout = report.here.experiments["layout"].iloc[-1]
    cells = report.here.cells.query("experiment == 'table08'")
    plot = next(each for each in ExperimentBlocks("times", layout, cells) if isinstance(each, Figure))
    assert set(re.findall(rb"Switch \(\w+\)", plot.panels[""])) == {b"Switch (SW1)", b"Switch (SW2)"}


def test_the_columns_of_the_list_stand_apart():
    assert all(re.match(r"  \S+( ≈)?  +\S", line) for line in listing().splitlines() if line.startswith(" "))
